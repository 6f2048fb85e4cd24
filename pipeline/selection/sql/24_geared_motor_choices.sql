CREATE VIEW geared_motor_choices AS
WITH motor_speeds AS (
    -- A motor may be listed at several voltages; the slowest is its speed at full load.
    SELECT catalog_id, series, motor_kw, frequency_hz, min(coalesce(value, min_value)) AS motor_rpm
    FROM motors
    WHERE quantity = 'motor_speed_rpm'
    GROUP BY catalog_id, series, motor_kw, frequency_hz
)
SELECT
    r.reducer_id, r.catalog_id, r.maker, r.series, r.size, r.ratio,
    g.motor_kw, g.frequency_hz, m.motor_rpm,
    m.motor_rpm / r.actual_ratio AS output_rpm,
    g.output_torque_nm,
    g.mark IS NOT DISTINCT FROM 'optional_motor' AS is_optional,
    g.status
FROM geared_motors AS g
JOIN reducers AS r ON r.reducer_id = g.reducer_id
LEFT JOIN motor_speeds AS m
    ON m.catalog_id = g.catalog_id AND coalesce(m.series, g.series) = g.series
    AND m.motor_kw = g.motor_kw AND m.frequency_hz = g.frequency_hz
WHERE g.mark IS DISTINCT FROM 'not_offered'
QUALIFY row_number() OVER (PARTITION BY g.fact_id ORDER BY m.series NULLS LAST) = 1
ORDER BY r.catalog_id, r.series, g.motor_kw, r.ratio, g.frequency_hz, g.output_torque_nm, r.size;

COMMENT ON VIEW geared_motor_choices IS
    'Each reducer offered with a mains motor, with its output speed and torque at 50 or 60 Hz.';
