-- The one question across all makers. docs/selection.md describes the arguments and the columns.
-- Inside a macro an argument hides a column of its name, so columns are written with their table.
CREATE MACRO select_reducers(
    n1_rpm, n2_rpm, torque_nm,
    hours := 10, shock := 'uniform', starts_per_hour := NULL, service_factor := NULL,
    ratio_tolerance := 0.1, input_kw := NULL, cycle := NULL, peak_torque_nm := NULL,
    emergency_torque_nm := NULL, emergency_stops := NULL, life_h := NULL, ambient_c := NULL,
    max_oil_c := NULL, allowed_ed_percent := NULL, allowed_run_min := NULL, radial_n := NULL,
    thrust_n := NULL, pitch_radius_mm := NULL, coupling := NULL, shaft_shock := NULL,
    load_offset_mm := NULL, load_distance_mm := NULL, position_factor := NULL,
    thrust_offset_mm := NULL, thrust_toward := NULL, form := NULL, series := NULL,
    fully_checked := false, include_failing := false
) AS TABLE
WITH judged AS (
    SELECT
        o.reducer_id, o.catalog_id, o.maker, o.gear_type, o.series, o.size, o.size_number, o.ratio,
        o.actual_ratio, o.ratio_error, o.procedure, o.form, o.output_rpm, o.mean_input_rpm,
        o.service_factor, o.design_torque_nm, o.allowed_torque_nm, o.bulk, o.notes,
        any_value(o.warned) AS warned,
        -- The worst failure; else what rules the reducer out; else the load nearest its limit.
        first({name: o.check_name, margin: o.margin} ORDER BY
            o.outcome <> 'fail', NOT o.rules_out, o.kind = 'bound' AND NOT o.rules_out,
            o.margin NULLS LAST, o.place
        ) AS limiting,
        string_agg(o.check_name, ', ' ORDER BY o.place)
            FILTER (o.outcome IN ('unchecked', 'withheld')) AS unchecked,
        string_agg(o.check_name || ': ' || o.reason, '; ' ORDER BY o.place)
            FILTER (o.rules_out OR fully_checked AND o.outcome = 'unchecked') AS reason
    FROM sizing.outcomes({
        n1_rpm: n1_rpm, n2_rpm: n2_rpm, torque_nm: torque_nm, hours: hours, shock: shock,
        starts_per_hour: starts_per_hour, service_factor: service_factor,
        ratio_tolerance: ratio_tolerance, input_kw: input_kw, cycle: cycle,
        peak_torque_nm: peak_torque_nm, emergency_torque_nm: emergency_torque_nm,
        emergency_stops: emergency_stops, life_h: life_h, ambient_c: ambient_c,
        max_oil_c: max_oil_c, allowed_ed_percent: allowed_ed_percent,
        allowed_run_min: allowed_run_min, radial_n: radial_n, thrust_n: thrust_n,
        pitch_radius_mm: pitch_radius_mm, coupling: coupling, shaft_shock: shaft_shock,
        load_offset_mm: load_offset_mm, load_distance_mm: load_distance_mm,
        position_factor: position_factor, thrust_offset_mm: thrust_offset_mm,
        thrust_toward: thrust_toward, form: form, series: series, reducer: NULL
    },
        NOT (radial_n IS NULL AND thrust_n IS NULL AND pitch_radius_mm IS NULL AND cycle IS NULL)
    ) AS o
    GROUP BY ALL
)
SELECT
    row_number() OVER (ORDER BY
        s.reason IS NOT NULL,
        -- Misses go by how near they came; one with no rating at this speed is not near.
        CASE WHEN s.reason IS NOT NULL AND s.allowed_torque_nm > 0 THEN s.limiting.margin END
            DESC NULLS LAST,
        round(s.ratio_error, 9), s.bulk, s.size_number, s.reducer_id
    ) AS rank,
    s.maker, s.series, s.size, s.ratio, s.output_rpm, s.design_torque_nm, s.allowed_torque_nm,
    s.limiting.margin AS margin, s.limiting.name AS limiting_check, s.unchecked,
    nullif(ltrim(list_aggr(list_sort(list_distinct(s.warned)), 'string_agg', ', '), ', '), '')
        AS warned,
    s.notes,
    s.reason IS NULL AS passes, s.reason, s.service_factor, s.mean_input_rpm, s.actual_ratio,
    s.form, s.gear_type, s.procedure, s.catalog_id, s.reducer_id
FROM judged AS s
WHERE s.reason IS NULL OR include_failing
ORDER BY rank;

COMMENT ON MACRO TABLE select_reducers IS
    'The reducers that pass their maker''s procedure: closest ratio, then smallest size.';
