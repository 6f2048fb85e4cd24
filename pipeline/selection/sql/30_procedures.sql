-- The schema `sizing` is the private working of select_reducers and explain_reducer.
-- Files 30 to 39 prepare its tables once, at publishing; 40 to 49 are the steps of a query.
CREATE SCHEMA sizing;

-- What sets the procedures apart. A series names one in its profile, or else is `plain`.
--   torque_exponent   of a cycle's mean torque; null: size by the largest torque and speed
--   rests_count       whether rests lower the mean input speed
--   factored          whether the catalog's service factor multiplies the load
--   bearing           the output bearing, and bearing_exponent that of its life
CREATE VIEW sizing.procedures AS
SELECT * FROM (VALUES
    ('plain',       NULL,   false, false, NULL,           NULL),
    ('worm',        NULL,   false, true,  NULL,           NULL),
    ('planetary',   10 / 3, false, true,  'angular_pair', 3),
    ('ball',        3,      false, true,  'cross_roller', 10 / 3),
    ('strain_wave', 3,      true,  false, 'cross_roller', 10 / 3)
) AS known (procedure, torque_exponent, rests_count, factored, bearing, bearing_exponent);
