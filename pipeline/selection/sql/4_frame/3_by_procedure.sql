-- Step 3: each procedure's own checks and notes, by sheet. The union is written from the registry,
-- so that a new procedure is a new file and no more.
SELECT 'CREATE MACRO sizing.by_procedure(loading) AS TABLE ' || string_agg(
    format('
        SELECT
            sheet_id, notes::VARCHAR AS notes, checks::{1} AS checks,
            shaft_checks::{1} AS shaft_checks
        FROM sizing."{0}"(loading)',
        procedure,
        'STRUCT(check_name VARCHAR, demand DOUBLE, capacity DOUBLE, best DOUBLE, caveat VARCHAR, '
            || 'stated BOOLEAN)[]'
    ), ' UNION ALL ' ORDER BY procedure
) AS statement_to_run
FROM sizing.procedures;
