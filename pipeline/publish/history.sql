-- The differences between the old_* views and the tables being published, as `difference`.
-- `traits` says of each quantity whether it is a rating, and whether one key has several values.

CREATE TEMP VIEW kept AS SELECT catalog_id FROM catalogs SEMI JOIN old_catalogs USING (catalog_id);

CREATE TEMP TABLE compared AS
FROM kept WHERE NOT list_contains(getvariable('unchanged'), catalog_id);

CREATE TEMP VIEW both_facts AS
SELECT false AS is_new, * FROM old_facts SEMI JOIN compared USING (catalog_id)
UNION ALL BY NAME
SELECT true AS is_new, * FROM facts SEMI JOIN compared USING (catalog_id);

-- A new gearcat or a moved line changes few values, and a checksum is cheaper than the comparison.
CREATE TEMP TABLE touched AS
SELECT catalog_id
FROM (
    SELECT catalog_id, is_new, hash(
        series, size, ratio, input_rpm, variant, quantity, part, symbol, condition, bound,
        value, text, mark, status, resolution
    )::HUGEINT AS checksum
    FROM both_facts
)
GROUP BY catalog_id
HAVING sum(if(is_new, checksum, -checksum)) <> 0;

CREATE TEMP TABLE both_reducers AS
SELECT catalog_id, series, size, ratio, bool_or(is_new) AS in_new, bool_or(NOT is_new) AS in_old
FROM (
    SELECT false AS is_new, catalog_id, series, size, ratio FROM old_reducers
    UNION ALL
    SELECT true, catalog_id, series, size, ratio FROM reducers
)
SEMI JOIN compared USING (catalog_id)
GROUP BY ALL;

CREATE TEMP TABLE difference AS
WITH figures AS (
    SELECT
        is_new, catalog_id, series, size, ratio, input_rpm, variant, quantity, part, symbol,
        condition, bound, unit, value, status, printed, correction_reason, resolution, fact_id,
        CASE WHEN value IS NULL THEN coalesce(nullif(concat_ws(' ', text, mark), ''), 'listed') END
            AS text
    FROM both_facts
    SEMI JOIN touched USING (catalog_id)
    WHERE mark IS DISTINCT FROM 'not_offered'
    -- What a profile states is published too, but has no cell.
    UNION ALL BY NAME
    SELECT *, 'ok' AS status
    FROM (
        SELECT false AS is_new, catalog_id, series, name AS quantity, value
        FROM old_series_constants
        UNION ALL
        SELECT true, catalog_id, series, name, value FROM series_constants
    )
    SEMI JOIN compared USING (catalog_id)
    UNION ALL BY NAME
    SELECT *, 'rated_input_rpm' AS quantity, 'rpm' AS unit, 'ok' AS status
    FROM (
        SELECT false AS is_new, catalog_id, series, size, ratio, rated_input_rpm AS value
        FROM old_reducers
        UNION ALL
        SELECT true, catalog_id, series, size, ratio, rated_input_rpm FROM reducers
    ) AS own
    SEMI JOIN compared USING (catalog_id)
    ANTI JOIN (FROM both_facts WHERE quantity = 'rated_input_rpm') AS printed
        USING (is_new, catalog_id, series, size)
    WHERE value IS NOT NULL
), ranked AS (
    -- Of a value that is printed twice, this order puts the published one first.
    SELECT
        *,
        {'value': value, 'text': text, 'status': status, 'printed': printed,
            'reason': correction_reason} AS figure,
        (status = 'withheld', status <> 'corrected', coalesce(resolution, 0), fact_id) AS rank,
        CASE WHEN several THEN coalesce(value::VARCHAR, text) END AS member
    FROM figures
    LEFT JOIN traits USING (quantity)
), paired AS (
    SELECT
        catalog_id, series, size, ratio, input_rpm, variant, quantity, part, symbol, condition,
        bound, member, is_rating,
        max(unit) AS unit,
        arg_min(figure, rank) FILTER (NOT is_new) AS was,
        arg_min(figure, rank) FILTER (is_new) AS now
    FROM ranked
    GROUP BY ALL
), published AS (
    SELECT
        *,
        CASE WHEN was.status <> 'withheld' THEN was.value END AS old_value,
        CASE WHEN now.status <> 'withheld' THEN now.value END AS new_value,
        CASE WHEN was.status <> 'withheld' THEN was.text END AS old_text,
        CASE WHEN now.status <> 'withheld' THEN now.text END AS new_text,
        coalesce(printf('%.6g', old_value) || coalesce(' ' || nullif(unit, 'fraction'), ''), old_text)
            AS old_words,
        coalesce(printf('%.6g', new_value) || coalesce(' ' || nullif(unit, 'fraction'), ''), new_text)
            AS new_words
    FROM paired
), whole AS (
    -- A reducer, size or series that comes or goes is one change, not one for each of its values.
    SELECT catalog_id, series, size, ratio
    FROM both_reducers
    GROUP BY catalog_id, series, ROLLUP (size, ratio)
    HAVING bool_or(in_new) <> bool_or(in_old)
), open_findings AS (
    SELECT false AS is_new, finding_id, catalog_id, severity, message, fact_id FROM old_findings
    WHERE severity <> 'info'
    UNION ALL
    SELECT true, finding_id, catalog_id, severity, message, fact_id FROM findings
    WHERE severity <> 'info'
)
SELECT
    p.* EXCLUDE (member, is_rating, was, now, old_words, new_words),
    CASE
        WHEN old_words IS NULL THEN 'value_added'
        WHEN new_words IS NULL THEN 'value_removed'
        ELSE 'value_changed'
    END AS kind,
    -- A lower figure that is withheld counts too: the old one can no longer be relied on.
    coalesce(is_rating AND now.value < old_value, false) AS is_downrating,
    CASE
        WHEN old_words IS NULL THEN new_words || if(was IS NULL, ', new', ', no longer withheld')
        WHEN now IS NULL THEN old_words || ', no longer given'
        WHEN new_words IS NULL
            THEN old_words || ', now withheld' || coalesce(' (printed: ' || now.printed || ')', '')
        ELSE old_words || ' → ' || new_words
            || coalesce(printf(' (%+.1f%%)', 100 * (new_value / nullif(old_value, 0) - 1)), '')
    END || coalesce('. Steward: ' || now.reason, '') AS message
FROM published AS p
ANTI JOIN whole AS w
    ON (p.catalog_id = w.catalog_id AND p.series = w.series)
    AND p.size IS NOT DISTINCT FROM w.size AND p.ratio IS NOT DISTINCT FROM w.ratio
WHERE old_text IS DISTINCT FROM new_text
    OR (old_value IS NULL) <> (new_value IS NULL)
    OR abs(new_value - old_value) > 1e-9 * abs(old_value)

UNION ALL BY NAME
SELECT
    catalog_id, series, size, ratio,
    if(in_new, 'reducer_added', 'reducer_withdrawn') AS kind,
    if(in_new, 'The reducer is new.', 'The reducer is no longer in the catalog.') AS message
FROM both_reducers
WHERE in_new <> in_old

UNION ALL BY NAME
SELECT
    f.catalog_id, f.finding_id, f.severity,
    series, size, ratio, input_rpm, variant, quantity, part, symbol, condition, bound,
    if(f.is_new, 'finding_new', 'finding_gone') AS kind,
    f.message || coalesce(' Settled: ' || settled.resolution, '') AS message
FROM (
    FROM open_findings
    SEMI JOIN compared USING (catalog_id)
    QUALIFY count(*) OVER (PARTITION BY finding_id, severity) = 1
) AS f
LEFT JOIN both_facts AS fact USING (is_new, fact_id)
LEFT JOIN findings AS settled ON settled.finding_id = f.finding_id

UNION ALL BY NAME
SELECT
    catalog_id, 'catalog_added' AS kind,
    printf('The catalog is new, with %d reducers.',
        (SELECT count(*) FROM reducers AS r WHERE r.catalog_id = c.catalog_id)) AS message
FROM catalogs AS c
ANTI JOIN kept USING (catalog_id)

UNION ALL BY NAME
SELECT
    catalog_id, 'catalog_removed' AS kind,
    printf('The catalog is removed, with its %d reducers.',
        (SELECT count(*) FROM old_reducers AS r WHERE r.catalog_id = c.catalog_id)) AS message
FROM old_catalogs AS c
ANTI JOIN kept USING (catalog_id);

INSERT INTO changes BY NAME
SELECT
    * REPLACE (coalesce(is_downrating, false) AS is_downrating),
    (SELECT coalesce(max(refresh_id), 0) + 1 FROM refreshes) AS refresh_id,
    row_number() OVER (
        ORDER BY
            is_downrating IS NOT true,
            list_position([
                'catalog_removed', 'catalog_added', 'reducer_withdrawn', 'reducer_added',
                'value_changed', 'value_removed', 'value_added', 'finding_new', 'finding_gone'
            ], kind),
            catalog_id, series, length(size), size, ratio, input_rpm, variant, quantity, part,
            symbol, condition, bound, old_value, new_value, finding_id, message
    ) AS change_id
FROM difference
ORDER BY change_id;

DROP TABLE difference;
DROP TABLE both_reducers;
DROP TABLE touched;
DROP VIEW both_facts;
DROP TABLE compared;
DROP VIEW kept;
