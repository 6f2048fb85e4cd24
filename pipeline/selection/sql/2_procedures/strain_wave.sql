-- Strain-wave gears: the cubic mean torque, and the life of the elastic bearing. A unit is rated
-- by the moment and life of its cross-roller bearing, in place of limits on its shaft.
INSERT INTO sizing.procedures BY NAME
SELECT
    'strain_wave' AS procedure, 'the mean of a cycle, for the rated life' AS rating_basis,
    3 AS torque_exponent, 10 / 3 AS bearing_exponent, 3 AS life_exponent, true AS rests_count,
    true AS by_bearing, ['life'] AS replaces;

INSERT INTO sizing.check_kinds VALUES
    (160, 'elastic_bearing_life', 'load', 1, 'h', [
        'rated_life_h', 'rated_torque_nm', 'rated_input_rpm']);

CREATE MACRO sizing.strain_wave(loading) AS TABLE
SELECT sheet_id, [
    sizing.test(
        'elastic_bearing_life', true, wanted_life_h,
        rated_life_h * pow(rated_torque_nm / nullif(design_torque_nm, 0), 3)
            * rated_input_rpm / mean_rpm)
] AS checks, NULL AS shaft_checks, NULL AS notes
FROM query_table(loading)
WHERE procedure = 'strain_wave';
