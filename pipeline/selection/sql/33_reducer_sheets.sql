-- A reducer's figures that hold at every speed and duty, in one row for each mounting form.
CREATE TABLE sizing.sheets AS
WITH figures AS (
    SELECT
        reducer_id, form,
        max(value) FILTER (name = 'radial_load_n') AS radial_load_n,
        max(value) FILTER (name = 'thrust_load_n') AS thrust_load_n,
        max(value) FILTER (name = 'moment_load_nm') AS moment_load_nm,
        max(value) FILTER (name = 'overhung_arm_mm') AS overhung_arm_mm,
        max(value) FILTER (name = 'radial_reference_mm') AS radial_reference_mm,
        max(value) FILTER (name = 'rated_life_h') AS rated_life_h,
        max(value) FILTER (name = 'bearing_dynamic_load_n') AS bearing_dynamic_load_n,
        max(value) FILTER (name = 'bearing_offset_mm') AS bearing_offset_mm,
        max(value) FILTER (name = 'bearing_pitch_diameter_mm') AS bearing_pitch_diameter_mm,
        max(value) FILTER (name = 'bearing_span_mm') AS bearing_span_mm,
        max(value) FILTER (name = 'bearing_load_ratio_limit') AS bearing_load_ratio_limit,
        max(value) FILTER (name = 'bearing_radial_factor') AS bearing_radial_factor,
        max(value) FILTER (name = 'bearing_thrust_factor') AS bearing_thrust_factor,
        max(value) FILTER (name = 'bearing_radial_factor_above') AS bearing_radial_factor_above,
        max(value) FILTER (name = 'bearing_thrust_factor_above') AS bearing_thrust_factor_above,
        max(value) FILTER (name = 'case_area_m2') AS case_area_m2,
        max(value) FILTER (name = 'heat_transfer_w_m2k') AS heat_transfer_w_m2k,
        max(value) FILTER (name = 'max_oil_temperature_c') AS max_oil_temperature_c,
        max(value) FILTER (name = 'rated_ambient_c') AS rated_ambient_c,
        max(value) FILTER (name = 'min_ambient_c') AS min_ambient_c,
        max(value) FILTER (name = 'max_ambient_c') AS max_ambient_c,
        max(value) FILTER (name = 'frequent_starts_per_hour') AS frequent_starts_per_hour,
        max(value) FILTER (name = 'max_emergency_stops') AS max_emergency_stops,
        max(value) FILTER (name = 'speed_exponent') AS speed_exponent,
        max(value) FILTER (name = 'rated_below_table') AS rated_below_table,
        max(value) FILTER (name = 'constant_power_up_to_rpm') AS constant_power_up_to_rpm,
        max(value) FILTER (name = 'consult_below_rpm') AS consult_below_rpm,
        string_agg(name, ', ' ORDER BY name) FILTER (status = 'warning') AS warned,
        string_agg(name, ', ' ORDER BY name) FILTER (status = 'withheld') AS withheld
    FROM sizing.figures
    GROUP BY reducer_id, form
), tabulated AS (
    SELECT reducer_id, max(input_rpm) AS top_rated_rpm FROM ratings GROUP BY reducer_id
), cooled AS (
    SELECT catalog_id, series, size, ratio, min(input_rpm) AS forced_cooling_rpm
    FROM facts
    WHERE mark = 'forced_cooling'
    GROUP BY catalog_id, series, size, ratio
)
SELECT
    r.reducer_id, r.catalog_id, r.maker, r.gear_type, r.series, r.size, r.ratio,
    r.reducer_id[length(r.catalog_id) + 2:] AS short_id,
    coalesce(r.actual_ratio, r.ratio) AS actual_ratio,
    try_cast(regexp_extract(r.size, '\d+(\.\d+)?') AS DOUBLE) AS size_number,
    r.rated_torque_nm, r.rated_input_rpm, r.peak_torque_nm, r.emergency_torque_nm,
    r.avg_input_rpm, r.max_input_rpm,
    p.*, nullif(s.procedure, p.procedure) AS unknown_procedure,
    f.* EXCLUDE (reducer_id, warned, withheld),
    string_agg(lower(f.form), '|') OVER (PARTITION BY r.reducer_id) AS forms,
    -- A query that names no form is answered for the one that carries the least.
    row_number() OVER (
        PARTITION BY r.reducer_id
        ORDER BY f.form IS NULL, f.moment_load_nm NULLS FIRST, f.bearing_dynamic_load_n NULLS FIRST,
            f.radial_load_n NULLS FIRST, f.thrust_load_n NULLS FIRST, f.form
    ) = 1 AS is_weakest_form,
    t.top_rated_rpm, c.forced_cooling_rpm,
    concat_ws(', ', r.warned, f.warned) AS sheet_warned,
    concat_ws(', ', r.withheld, f.withheld) AS sheet_withheld
FROM reducers AS r
LEFT JOIN series AS s ON s.catalog_id = r.catalog_id AND s.series = r.series
JOIN sizing.procedures AS p ON p.procedure = CASE
    WHEN s.procedure IN (SELECT procedure FROM sizing.procedures) THEN s.procedure ELSE 'plain' END
JOIN figures AS f ON f.reducer_id = r.reducer_id
LEFT JOIN tabulated AS t ON t.reducer_id = r.reducer_id
LEFT JOIN cooled AS c
    ON c.catalog_id = r.catalog_id AND c.series = r.series AND c.size = r.size AND c.ratio = r.ratio
ORDER BY r.ratio, r.reducer_id, f.form;

COMMENT ON TABLE sizing.sheets IS
    'Private to select_reducers: the published tables, gathered by reducer and mounting form.';

-- These served only to build it.
DROP VIEW sizing.procedures;
DROP VIEW sizing.figures;
