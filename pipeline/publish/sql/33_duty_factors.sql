-- Each reducer's factors that depend on the duty, as a list in which the first match is the one to
-- use: the shortest class of hours, then a withheld factor, then the largest. Of a printed range
-- the upper end is taken.
CREATE VIEW sizing.duty_factors AS
WITH stated AS (
    SELECT
        catalog_id, series, size, quantity, status,
        coalesce(value, max_value) AS value,
        coalesce(try_cast(regexp_extract(condition, 'up to ([\d.]+) h', 1) AS DOUBLE), 24) AS hours,
        [word FOR word IN string_split(condition, '; ') IF word NOT LIKE 'up to % h'] AS words
    FROM factors
    WHERE condition IS NOT NULL AND mark IS NULL
        AND quantity IN ('service_factor', 'coupling_factor', 'shock_factor', 'bearing_shock_factor')
    UNION ALL
    SELECT
        catalog_id, series, NULL, 'bearing_shock_factor', 'ok', value, 24,
        [replace(name, 'bearing_shock_factor_', '')]
    FROM series_constants
    WHERE starts_with(name, 'bearing_shock_factor_')
)
SELECT
    r.reducer_id,
    list(
        {quantity: s.quantity, words: s.words, hours: s.hours, value: s.value, status: s.status}
        ORDER BY s.hours, s.value DESC NULLS FIRST, s.quantity, s.words
    ) AS factors
FROM reducers AS r JOIN stated AS s ON s.catalog_id = r.catalog_id
WHERE coalesce(s.series, r.series) = r.series AND coalesce(s.size, r.size) = r.size
GROUP BY r.reducer_id;
