CREATE VIEW torque_ranges AS
SELECT
    catalog_id, maker, series, size,
    count(DISTINCT reducer_id) AS ratios,
    min(ratio) AS min_ratio,
    max(ratio) AS max_ratio,
    min(input_rpm) AS min_rated_rpm,
    max(input_rpm) AS max_rated_rpm,
    min(allowed_torque_nm) AS min_torque_nm,
    max(allowed_torque_nm) AS max_torque_nm,
    max(peak_torque_nm) AS max_peak_torque_nm,
    count(warned) AS points_warned,
    count(*) - count(allowed_torque_nm) AS points_without_torque
FROM selection_candidates
GROUP BY catalog_id, maker, series, size
ORDER BY catalog_id, series, max_torque_nm, size;

COMMENT ON VIEW torque_ranges IS
    'For each series and size, the range of its ratios, rated speeds and continuous torques.';
