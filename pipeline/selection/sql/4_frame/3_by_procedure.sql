-- Step 3: each procedure's own checks and notes, by sheet. The union is written from the registry,
-- so that a new procedure is a new file and no more.
SELECT
    'CREATE MACRO sizing.by_procedure(loading) AS TABLE '
    || string_agg(format('
        SELECT sheet_id, notes::VARCHAR AS notes, checks::STRUCT(
            check_name VARCHAR, demand DOUBLE, capacity DOUBLE, best DOUBLE, caveat VARCHAR,
            stated BOOLEAN
        )[] AS checks FROM sizing."{}"(loading)', procedure), ' UNION ALL ' ORDER BY procedure)
    AS statement_to_run
FROM sizing.procedures;
