-- Each series' factors for every duty that can be asked. Of the printed factors whose conditions a
-- duty meets, the one to use is of the shortest class of hours; then a withheld one; then the
-- largest. Of a printed range the upper end is taken.
CREATE VIEW sizing.stated_factors AS
WITH stated AS (
    SELECT
        catalog_id, series, quantity, status,
        coalesce(value, max_value) AS value,
        coalesce(try_cast(regexp_extract(condition, 'up to ([\d.]+) h', 1) AS DOUBLE), 24) AS hours,
        [word FOR word IN string_split(condition, '; ') IF word NOT LIKE 'up to % h'] AS words
    FROM factors
    WHERE condition IS NOT NULL AND size IS NULL AND mark IS NULL
    UNION ALL
    SELECT
        catalog_id, series, 'bearing_shock_factor', 'ok', value, 24,
        [replace(name, 'bearing_shock_factor_', '')]
    FROM series_constants
    WHERE starts_with(name, 'bearing_shock_factor_')
)
SELECT s.catalog_id, s.series, f.* EXCLUDE (catalog_id, series)
FROM series AS s
JOIN stated AS f ON f.catalog_id = s.catalog_id AND coalesce(f.series, s.series) = s.series;

-- Each choice of an argument, and the conditions of a catalog that it meets.
CREATE VIEW sizing.choices AS
SELECT * FROM (VALUES
    (1, 'shock', 'uniform', ['uniform']),
    (2, 'shock', 'moderate', ['moderate']),
    (3, 'shock', 'heavy', ['heavy']),
    (4, 'shock', 'fluctuating', ['heavy', 'fluctuating', 'one way']),
    (5, 'shock', 'reversing', ['heavy', 'fluctuating', 'reversing']),
    (6, 'coupling', 'chain', ['chain']),
    (7, 'coupling', 'gear', ['gear']),
    (8, 'coupling', 'belt', ['belt', 'v_belt', 'flat_belt']),
    (9, 'coupling', 'v_belt', ['belt', 'v_belt']),
    (10, 'coupling', 'flat_belt', ['belt', 'flat_belt']),
    (11, 'coupling', 'direct', [])
) AS known (place, argument, choice, words);

CREATE VIEW sizing.series_in_use AS
SELECT DISTINCT catalog_id, series, factored, coupled FROM sizing.sheets;

CREATE TABLE sizing.service_factors AS
WITH classes AS (
    SELECT *, lag(hours, 1, 0) OVER (PARTITION BY catalog_id, series ORDER BY hours) AS above_hours
    FROM (
        SELECT catalog_id, series, hours FROM sizing.stated_factors
        UNION SELECT catalog_id, series, 24 FROM sizing.series_in_use
    ) AS ends
)
SELECT
    s.catalog_id, s.series, c.choice AS shock, regime, h.above_hours, h.hours AS up_to_hours,
    CASE WHEN s.factored THEN f.value ELSE 1 END AS catalog_factor,
    CASE WHEN f.status = 'warning' THEN 'service_factor' END AS service_warned,
    CASE WHEN f.status = 'withheld' THEN 'service_factor' END AS service_withheld
FROM sizing.series_in_use AS s
JOIN classes AS h ON h.catalog_id = s.catalog_id AND h.series = s.series
JOIN sizing.choices AS c ON c.argument = 'shock'
CROSS JOIN (VALUES ('continuous'), ('frequent starts')) AS regimes (regime)
LEFT JOIN sizing.stated_factors AS f
    ON f.catalog_id = s.catalog_id AND f.series = s.series AND s.factored
    AND f.quantity = 'service_factor' AND f.hours >= h.hours
    AND list_has_all(list_append(c.words, regime), f.words)
QUALIFY row_number() OVER (
    PARTITION BY s.catalog_id, s.series, c.choice, regime, h.hours
    ORDER BY f.hours, f.value DESC NULLS FIRST, f.status DESC
) = 1;

CREATE TABLE sizing.shaft_factors AS
WITH picked AS (
    SELECT
        s.*, shocks.choice AS shaft_shock, couplings.choice AS coupling,
        f.quantity, f.value, f.status
    FROM sizing.series_in_use AS s
    JOIN sizing.choices AS shocks ON shocks.argument = 'shock'
    JOIN sizing.choices AS couplings ON couplings.argument = 'coupling'
    LEFT JOIN sizing.stated_factors AS f
        ON f.catalog_id = s.catalog_id AND f.series = s.series AND f.quantity <> 'service_factor'
        AND list_has_all(list_concat(shocks.words, couplings.words), f.words)
    QUALIFY row_number() OVER (
        PARTITION BY s.catalog_id, s.series, shocks.choice, couplings.choice, f.quantity
        ORDER BY f.value DESC NULLS FIRST, f.status DESC
    ) = 1
)
SELECT
    catalog_id, series, shaft_shock, coupling,
    coalesce(max(value) FILTER (quantity = 'coupling_factor' AND coupled), 1) AS coupling_factor,
    max(value) FILTER (quantity = 'shock_factor') AS shock_factor,
    max(value) FILTER (quantity = 'bearing_shock_factor') AS bearing_shock_factor,
    -- A chain pulls with the torque alone; a gear or a belt adds a force of its own.
    CASE WHEN (coupling NOT IN ('direct', 'chain') OR coupling = 'chain' AND coupled)
        AND count(value) FILTER (quantity = 'coupling_factor' AND coupled) = 0
        THEN 'the catalog has no factor for this coupling; give the whole force as radial_n alone'
    END AS coupling_caveat,
    string_agg(quantity, ', ' ORDER BY quantity) FILTER (status = 'warning') AS shaft_warned,
    string_agg(quantity, ', ' ORDER BY quantity) FILTER (status = 'withheld') AS shaft_withheld
FROM picked
GROUP BY catalog_id, series, coupled, shaft_shock, coupling;

COMMENT ON TABLE sizing.service_factors IS
    'Private to select_reducers: each series'' service factor by shock, starts and hours.';
COMMENT ON TABLE sizing.shaft_factors IS
    'Private to select_reducers: each series'' factors on shaft loads, by shock and coupling.';

DROP VIEW sizing.stated_factors;
DROP VIEW sizing.series_in_use;
