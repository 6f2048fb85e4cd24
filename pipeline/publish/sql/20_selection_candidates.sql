CREATE VIEW selection_candidates AS
SELECT
    r.reducer_id, r.catalog_id, r.maker, r.gear_type, r.series, r.size, r.ratio, r.actual_ratio,
    coalesce(p.input_rpm, r.rated_input_rpm, r.avg_input_rpm) AS input_rpm,
    coalesce(p.input_rpm, r.rated_input_rpm, r.avg_input_rpm) / r.actual_ratio AS output_rpm,
    CASE WHEN p.reducer_id IS NULL THEN r.rated_torque_nm ELSE p.output_torque_nm END
        AS allowed_torque_nm,
    p.input_power_kw, p.efficiency, r.peak_torque_nm, r.max_input_rpm
FROM reducers AS r LEFT JOIN ratings AS p USING (reducer_id);

COMMENT ON VIEW selection_candidates IS
    'A row for each reducer and speed, across all makers, with output speed and allowed torque.';
