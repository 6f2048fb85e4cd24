-- Ball reducers: the cubic mean torque times a load factor. The shared checks do the rest, with
-- the moment and life of a cross-roller bearing where there is one.
INSERT INTO sizing.procedures BY NAME
SELECT
    'ball' AS procedure, 'the mean of a cycle, before the load factor' AS rating_basis,
    3 AS torque_exponent, 10 / 3 AS bearing_exponent, true AS factored;

CREATE MACRO sizing.ball(loading) AS TABLE
SELECT
    sheet_id, NULL AS checks, NULL AS shaft_checks,
    'not self-locking: hold a load with a brake' AS notes
FROM query_table(loading)
WHERE procedure = 'ball';
