-- Worm reducers: the largest torque, or the input power, times a service factor; the heat that
-- the case can shed; the overhung load, by its coupling and its place on the shaft.
INSERT INTO sizing.procedures BY NAME
SELECT
    'worm' AS procedure, 'uniform load, 10 hours a day' AS rating_basis,
    true AS factored, true AS coupled,
    ['torque', 'peak_torque', 'emergency_torque', 'radial_load'] AS replaces;

INSERT INTO sizing.check_kinds VALUES (35, 'servo_power', 'load', 1, 'kW', ['input_power_kw']);

CREATE TABLE sizing.worm_figures AS
SELECT
    sheet_id,
    max(value) FILTER (name = 'overhung_arm_mm') AS overhung_arm_mm,
    max(value) FILTER (name = 'case_area_m2') AS case_area_m2,
    max(value) FILTER (name = 'heat_transfer_w_m2k') AS heat_transfer_w_m2k,
    max(value) FILTER (name = 'max_oil_temperature_c') AS max_oil_temperature_c,
    max(value) FILTER (name = 'rated_ambient_c') AS rated_ambient_c
FROM sheet_keys LEFT JOIN figures USING (sheet_id)
GROUP BY sheet_id;

-- Servo speeds are allowed on condition that the heat is checked. A size that the thermal rule
-- leaves out is not covered.
DELETE FROM figures
WHERE name = 'constant_power_up_to_rpm' AND sheet_id IN (
    SELECT sheet_id FROM sizing.worm_figures WHERE heat_transfer_w_m2k > 0 AND case_area_m2 IS NULL
);

CREATE MACRO sizing.worm(loading) AS TABLE
WITH derived AS (
    SELECT
        *,
        input_kw IS NOT NULL AS by_power,
        top_rpm > top_rated_rpm AS is_servo_speed,
        -- With no limit of its own, the torque of starting or stopping is the load.
        CASE WHEN peak_torque_nm IS NULL THEN given_peak_nm END AS starting_nm,
        -- The input power whose losses the case can shed.
        case_area_m2 * heat_transfer_w_m2k / 1000 / nullif(1 - efficiency, 0) * greatest(
            least(max_oil_temperature_c, max_oil_c) - coalesce(ambient_c, rated_ambient_c), 0
        ) AS thermal_kw,
        -- Credit for a load inboard stops half-way to the bearing.
        CASE WHEN load_offset_mm <> 0
            THEN overhung_arm_mm / greatest(overhung_arm_mm + load_offset_mm, overhung_arm_mm / 2)
            ELSE 1
        END AS position_gain
    FROM query_table(loading) LEFT JOIN sizing.worm_figures USING (sheet_id)
    WHERE procedure = 'worm'
)
SELECT sheet_id, [
    sizing.test(
        'torque', NOT by_power OR starting_nm > 0,
        greatest(CASE WHEN NOT by_power THEN design_torque_nm END, service_factor * starting_nm),
        allowed_torque_nm, caveat := unrated),
    sizing.test(
        'input_power', by_power, service_factor * input_kw, allowed_power_kw, caveat := unrated),
    -- A servo gives about twice its rated power unless its drive holds it back.
    sizing.test(
        'servo_power', by_power AND coalesce(NOT torque_limited, is_servo_speed), 2 * input_kw,
        CASE WHEN NOT torque_limited OR 2 * input_kw <= allowed_power_kw THEN allowed_power_kw END,
        caveat := CASE WHEN torque_limited IS NULL AND 2 * input_kw > allowed_power_kw
            THEN 'it holds only if the drive limits the torque; give torque_limited' END),
    sizing.test(
        'peak_torque', coalesce(peak_torque_nm, given_peak_nm) IS NOT NULL,
        coalesce(starting_nm, top_torque_nm), coalesce(peak_torque_nm, allowed_torque_nm)),
    -- The maker allows no torque above its table, at any speed.
    sizing.test(
        'emergency_torque', given_emergency_nm IS NOT NULL, given_emergency_nm,
        sizing.limit_or(emergency_torque_nm, steady_peak_nm, given_emergency_nm),
        best := coalesce(best_emergency_nm, greatest(best_peak_nm, best_torque_nm))),
    sizing.test(
        CASE WHEN by_power THEN 'thermal_power' ELSE 'thermal_torque' END,
        heat_transfer_w_m2k + max_oil_temperature_c + rated_ambient_c > 0 OR max_oil_c IS NOT NULL,
        CASE WHEN by_power THEN service_factor * input_kw ELSE design_torque_nm END,
        CASE WHEN by_power THEN thermal_kw
            ELSE sizing.torque_from(thermal_kw * efficiency, rating_rpm / actual_ratio) END,
        stated := ambient_c > rated_ambient_c OR max_oil_c IS NOT NULL OR is_servo_speed)
] AS checks, [
    sizing.test(
        'radial_load', radial_n > 0, radial_n * service_factor * coupling_factor,
        allowed_radial_n * position_gain,
        best := coalesce(allowed_radial_n, best_radial_n)
            * coalesce(position_gain, 1 + (load_offset_mm < 0)::INT),
        caveat := CASE WHEN load_offset_mm IS NULL AND load_distance_mm IS NOT NULL
            THEN 'give load_offset_mm' ELSE coupling_caveat END)
] AS shaft_checks, concat_ws('; ',
    CASE WHEN is_servo_speed AND torque_limited IS NOT true AND allowed_power_kw > 0 THEN
        'a servo whose torque is not limited needs a reducer rated for twice its power' END,
    'self-locking is not assured: hold a load with a brake'
) AS notes
FROM derived;
