-- The single figures that hold for each reducer, by mounting form; the null form has those that
-- hold for every form. A figure comes from a table of the catalog, else from the profile.
CREATE VIEW sizing.figures AS
WITH tabled AS (
    SELECT * FROM loads
    UNION ALL SELECT * FROM factors
    UNION ALL SELECT * FROM characteristics WHERE quantity = 'rated_life_h'
), stated AS (
    SELECT
        catalog_id, series, size, ratio, form, status, false AS from_profile,
        -- A bearing's X and Y come twice: up to a ratio of thrust to radial load, and above it.
        quantity || CASE WHEN contains(condition, '>') THEN '_above' ELSE '' END AS name,
        coalesce(value, min_value, max_value) AS value
    FROM tabled
    WHERE input_rpm IS NULL AND mark IS NULL AND coalesce(part, 'output shaft') = 'output shaft'
        AND (condition IS NULL OR quantity IN ('bearing_radial_factor', 'bearing_thrust_factor'))
    UNION ALL
    -- That ratio may be printed only in the condition.
    SELECT
        catalog_id, series, size, ratio, form, 'ok', false, 'bearing_load_ratio_limit',
        regexp_extract(condition, '>\s*(\d+(\.\d+)?)$', 1)::DOUBLE
    FROM loads
    WHERE quantity = 'bearing_radial_factor' AND regexp_matches(condition, '>\s*\d+(\.\d+)?$')
    UNION ALL
    SELECT catalog_id, series, NULL, NULL, NULL, 'ok', true, name, value FROM series_constants
), held AS (
    SELECT r.reducer_id, s.*
    FROM reducers AS r JOIN stated AS s ON s.catalog_id = r.catalog_id
    WHERE coalesce(s.series, r.series) = r.series AND coalesce(s.size, r.size) = r.size
        AND coalesce(s.ratio, r.ratio) = r.ratio
), forms AS (
    SELECT reducer_id, NULL AS form FROM reducers
    UNION
    SELECT reducer_id, form FROM held
    WHERE name IN ('radial_load_n', 'thrust_load_n', 'moment_load_nm', 'bearing_dynamic_load_n')
)
SELECT f.reducer_id, f.form, h.name, h.value, h.status
FROM forms AS f
LEFT JOIN held AS h ON h.reducer_id = f.reducer_id AND (h.form IS NULL OR h.form = f.form)
-- The most specific statement wins; of equals, a withheld one, then the lowest.
QUALIFY row_number() OVER (
    PARTITION BY f.reducer_id, f.form, h.name
    ORDER BY h.from_profile, h.form IS NULL, h.ratio IS NULL, h.size IS NULL, h.series IS NULL,
        h.value NULLS FIRST
) = 1;
