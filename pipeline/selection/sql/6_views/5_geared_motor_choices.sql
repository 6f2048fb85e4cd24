CREATE VIEW geared_motor_choices AS
WITH motor_speeds AS (
    -- A motor may be listed at several voltages; the slowest is its speed at full load.
    SELECT catalog_id, series, motor_kw, frequency_hz, min(coalesce(value, min_value)) AS motor_rpm
    FROM motors
    WHERE quantity = 'motor_speed_rpm'
    GROUP BY catalog_id, series, motor_kw, frequency_hz
), rated AS (
    -- The gearbox's rating at the tabulated speed nearest to that of a four-pole motor.
    SELECT DISTINCT ON (g.fact_id) g.fact_id, p.output_torque_nm, p.input_power_kw
    FROM geared_motors AS g JOIN ratings AS p ON p.reducer_id = g.reducer_id
    WHERE abs(p.input_rpm / (30 * g.frequency_hz) - 1) < 0.1
    ORDER BY g.fact_id, abs(p.input_rpm - 30 * g.frequency_hz), p.input_rpm
), marked AS (
    SELECT DISTINCT catalog_id, series FROM geared_motors WHERE mark = 'optional_motor'
)
SELECT
    r.reducer_id, r.catalog_id, r.maker, r.series, r.size, r.ratio,
    g.motor_kw, g.frequency_hz, m.motor_rpm,
    m.motor_rpm / r.actual_ratio AS output_rpm,
    g.output_torque_nm,
    -- A series with no such mark may have had a frame or a tint for it, which is not read.
    CASE WHEN o.series IS NOT NULL THEN g.mark IS NOT DISTINCT FROM 'optional_motor' END
        AS is_optional,
    g.status,
    coalesce(p.output_torque_nm, r.rated_torque_nm) AS allowed_torque_nm,
    -- The makers print the gearbox's rating where the motor could give more.
    CASE WHEN g.motor_kw > p.input_power_kw OR g.output_torque_nm >= allowed_torque_nm THEN true
        WHEN g.motor_kw <= p.input_power_kw OR g.output_torque_nm < allowed_torque_nm THEN false
    END AS can_overload,
    CASE WHEN can_overload THEN 'the motor can overload the gearbox: its torque is a cap, and must '
        || 'be limited' END AS notes
FROM geared_motors AS g
JOIN reducers AS r ON r.reducer_id = g.reducer_id
LEFT JOIN rated AS p ON p.fact_id = g.fact_id
LEFT JOIN marked AS o ON o.catalog_id = r.catalog_id AND o.series = r.series
LEFT JOIN motor_speeds AS m
    ON m.catalog_id = g.catalog_id AND coalesce(m.series, g.series) = g.series
    AND m.motor_kw = g.motor_kw AND m.frequency_hz = g.frequency_hz
WHERE g.mark IS DISTINCT FROM 'not_offered'
QUALIFY row_number() OVER (PARTITION BY g.fact_id ORDER BY m.series NULLS LAST) = 1
ORDER BY r.catalog_id, r.series, g.motor_kw, r.ratio, g.frequency_hz, g.output_torque_nm, r.size;

COMMENT ON VIEW geared_motor_choices IS
    'Each reducer offered with a mains motor, with its output speed and torque at 50 or 60 Hz.';
