-- Why one reducer passes or fails. The duty is given as to select_reducers.
CREATE MACRO explain_reducer(
    reducer, n1_rpm, n2_rpm, torque_nm,
    hours := 10, shock := 'uniform', starts_per_hour := NULL, service_factor := NULL,
    ratio_tolerance := 0.1, input_kw := NULL, cycle := NULL, peak_torque_nm := NULL,
    emergency_torque_nm := NULL, emergency_stops := NULL, life_h := NULL, ambient_c := NULL,
    max_oil_c := NULL, allowed_ed_percent := NULL, allowed_run_min := NULL, radial_n := NULL,
    thrust_n := NULL, pitch_radius_mm := NULL, coupling := NULL, shaft_shock := NULL,
    load_offset_mm := NULL, load_distance_mm := NULL, position_factor := NULL,
    thrust_offset_mm := NULL, thrust_toward := NULL, form := NULL, torque_limited := NULL,
    fixed_member := NULL
) AS TABLE
SELECT
    o.reducer_id, o.check_name, o.outcome, o.demand, o.capacity, o.unit, o.margin,
    list_has_any(string_split(o.warned, ', '), o.uses) AS warned, o.reason, o.form
FROM sizing.outcomes({
    n1_rpm: n1_rpm, n2_rpm: n2_rpm, torque_nm: torque_nm, hours: hours, shock: shock,
    starts_per_hour: starts_per_hour, service_factor: service_factor,
    ratio_tolerance: ratio_tolerance, input_kw: input_kw, cycle: cycle,
    peak_torque_nm: peak_torque_nm, emergency_torque_nm: emergency_torque_nm,
    emergency_stops: emergency_stops, life_h: life_h, ambient_c: ambient_c, max_oil_c: max_oil_c,
    allowed_ed_percent: allowed_ed_percent, allowed_run_min: allowed_run_min, radial_n: radial_n,
    thrust_n: thrust_n, pitch_radius_mm: pitch_radius_mm, coupling: coupling,
    shaft_shock: shaft_shock, load_offset_mm: load_offset_mm, load_distance_mm: load_distance_mm,
    position_factor: position_factor, thrust_offset_mm: thrust_offset_mm,
    thrust_toward: thrust_toward, form: form, torque_limited: torque_limited,
    fixed_member: fixed_member, reducer: coalesce(reducer, '')
}, true) AS o
QUALIFY row_number() OVER (PARTITION BY o.reducer_id, o.place ORDER BY o.standing) = 1
ORDER BY o.reducer_id, o.place;

COMMENT ON MACRO TABLE explain_reducer IS
    'Every check of one reducer for a duty, with its demand, capacity and outcome.';
