-- Step 4: the checks that every procedure makes unless it replaces them, and then its own.
-- `may_load_shaft` is known before planning, so a duty with no shaft loads does not pay for them.
CREATE MACRO sizing.checks(arguments, may_load_shaft) AS TABLE
WITH loading AS MATERIALIZED (
    FROM sizing.loading(arguments)
), derived AS (
    SELECT
        *,
        radial_n + thrust_n > 0 AS is_shaft_loaded,
        mean_radial_n + 2 * (mean_radial_n * lever_mm + mean_thrust_n * thrust_offset_mm)
            / bearing_pitch_diameter_mm AS roller_n
    FROM loading LEFT JOIN sizing.by_procedure('loading') USING (sheet_id)
), shared AS (
    SELECT
        -- Only the checks of its mounting and its shaft differ from one form to another.
        is_form_named OR form_order = 1 AS is_first,
        is_form_named OR NOT is_bare AS takes_shaft_loads,
        reducer_id, form, form_order, bolted_part, warned, withheld,
        replaces, checks, shaft_checks, bearing_exponent, life_exponent,
        [
            sizing.test('ratio', true, ratio_error * 100, ratio_tolerance * 100 + 1e-7),
            sizing.test('torque', true, design_torque_nm, allowed_torque_nm, caveat := unrated),
            sizing.test(
                'service_factor',
                NOT factored AND given_service_factor IS NULL AND shock <> 'uniform', NULL, NULL,
                caveat := 'the procedure has none for this duty; give service_factor'),
            sizing.test(
                'peak_torque', coalesce(peak_torque_nm, given_peak_nm, torque_exponent) IS NOT NULL,
                top_torque_nm, sizing.limit_or(peak_torque_nm, allowed_torque_nm, top_torque_nm),
                best := best_peak_nm),
            sizing.test(
                'emergency_torque', given_emergency_nm IS NOT NULL, given_emergency_nm,
                sizing.limit_or(emergency_torque_nm, steady_peak_nm, given_emergency_nm),
                best := best_emergency_nm),
            -- Which coupling it has depends on the motor: the weakest passes, the strongest fails.
            sizing.test(
                'motor_coupling', best_coupling_nm IS NOT NULL, top_torque_nm / actual_ratio,
                CASE WHEN top_torque_nm / actual_ratio <= motor_coupling_nm
                    THEN motor_coupling_nm END,
                best := best_coupling_nm,
                caveat := CASE WHEN top_torque_nm / actual_ratio > motor_coupling_nm
                    THEN 'the limit depends on the motor''s shaft' END),
            sizing.test(
                'emergency_stops', emergency_stops > 0, emergency_stops, max_emergency_stops),
            sizing.test(
                'max_speed', true, top_rpm,
                sizing.limit_or(coalesce(max_input_rpm, reach_rpm), mean_limit_rpm, top_rpm),
                best := best_rpm),
            sizing.test(
                'mean_speed', coalesce(mean_limit_rpm, torque_exponent) IS NOT NULL
                    OR contains(withheld, 'avg_'), mean_rpm, mean_limit_rpm),
            sizing.test(
                'max_ambient', ambient_c IS NOT NULL, ambient_c, max_ambient_c),
            sizing.test(
                'min_ambient', ambient_c IS NOT NULL, min_ambient_c, ambient_c),
            sizing.test(
                'life', life_h IS NOT NULL, life_h,
                CASE WHEN life_h <= rated_life_h AND mean_rpm <= coalesce(rated_input_rpm, mean_rpm)
                    THEN rated_life_h END)
        ] AS shared_checks,
        [
            sizing.test(
                'bolt_torque', bolted_part IS NOT NULL, greatest(top_torque_nm, given_emergency_nm),
                -- DuckDB 1.4 joins only lists whose fields all have a type.
                bolt_torque_nm, best := NULL::DOUBLE, caveat := NULL::VARCHAR)
        ] AS mount_checks,
        [
            sizing.test(
                'radial_load', radial_n > 0 AND NOT is_by_bearing, radial_n, allowed_radial_n,
                best := best_radial_n,
                caveat := CASE
                    WHEN coalesce(load_offset_mm, load_distance_mm) IS NOT NULL AND NOT has_moment
                        AND (load_distance_mm <= radial_reference_mm) IS NOT TRUE
                    THEN 'the catalog has no rule for the position of the load'
                    ELSE coupling_caveat END),
            sizing.test(
                'thrust_load', thrust_n > 0 AND NOT is_by_bearing, thrust_n, allowed_thrust_n,
                best := best_thrust_n,
                caveat := CASE
                    WHEN allowed_thrust_n IS NULL THEN thrust_caveat
                    WHEN thrust_offset_mm > 0 AND NOT has_moment
                    THEN 'the limit is for thrust on the axis' END),
            sizing.test(
                'moment', is_shaft_loaded AND has_moment,
                (radial_n * lever_mm + thrust_n * thrust_offset_mm) / 1000, moment_load_nm,
                best := best_moment_nm, caveat := lever_caveat),
            -- Of a cross-roller bearing.
            sizing.test(
                'bearing_life',
                is_shaft_loaded AND bearing_exponent > 0 AND (has_moment OR life_h > 0),
                wanted_life_h,
                bearing_hours * pow(
                    bearing_rating_n / bearing_shock_factor / sizing.equivalent_load(
                        roller_n, mean_thrust_n, bearing_e, bearing_x, bearing_y, bearing_x_above,
                        bearing_y_above),
                    bearing_exponent),
                caveat := life_caveat)
        ] AS shared_shaft_checks,
        -- What the answer says of the reducer. As one struct it is quicker to plan.
        CASE WHEN is_first THEN {
            procedure: procedure, ratio_error: ratio_error, bulk: bulk, size_number: size_number,
            actual_ratio: actual_ratio, n1_rpm: n1_rpm, mean_rpm: mean_rpm,
            service_factor: service_factor, design_torque_nm: design_torque_nm,
            allowed_torque_nm: allowed_torque_nm, is_turned: is_turned,
            named_key: named_key,
            notes: concat_ws('; ',
                CASE WHEN service_factor < 1
                    THEN 'warning: a service factor under 1 lets the load exceed the rating' END,
                procedure_note, span_note,
                CASE WHEN wanted_form <> named_key THEN 'it is not listed in that form' END,
                CASE WHEN rating_rpm <= consult_below_rpm
                    THEN 'ask the maker about lubrication at this input speed' END,
                CASE WHEN given_emergency_nm > 0 AND emergency_stops IS NULL THEN stops_note END,
                CASE WHEN is_shaft_loaded AND (is_bare OR has_bare_form AND NOT is_form_named) THEN
                    'a form with no output bearing leaves the shaft loads to bearings of your own'
                END,
                notes
            ),
            -- The `when` of each piece of advice that this duty calls for.
            occasions: list_concat(occasions, [
                CASE WHEN regime <> 'continuous' THEN 'intermittent' END,
                CASE WHEN regime <> 'continuous' THEN 'frequent_starts' END,
                CASE WHEN top_rpm > top_rated_rpm THEN 'above_table' END
            ])
        } END AS about
    FROM derived
)
SELECT
    reducer_id, form, form_order, bolted_part, warned, withheld, bearing_exponent, life_exponent,
    about,
    unnest(list_concat(
        [
            each FOR each IN list_concat(
                list_concat(CASE WHEN is_first THEN shared_checks END, mount_checks),
                CASE WHEN may_load_shaft AND takes_shaft_loads THEN shared_shaft_checks END
            ) IF NOT list_contains(replaces, each.check_name)
        ],
        list_concat(
            CASE WHEN is_first THEN checks END,
            CASE WHEN may_load_shaft AND takes_shaft_loads THEN shaft_checks END
        )
    )) AS test
FROM shared;
