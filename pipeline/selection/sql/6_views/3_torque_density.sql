CREATE VIEW torque_density AS
WITH compared AS (
    -- Torque rises as speed falls, so makers are compared near one speed: a four-pole motor's.
    SELECT * FROM selection_candidates
    QUALIFY row_number() OVER (
        PARTITION BY reducer_id ORDER BY abs(input_rpm - 1500), input_rpm DESC
    ) = 1
)
SELECT
    c.reducer_id, c.catalog_id, c.maker, c.gear_type, c.series, c.size, c.ratio,
    c.input_rpm, c.allowed_torque_nm, r.mass_kg, r.mass_variant,
    c.allowed_torque_nm / r.mass_kg AS torque_nm_per_kg,
    c.warned
FROM compared AS c JOIN reducers AS r ON r.reducer_id = c.reducer_id
WHERE c.allowed_torque_nm IS NOT NULL AND r.mass_kg > 0
ORDER BY torque_nm_per_kg DESC, c.reducer_id;

COMMENT ON VIEW torque_density IS
    'Continuous torque per kilogram of each reducer, at its rated speed nearest to 1500 rpm.';
