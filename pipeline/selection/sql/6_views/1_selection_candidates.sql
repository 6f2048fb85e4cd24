CREATE VIEW selection_candidates AS
WITH points AS (
    SELECT
        r.* EXCLUDE (mass_kg, backlash_arcmin),
        d.order_code, d.mass_kg, d.backlash_arcmin, d.rotation, s.rated_life_h,
        -- A single rating holds at its reference speed, else up to the speed limit.
        coalesce(p.input_rpm, r.rated_input_rpm, r.avg_input_rpm, r.max_input_rpm) AS input_rpm,
        CASE WHEN p.reducer_id IS NULL THEN r.rated_torque_nm ELSE p.output_torque_nm END
            AS allowed_torque_nm,
        p.input_power_kw, p.efficiency, p.radial_load_n, p.thrust_load_n,
        p.warned AS point_warned, p.withheld AS point_withheld
    FROM reducers AS r
    JOIN sizing.products AS d ON d.reducer_id = r.reducer_id AND d.form IS NULL
    JOIN sizing.sheets AS s ON s.reducer_id = r.reducer_id AND s.form_order = 1
    LEFT JOIN ratings AS p ON p.reducer_id = r.reducer_id
)
SELECT
    reducer_id, catalog_id, maker, gear_type, series, size, ratio, actual_ratio,
    input_rpm, input_rpm / actual_ratio AS output_rpm, allowed_torque_nm,
    input_power_kw, efficiency, peak_torque_nm, max_input_rpm, radial_load_n, thrust_load_n,
    nullif(concat_ws(', ', warned, point_warned), '') AS warned,
    nullif(concat_ws(', ', withheld, point_withheld), '') AS withheld,
    order_code, mass_kg, backlash_arcmin, rotation, rated_life_h
FROM points;

COMMENT ON VIEW selection_candidates IS
    'A row for each reducer and speed, across all makers, with output speed and allowed torque.';
