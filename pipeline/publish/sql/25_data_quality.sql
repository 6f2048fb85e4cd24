CREATE VIEW data_quality AS
WITH products AS (
    SELECT
        catalog_id,
        count(DISTINCT reducer_id) AS reducers,
        count(*) - count(allowed_torque_nm) AS points_without_torque
    FROM selection_candidates
    GROUP BY catalog_id
), valued AS (
    SELECT
        catalog_id,
        count(*) AS facts,
        count(*) FILTER (status = 'warning') AS warned_facts,
        count(*) FILTER (status = 'withheld') AS withheld_facts,
        count(*) FILTER (status = 'corrected') AS corrected_facts
    FROM facts
    GROUP BY catalog_id
), found AS (
    SELECT
        catalog_id,
        count(*) FILTER (severity = 'error') AS errors,
        count(*) FILTER (severity = 'warning') AS warnings,
        count(*) FILTER (severity = 'info') AS remarks
    FROM findings
    GROUP BY catalog_id
)
SELECT
    catalog_id, maker,
    coalesce(reducers, 0) AS reducers,
    coalesce(points_without_torque, 0) AS points_without_torque,
    coalesce(facts, 0) AS facts,
    coalesce(warned_facts, 0) AS warned_facts,
    coalesce(withheld_facts, 0) AS withheld_facts,
    coalesce(corrected_facts, 0) AS corrected_facts,
    withheld_facts / facts AS withheld_share,
    coalesce(errors, 0) AS errors,
    coalesce(warnings, 0) AS warnings,
    coalesce(remarks, 0) AS remarks,
    unmapped_tables, fact_share
FROM (SELECT catalog_id, maker FROM catalogs) AS named
LEFT JOIN products USING (catalog_id)
LEFT JOIN valued USING (catalog_id)
LEFT JOIN found USING (catalog_id)
LEFT JOIN coverage USING (catalog_id)
ORDER BY catalog_id;

COMMENT ON VIEW data_quality IS
    'For each catalog, how much is published, warned of, withheld or corrected, and its findings.';
