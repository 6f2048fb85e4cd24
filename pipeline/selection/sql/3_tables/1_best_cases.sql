-- The most that each limit of a reducer could be, for where its own figure is missing: the largest
-- that its size has at any ratio, speed, form or condition, or in a row whose spans are lost.
-- A size with none goes by the sizes of its series that are rated for more torque.
CREATE TEMP TABLE best_cases AS
WITH units AS (
    SELECT DISTINCT catalog_id, unit, scale, replace(printed_unit, ' ', '') AS printed
    FROM facts
    WHERE unit IN ('N·m', 'N', 'rpm') AND printed_unit IS NOT NULL
), lost_rows AS (
    -- Such a row gave no facts. Its unit is known by its spelling elsewhere in the catalog.
    SELECT c.table_id, u.unit, max(u.scale * try_cast(
        regexp_extract(regexp_replace(c.printed, '[, ]', '', 'g'), '[\d.]+') AS DOUBLE
    )) AS value
    FROM cells AS c
    JOIN cells AS l ON l.table_id = c.table_id AND l.line = c.line AND l.role = 'label'
        AND l.page IS NOT DISTINCT FROM c.page
    JOIN units AS u ON u.catalog_id = c.catalog_id
        AND u.printed = regexp_replace(l.printed, '^.*[(\[]|[)\] ]', '', 'g')
    WHERE c.role = 'unassigned' AND c.is_numeric
    GROUP BY c.table_id, u.unit
), lost AS (
    SELECT
        catalog_id, series, size,
        max(l.value) FILTER (l.unit = 'N·m') AS lost_torque,
        max(l.value) FILTER (l.unit = 'N') AS lost_force,
        max(l.value) FILTER (l.unit = 'rpm') AS lost_speed
    FROM lost_rows AS l JOIN facts USING (table_id)
    GROUP BY catalog_id, series, size
), printed AS (
    SELECT reducer_id, name, coalesce(upper_value, value) AS value FROM statements
    WHERE coalesce(part, 'output shaft') = 'output shaft'
    UNION ALL BY NAME
    UNPIVOT (
        SELECT reducer_id, rated_torque_nm, peak_torque_nm, emergency_torque_nm, max_input_rpm
        FROM reducers
    ) ON COLUMNS(* EXCLUDE reducer_id) INTO NAME name VALUE value
    UNION ALL BY NAME
    UNPIVOT (
        SELECT reducer_id, output_torque_nm AS rated_torque_nm, radial_load_n, thrust_load_n
        FROM ratings
    ) ON COLUMNS(* EXCLUDE reducer_id) INTO NAME name VALUE value
), sized AS (
    SELECT
        catalog_id, series, size,
        max(value) FILTER (name = 'rated_torque_nm') AS torque,
        max(value) FILTER (name = 'peak_torque_nm') AS peak,
        max(value) FILTER (name = 'emergency_torque_nm') AS emergency,
        max(value) FILTER (name = 'radial_load_n') AS radial,
        max(value) FILTER (name = 'thrust_load_n') AS thrust,
        max(value) FILTER (name = 'moment_load_nm') AS moment,
        max(value) FILTER (name = 'max_input_rpm') AS speed
    FROM reducers JOIN printed USING (reducer_id)
    GROUP BY catalog_id, series, size
), with_lost AS (
    SELECT sized.* REPLACE (
        -- A lost row below the rated torque is of something else, such as friction.
        greatest(peak, CASE WHEN lost_torque > torque THEN lost_torque END) AS peak,
        greatest(emergency, CASE WHEN lost_torque > torque THEN lost_torque END) AS emergency,
        greatest(radial, lost_force) AS radial,
        greatest(thrust, lost_force) AS thrust,
        greatest(speed, lost_speed) AS speed
    )
    FROM sized LEFT JOIN lost USING (catalog_id, series, size)
)
SELECT
    catalog_id, series, size, torque AS best_torque_nm, speed AS best_rpm,
    coalesce(emergency, max(emergency) OVER stronger) AS best_emergency_nm,
    coalesce(peak, emergency, max(peak) OVER stronger) AS best_peak_nm,
    coalesce(radial, max(radial) OVER stronger) AS best_radial_n,
    coalesce(thrust, max(thrust) OVER stronger) AS best_thrust_n,
    coalesce(moment, max(moment) OVER stronger) AS best_moment_nm
FROM with_lost
WINDOW stronger AS (PARTITION BY catalog_id, series ORDER BY torque DESC NULLS FIRST);
