-- Every check, in the order shown, with the catalog values that it rests on.
--   rating   must be made for a reducer to pass
--   load     counts towards the margin
--   bound    a condition that more load does not change; it is limiting only when it fails
CREATE TABLE sizing.check_kinds AS
SELECT * FROM (VALUES
    (1, 'ratio', 'bound', '%', []),
    (2, 'torque', 'rating', 'N·m', ['output_torque_nm', 'rated_torque_nm', 'service_factor']),
    (3, 'input_power', 'rating', 'kW', ['input_power_kw', 'service_factor']),
    (4, 'service_factor', 'bound', NULL, []),
    (5, 'peak_torque', 'load', 'N·m', ['peak_torque_nm']),
    (6, 'emergency_torque', 'load', 'N·m', ['emergency_torque_nm']),
    (7, 'emergency_stops', 'bound', 'stops', []),
    (8, 'max_speed', 'bound', 'rpm', ['max_input_rpm']),
    (9, 'mean_speed', 'bound', 'rpm', ['avg_input_rpm']),
    (10, 'duty_ed', 'bound', '%', []),
    (11, 'run_time', 'bound', 'min', []),
    (12, 'max_ambient', 'bound', '°C', []),
    (13, 'min_ambient', 'bound', '°C', []),
    (14, 'thermal_power', 'load', 'kW', ['case_area_m2', 'efficiency']),
    (15, 'thermal_torque', 'load', 'N·m', ['case_area_m2', 'efficiency']),
    (16, 'elastic_bearing_life', 'load', 'h', [
        'rated_life_h', 'rated_torque_nm', 'rated_input_rpm']),
    (17, 'life', 'bound', 'h', ['rated_life_h']),
    (18, 'radial_load', 'load', 'N', [
        'radial_load_n', 'overhung_arm_mm', 'coupling_factor', 'shock_factor']),
    (19, 'thrust_load', 'load', 'N', ['thrust_load_n', 'coupling_factor', 'shock_factor']),
    (20, 'combined_load', 'load', '%', [
        'radial_load_n', 'thrust_load_n', 'coupling_factor', 'shock_factor']),
    (21, 'moment', 'load', 'N·m', ['moment_load_nm', 'bearing_offset_mm']),
    (22, 'bearing_life', 'load', 'h', [
        'bearing_dynamic_load_n', 'bearing_offset_mm', 'bearing_pitch_diameter_mm',
        'bearing_span_mm', 'bearing_load_ratio_limit', 'bearing_radial_factor',
        'bearing_thrust_factor', 'bearing_radial_factor_above', 'bearing_thrust_factor_above',
        'bearing_shock_factor', 'coupling_factor'])
) AS kinds (place, check_name, kind, unit, uses);

COMMENT ON TABLE sizing.check_kinds IS 'Private to select_reducers: the checks that it can make.';
