-- The schema `sizing` is the private working of the selection macros. The folders run in order:
-- 1 and 3 prepare tables once, at publishing; 2 has a file for each procedure; 4 has the steps of
-- a query that all procedures share.
CREATE SCHEMA sizing;

-- Each procedure's file adds its row. A series names one in its profile, or else is `plain`.
CREATE TABLE sizing.procedures (
    procedure VARCHAR NOT NULL,
    -- What its rated torque assumes, in words.
    rating_basis VARCHAR,
    -- The shared checks that it makes in its own way, or not at all.
    replaces VARCHAR[] DEFAULT [],
    -- Of a cycle's mean torque; null sizes by the largest torque and speed.
    torque_exponent DOUBLE,
    -- Of the output bearing's life; null if the procedure does not reckon that.
    bearing_exponent DOUBLE,
    -- The gear's life goes as 1 / (speed × torque to this power).
    life_exponent DOUBLE,
    -- Whether rests lower the mean input speed.
    rests_count BOOLEAN DEFAULT false,
    -- Whether the catalog's service factor, and its coupling factors, apply.
    factored BOOLEAN DEFAULT false,
    coupled BOOLEAN DEFAULT false,
    -- Whether the moment and life of a bearing stand in for limits on the shaft.
    by_bearing BOOLEAN DEFAULT false,
    -- Whether a rating holds at lower speeds, and at constant power up to the mean speed's limit.
    extends_rating BOOLEAN DEFAULT false
);

-- Every check, in the order shown. A procedure's file adds those that only it makes.
--   kind   rating  must be made for a reducer to pass
--          load    counts towards the margin
--          shaft   a load too; it is on the output shaft, and may differ by mounting form
--          mount   a load too, that may differ by mounting form
--          bound   a condition that more load does not change; it is limiting only when it fails
--   gap    how far a reducer falls in rank if the duty calls for the check and it is not made:
--          100 for a load as the caller stated it, 1 for what follows from the duty
--   unit   of its demand and capacity. The margin on hours is in terms of load.
--   uses   the catalog values that it rests on
CREATE TABLE sizing.check_kinds (
    place INTEGER, check_name VARCHAR, kind VARCHAR, gap INTEGER, unit VARCHAR, uses VARCHAR[]
);
INSERT INTO sizing.check_kinds VALUES
    (10, 'ratio', 'bound', 0, '%', []),
    (20, 'torque', 'rating', 0, 'N·m', ['output_torque_nm', 'rated_torque_nm', 'service_factor']),
    (30, 'input_power', 'rating', 0, 'kW', ['input_power_kw', 'service_factor']),
    (40, 'service_factor', 'bound', 1, NULL, []),
    (50, 'peak_torque', 'load', 100, 'N·m', ['peak_torque_nm']),
    (60, 'emergency_torque', 'load', 100, 'N·m', ['emergency_torque_nm']),
    (63, 'bolt_torque', 'mount', 100, 'N·m', ['bolt_torque_nm']),
    (66, 'motor_coupling', 'load', 1, 'N·m', ['motor_coupling_nm']),
    (70, 'emergency_stops', 'bound', 1, 'stops', []),
    (80, 'max_speed', 'bound', 1, 'rpm', ['max_input_rpm', 'max_output_rpm']),
    (90, 'mean_speed', 'bound', 1, 'rpm', ['avg_input_rpm', 'avg_output_rpm']),
    (120, 'max_ambient', 'bound', 0, '°C', []),
    (130, 'min_ambient', 'bound', 0, '°C', []),
    (140, 'thermal_power', 'load', 1, 'kW', ['case_area_m2', 'efficiency', 'thermal_power_kw']),
    (150, 'thermal_torque', 'load', 1, 'N·m', ['case_area_m2', 'efficiency', 'thermal_torque_nm']),
    (170, 'life', 'bound', 1, 'h', ['rated_life_h']),
    (180, 'radial_load', 'shaft', 100, 'N', [
        'radial_load_n', 'overhung_arm_mm', 'coupling_factor', 'shock_factor']),
    (190, 'thrust_load', 'shaft', 100, 'N', ['thrust_load_n', 'coupling_factor', 'shock_factor']),
    (210, 'moment', 'shaft', 100, 'N·m', ['moment_load_nm', 'bearing_offset_mm']),
    (220, 'bearing_life', 'shaft', 1, 'h', [
        'bearing_dynamic_load_n', 'bearing_offset_mm', 'bearing_pitch_diameter_mm',
        'bearing_span_mm', 'bearing_load_ratio_limit', 'bearing_radial_factor',
        'bearing_thrust_factor', 'bearing_radial_factor_above', 'bearing_thrust_factor_above',
        'bearing_shock_factor', 'coupling_factor']);

-- One check, or null where it does not apply. It holds when demand <= capacity.
--   best      where the capacity is unknown, the most that it could be: a demand above that fails
--   caveat    why it can fail but not pass: something is unknown that could only make matters worse
--   stated    false if the duty does not call for it, so that leaving it unmade costs no rank
CREATE MACRO sizing.test(
    name, applies, demand, capacity, best := NULL, caveat := NULL, stated := true
) AS CASE WHEN applies THEN {
    check_name: name, demand: demand, capacity: capacity, best: best, caveat: caveat, stated: stated
} END;

-- A limit that is unknown is still met by a demand within a stricter one that is known.
CREATE MACRO sizing.limit_or(its_own, stricter, demand) AS
    coalesce(its_own, CASE WHEN demand <= stricter THEN stricter END);

CREATE MACRO sizing.torque_from(power_kw, rpm) AS power_kw * (30000 / pi()) / rpm;

-- A bearing's equivalent load, X·R + Y·A, with the X and Y for its share of thrust.
CREATE MACRO sizing.equivalent_load(radial, thrust, e, x, y, x_above, y_above) AS CASE
    WHEN thrust <= e * radial THEN x * radial + y * thrust
    WHEN e IS NOT NULL THEN x_above * radial + y_above * thrust
END;

-- A number that sorts as the three would, with a null figure last. A struct would do, but takes
-- several times as long to plan.
CREATE MACRO sizing.sort_key(tier, figure, place) AS
    4 * tier + atan(coalesce(figure, 1e9)) + place * 1e-13;
