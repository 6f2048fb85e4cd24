-- Step 3: the checks of torque, speed, heat and life.

-- One check, or null where it does not apply. It holds when demand <= capacity. With a caveat it
-- can fail but not pass: something is unknown that could only make matters worse. Capacity over
-- demand goes as the load to the power of -exponent.
CREATE MACRO sizing.test(name, applies, demand, capacity, caveat := NULL, exponent := 1) AS
    CASE WHEN applies THEN {
        check_name: name, demand: demand::DOUBLE, capacity: capacity::DOUBLE,
        caveat: caveat::VARCHAR, exponent: exponent::DOUBLE
    } END;

-- A limit that is unknown is still met by a demand within a stricter one that is known.
CREATE MACRO sizing.limit_or(its_own, stricter, demand) AS
    coalesce(its_own, CASE WHEN demand <= stricter THEN stricter END);

CREATE MACRO sizing.drive_checks(arguments) AS TABLE
WITH derived AS (
    SELECT
        *,
        abs(ratio / wanted_ratio - 1) AS ratio_error,
        service_factor * mean_torque * torque_scale AS design_torque_nm,
        greatest(top_torque * torque_scale, given_peak_nm) AS top_torque_nm,
        procedure = 'worm' AND input_kw IS NOT NULL AS by_power,
        -- The input power whose losses the case can shed.
        case_area_m2 * heat_transfer_w_m2k / 1000 / nullif(1 - efficiency, 0) * greatest(
            least(max_oil_temperature_c, max_oil_c) - coalesce(ambient_c, rated_ambient_c), 0
        ) AS thermal_kw,
        heat_transfer_w_m2k + max_oil_temperature_c + rated_ambient_c IS NOT NULL
            AS has_thermal_rule,
        -- Above this speed a planetary reducer is still rated, but only for intermittent duty.
        procedure = 'planetary' AND rating_rpm > avg_input_rpm AS is_intermittent,
        coalesce(avg_input_rpm, CASE WHEN top_rated_rpm IS NULL THEN rated_input_rpm END)
            AS mean_limit_rpm
    FROM sizing.loading(arguments)
)
SELECT *, [
    sizing.test('ratio', true, ratio_error * 100, ratio_tolerance * 100 + 1e-7),
    sizing.test('torque', NOT by_power, design_torque_nm, allowed_torque_nm, caveat := unrated),
    sizing.test(
        'input_power', by_power, service_factor * input_kw, allowed_power_kw, caveat := unrated),
    sizing.test(
        'service_factor',
        NOT factored AND given_service_factor IS NULL
            AND (shock <> 'uniform' OR procedure = 'plain' AND hours > 10),
        NULL, NULL, caveat := 'the procedure has none for this duty; give service_factor'),
    sizing.test(
        'peak_torque', coalesce(peak_torque_nm, given_peak_nm, torque_exponent) IS NOT NULL,
        top_torque_nm, sizing.limit_or(peak_torque_nm, allowed_torque_nm, top_torque_nm)),
    sizing.test(
        'emergency_torque', given_emergency_nm IS NOT NULL, given_emergency_nm,
        sizing.limit_or(
            emergency_torque_nm, coalesce(peak_torque_nm, allowed_torque_nm), given_emergency_nm)),
    sizing.test('emergency_stops', emergency_stops > 0, emergency_stops, max_emergency_stops),
    sizing.test('max_speed', true, top_rpm, coalesce(
        max_input_rpm, constant_power_up_to_rpm, top_rated_rpm,
        CASE WHEN top_rpm <= mean_limit_rpm THEN mean_limit_rpm END)),
    sizing.test(
        'mean_speed',
        CASE WHEN is_intermittent THEN allowed_ed_percent IS NULL
            ELSE coalesce(mean_limit_rpm, torque_exponent) IS NOT NULL
                OR contains(withheld, 'avg_input_rpm') END,
        mean_rpm, CASE WHEN is_intermittent THEN NULL ELSE mean_limit_rpm END,
        caveat := CASE WHEN is_intermittent
            THEN 'only intermittent duty is rated at this speed; give allowed_ed_percent'
        END),
    sizing.test(
        'duty_ed', procedure = 'planetary', ed_percent, allowed_ed_percent,
        caveat := CASE WHEN allowed_ed_percent IS NULL THEN 'give allowed_ed_percent' END),
    sizing.test(
        'run_time', procedure = 'planetary', run_min, allowed_run_min,
        caveat := CASE WHEN allowed_run_min IS NULL THEN 'give allowed_run_min' END),
    sizing.test('max_ambient', ambient_c IS NOT NULL, ambient_c, max_ambient_c, exponent := NULL),
    sizing.test('min_ambient', ambient_c IS NOT NULL, min_ambient_c, ambient_c, exponent := NULL),
    sizing.test(
        CASE WHEN by_power THEN 'thermal_power' ELSE 'thermal_torque' END,
        has_thermal_rule OR max_oil_c IS NOT NULL,
        CASE WHEN by_power THEN service_factor * input_kw ELSE design_torque_nm END,
        CASE WHEN by_power THEN thermal_kw
            ELSE sizing.torque_from(thermal_kw * efficiency, rating_rpm / actual_ratio) END),
    sizing.test(
        'elastic_bearing_life', procedure = 'strain_wave', coalesce(life_h, rated_life_h),
        rated_life_h * pow(rated_torque_nm / nullif(design_torque_nm, 0), 3)
            * rated_input_rpm / mean_rpm,
        exponent := 3),
    sizing.test(
        'life', procedure <> 'strain_wave' AND life_h IS NOT NULL, life_h,
        CASE WHEN life_h <= rated_life_h AND mean_rpm <= coalesce(rated_input_rpm, mean_rpm)
            THEN rated_life_h END)
] AS drive_checks
FROM derived;
