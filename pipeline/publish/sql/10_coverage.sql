CREATE VIEW coverage AS
WITH counted AS (
    SELECT
        catalog_id,
        count(*) AS numeric_value_cells,
        count(*) FILTER (role = 'value') AS fact_cells,
        count(*) FILTER (role = 'ignored') AS ignored_cells,
        count(*) FILTER (role = 'unassigned') AS cells_under_finding
    FROM cells
    WHERE is_numeric AND role <> 'label'
    GROUP BY catalog_id
), tabled AS (
    SELECT
        catalog_id,
        count(*) FILTER (status = 'mapped') AS mapped_tables,
        count(*) FILTER (status = 'ignored') AS ignored_tables,
        count(*) FILTER (status = 'unmapped') AS unmapped_tables
    FROM source_tables
    GROUP BY catalog_id
)
SELECT
    tabled.*,
    coalesce(numeric_value_cells, 0) AS numeric_value_cells,
    coalesce(fact_cells, 0) AS fact_cells,
    coalesce(ignored_cells, 0) AS ignored_cells,
    coalesce(cells_under_finding, 0) AS cells_under_finding,
    fact_cells / numeric_value_cells AS fact_share
FROM tabled LEFT JOIN counted USING (catalog_id)
ORDER BY catalog_id;

COMMENT ON VIEW coverage IS
    'For each catalog, what became of its tables and of its numeric cells that are not labels.';
