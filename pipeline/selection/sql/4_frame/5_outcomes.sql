-- Step 5: a row for each reducer and check, and each form that matters to it, with its outcome:
--   pass, fail
--   withheld    it needs a value that is withheld, so the reducer does not pass
--   unchecked   the catalog or the caller does not give what it needs
CREATE MACRO sizing.outcomes(arguments, may_load_shaft) AS TABLE
-- Materialised, or the optimiser copies all the plan below to try grouping before this join.
WITH compared AS MATERIALIZED (
    SELECT
        reducer_id, about, warned, form_order, k.place, k.kind, k.check_name, k.unit, k.uses,
        CASE WHEN k.kind IN ('shaft', 'mount') THEN form END AS form,
        CASE WHEN test.stated THEN k.gap ELSE 0 END AS gap,
        test.demand AS demand, test.capacity AS known, test.caveat AS caveat,
        coalesce(test.capacity, test.best) AS most,
        CASE WHEN k.check_name = 'bolt_torque' THEN bolted_part END AS bolted_part,
        -- Capacity over demand goes as the load to the power of minus this.
        CASE k.unit WHEN '°C' THEN NULL WHEN 'h' THEN CASE k.kind
            WHEN 'shaft' THEN bearing_exponent WHEN 'load' THEN life_exponent ELSE 1 END
        ELSE 1 END AS exponent,
        withheld <> '' AND list_has_any(string_split(withheld, ', '), k.uses) AS lacks_value
    FROM sizing.checks(arguments, may_load_shaft) AS c
    JOIN sizing.check_kinds AS k ON k.check_name = test.check_name
), measured AS (
    SELECT
        *,
        CASE
            WHEN lacks_value AND (demand + known IS NULL OR caveat IS NOT NULL)
                AND (demand > known) IS NOT TRUE THEN 'withheld'
            -- The allowance keeps a load that equals its limit from failing on rounding.
            WHEN demand > most + 1e-9 * abs(most) THEN 'fail'
            WHEN demand + known IS NULL OR caveat IS NOT NULL THEN 'unchecked'
            ELSE 'pass'
        END AS outcome
    FROM compared
), weighed AS (
    SELECT
        *,
        CASE WHEN outcome IN ('pass', 'fail') AND demand > 0 AND most >= 0
            THEN round(pow(most / demand, 1 / exponent) - 1, 9) END AS margin,
        outcome IN ('fail', 'withheld') OR outcome = 'unchecked' AND kind = 'rating' AS rules_out
    FROM measured
)
SELECT
    reducer_id, about, warned, place, kind, check_name, unit, uses, form, gap, demand, outcome,
    -- Of one check's rows, the least of these is the form that comes out worst.
    sizing.sort_key(
        CASE outcome WHEN 'fail' THEN 0 WHEN 'withheld' THEN 1 WHEN 'unchecked' THEN 2 ELSE 3 END,
        most / demand, form_order
    ) AS standing,
    CASE WHEN outcome = 'fail' THEN most ELSE known END AS capacity,
    margin, rules_out,
    -- What limits a reducer: its worst failure; else what rules it out; else its least margin.
    sizing.sort_key(
        CASE WHEN outcome = 'fail' THEN 0 WHEN rules_out THEN 1
            WHEN kind <> 'bound' THEN 2 ELSE 3 END,
        margin, place
    ) AS urgency,
    CASE outcome
        WHEN 'fail' THEN concat(
            printf('%g is over %g %s', round(demand, 2), round(most, 2), unit),
            CASE WHEN known IS NULL THEN ', the most that the catalog could allow' END,
            ' for the ' || bolted_part || ' bolts', ' in form ' || form)
        WHEN 'withheld' THEN 'a value that it needs is withheld; see the findings'
        WHEN 'unchecked' THEN coalesce(caveat, 'the catalog gives no figure for it')
    END AS reason
FROM weighed;

-- Some texts as one, or null if there are none.
CREATE MACRO sizing.joined(texts, separator) AS list_aggr(texts, 'string_agg', separator);

-- Why a filter leaves a reducer out, or null.
CREATE MACRO sizing.over_most(what, figure, most, unit) AS CASE
    WHEN figure > most::DOUBLE
        THEN printf('%s: %g is over %g %s', what, round(figure, 2), most::DOUBLE, unit)
    WHEN figure IS NULL AND most IS NOT NULL THEN what || ': the catalog gives no figure for it'
END;
