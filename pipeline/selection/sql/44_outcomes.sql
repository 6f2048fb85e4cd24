-- Step 5: a row for each reducer and check, with its outcome:
--   pass, fail
--   withheld    it needs a value that is withheld, so the reducer does not pass
--   unchecked   the catalog or the caller does not give what it needs
-- `may_load_shaft` is known before planning, so a duty with no shaft loads does not pay for step 4.
CREATE MACRO sizing.outcomes(arguments, may_load_shaft) AS TABLE
WITH listed AS (
    SELECT
        reducer_id, catalog_id, maker, gear_type, series, size, size_number, bulk, ratio,
        actual_ratio, ratio_error, procedure, service_factor, design_torque_nm, allowed_torque_nm,
        n1_rpm / actual_ratio AS output_rpm,
        mean_rpm AS mean_input_rpm,
        CASE WHEN may_load_shaft AND (top_thrust > 0 OR rates_bearing) THEN form END AS form,
        string_split(warned, ', ') AS warned, string_split(withheld, ', ') AS withheld,
        nullif(concat_ws('; ',
            'the procedure ''' || unknown_procedure || ''' is not known, so plain limits were used',
            CASE WHEN rating_rpm < consult_below_rpm
                THEN 'ask the maker about lubrication at this input speed' END,
            span_note,
            CASE WHEN procedure = 'plain' AND top_rated_rpm IS NULL AND mean_rpm > rated_input_rpm
                THEN 'the torque is rated at a lower input speed' END,
            CASE WHEN is_intermittent THEN 'intermittent duty only at this input speed' END
        ), '') AS notes,
        unnest(CASE WHEN may_load_shaft THEN list_concat(drive_checks, shaft_checks)
            ELSE drive_checks END) AS test
    FROM sizing.shaft_checks(arguments)
), compared AS (
    SELECT
        listed.* EXCLUDE (test, withheld),
        k.place, k.kind, k.check_name, k.unit,
        test.demand AS demand, test.capacity AS capacity, test.caveat AS caveat,
        CASE WHEN test.demand > 0 AND test.capacity >= 0
            THEN round(pow(test.capacity / test.demand, 1 / test.exponent) - 1, 9) END AS margin,
        CASE
            -- The allowance keeps a load that equals its limit from failing on rounding.
            WHEN test.demand > test.capacity + 1e-9 * abs(test.capacity) THEN 'fail'
            WHEN test.demand + test.capacity IS NULL AND list_has_any(withheld, k.uses)
                THEN 'withheld'
            WHEN test.demand + test.capacity IS NULL OR test.caveat IS NOT NULL THEN 'unchecked'
            ELSE 'pass'
        END AS outcome,
        coalesce(list_has_any(warned, k.uses), false) AS is_warned
    FROM listed JOIN sizing.check_kinds AS k ON k.check_name = test.check_name
)
SELECT
    * REPLACE (CASE WHEN outcome IN ('pass', 'fail') THEN margin END AS margin),
    outcome IN ('fail', 'withheld') OR outcome = 'unchecked' AND kind = 'rating' AS rules_out,
    CASE outcome
        WHEN 'fail' THEN printf('%g is over %g %s', round(demand, 2), round(capacity, 2), unit)
        WHEN 'withheld' THEN 'a value that it needs is withheld; see the findings'
        WHEN 'unchecked' THEN coalesce(caveat, 'the catalog gives no figure for it')
    END AS reason
FROM compared;
