-- All that the catalog and its profile state of each reducer, of its size or of its series.
CREATE TEMP TABLE statements AS
WITH tabled AS (
    SELECT * FROM loads
    UNION ALL SELECT * FROM factors
    UNION ALL SELECT * FROM masses WHERE quantity = 'mass_kg' AND part IS NULL
    UNION ALL SELECT * FROM characteristics WHERE quantity NOT SIMILAR TO '(inertia|stiffness)_.*'
), stated AS (
    SELECT
        fact_id, catalog_id, series, size, ratio, form, code, part, mark, text, input_rpm, status,
        -- A bearing's X and Y come twice: up to a ratio of thrust to radial load, and above it.
        quantity || CASE WHEN is_xy AND contains(condition, '>') THEN '_above' ELSE '' END AS name,
        CASE WHEN NOT is_xy THEN condition END AS condition,
        coalesce(value, min_value, max_value) AS value,
        coalesce(value, max_value) AS upper_value
    FROM (SELECT *, quantity SIMILAR TO 'bearing_(radial|thrust)_factor' AS is_xy FROM tabled)
    -- A list of geared motors has no other order numbers than those with a motor.
    WHERE (motor_kw IS NULL OR quantity = 'order_code')
        AND quantity NOT SIMILAR TO '(service|coupling|.*shock)_factor'
    UNION ALL BY NAME
    -- That ratio may be printed only in the condition.
    SELECT
        fact_id, catalog_id, series, size, ratio, form, 'ok' AS status,
        'bearing_load_ratio_limit' AS name,
        regexp_extract(condition, '>\s*(\d+(\.\d+)?)$', 1)::DOUBLE AS value
    FROM loads
    WHERE quantity = 'bearing_radial_factor' AND regexp_matches(condition, '>\s*\d+(\.\d+)?$')
    UNION ALL BY NAME
    SELECT catalog_id, series, 'ok' AS status, name, value FROM series_constants
), scopes AS (
    -- Each way to name a reducer with some keys left out, so that the join is on equal keys.
    SELECT
        reducer_id, catalog_id, series AS its_series, vagueness,
        CASE WHEN vagueness & 1 = 0 THEN series END AS series,
        CASE WHEN vagueness & 2 = 0 THEN size END AS size,
        CASE WHEN vagueness & 4 = 0 THEN ratio END AS ratio
    FROM reducers, range(8) AS ways (vagueness)
)
SELECT
    r.reducer_id, r.catalog_id, r.its_series AS series, r.vagueness,
    s.* EXCLUDE (catalog_id, series, size, ratio, form),
    coalesce(g.form, s.form) AS form
FROM scopes AS r
JOIN stated AS s
    ON s.catalog_id = r.catalog_id AND s.series IS NOT DISTINCT FROM r.series
    AND s.size IS NOT DISTINCT FROM r.size AND s.ratio IS NOT DISTINCT FROM r.ratio
LEFT JOIN form_groups AS g
    ON g.catalog_id = r.catalog_id AND g.series = r.its_series AND g.form_group = s.form;

CREATE MACRO sizing.is_shaft_limit(name) AS
    name IN ('radial_load_n', 'thrust_load_n', 'moment_load_nm', 'bearing_dynamic_load_n');

-- The mounting forms of each reducer: those with a mass or a shaft limit, and those in a group.
CREATE TEMP TABLE mounting_forms AS
WITH named AS (
    SELECT reducer_id, form FROM statements
    WHERE form IS NOT NULL AND (name = 'mass_kg' OR sizing.is_shaft_limit(name))
    UNION
    SELECT reducer_id, form FROM reducers JOIN form_groups USING (catalog_id, series)
)
SELECT n.reducer_id, n.form, coalesce(bool_or(
    s.name = 'transmittable_torque_nm' AND s.mark = 'not_offered'
    AND ends_with(n.form, coalesce(s.condition, ''))
), false) AS is_withdrawn
FROM named AS n LEFT JOIN statements AS s ON s.reducer_id = n.reducer_id AND s.form = n.form
GROUP BY n.reducer_id, n.form;

-- A bolt limit under a name that is no form is for a group of forms. Which ones is not known,
-- so it holds for all.
UPDATE statements SET form = NULL
WHERE name = 'transmittable_torque_nm' AND NOT EXISTS (
    FROM mounting_forms AS f
    WHERE f.reducer_id = statements.reducer_id AND f.form = statements.form
);

DELETE FROM mounting_forms WHERE is_withdrawn;
DELETE FROM statements WHERE mark IS NOT NULL;
