-- Step 4: the checks of the loads on the output shaft, and the life of its bearing.

-- A bearing's equivalent load, X·R + Y·A, with the X and Y for its share of thrust; never below
-- `floor`. It is unknown if a factor is, which greatest() alone would hide.
CREATE MACRO sizing.equivalent_load(radial, thrust, floor, e, x, y, x_above, y_above) AS
    CASE WHEN radial + e + x + y + x_above + y_above IS NOT NULL THEN greatest(floor, CASE
        WHEN thrust <= e * radial THEN x * radial + y * thrust
        ELSE x_above * radial + y_above * thrust
    END) END;

CREATE MACRO sizing.shaft_checks(arguments) AS TABLE
WITH placed AS (
    SELECT
        *,
        coalesce(top_torque * torque_scale * 1000 / pitch_radius_mm, top_radial)
            AS running_radial_n,
        -- The worm procedure covers starting by its service factor; the others take the peak.
        coalesce(
            CASE WHEN procedure = 'worm' THEN top_torque * torque_scale ELSE top_torque_nm END
                * 1000 / pitch_radius_mm,
            top_radial
        ) AS radial_n,
        -- The worm procedure raises the load by its factors; the planetary lowers the limits.
        CASE WHEN procedure = 'worm' THEN service_factor * coupling_factor ELSE 1 END AS load_gain,
        CASE WHEN procedure = 'planetary' THEN coupling_factor * shock_factor ELSE 1 END
            AS derating,
        -- From the bearing to the radial load.
        bearing_offset_mm + coalesce(load_distance_mm, radial_reference_mm, 0) AS lever_mm,
        CASE
            -- Credit for a load inboard stops half-way to the bearing.
            WHEN procedure = 'worm' AND load_offset_mm <> 0 THEN overhung_arm_mm
                / greatest(overhung_arm_mm + load_offset_mm, overhung_arm_mm / 2)
            WHEN procedure = 'planetary' THEN coalesce(position_factor, 1)
            ELSE 1
        END AS position_gain,
        CASE
            WHEN coalesce(load_offset_mm, load_distance_mm) IS NULL THEN NULL
            WHEN procedure = 'worm' THEN
                CASE WHEN load_offset_mm IS NULL THEN 'give load_offset_mm' END
            WHEN procedure = 'planetary' THEN
                CASE WHEN position_factor IS NOT NULL OR load_distance_mm <= radial_reference_mm
                    THEN NULL ELSE 'give position_factor' END
            WHEN moment_load_nm IS NULL THEN 'the catalog has no rule for the position of the load'
        END AS position_caveat
    FROM sizing.drive_checks(arguments)
), reacted AS (
    SELECT
        *,
        -- The radial load on the only bearing, or on the one of a pair that is nearer the load.
        CASE WHEN bearing = 'cross_roller'
            THEN running_radial_n * radial_share * (1 + 2 * lever_mm / bearing_pitch_diameter_mm)
                + 2 * mean_thrust * thrust_offset_mm / bearing_pitch_diameter_mm
            ELSE (running_radial_n * radial_share * lever_mm + mean_thrust * thrust_offset_mm)
                / bearing_span_mm
        END AS reaction_a,
        (running_radial_n * radial_share * abs(lever_mm - bearing_span_mm)
            + mean_thrust * thrust_offset_mm) / bearing_span_mm AS reaction_b,
        CASE WHEN radial_n > 0 THEN coalesce(coupling_caveat, CASE
            WHEN load_distance_mm IS NULL AND (
                radial_reference_mm IS NULL OR coalesce(load_offset_mm, position_factor) IS NOT NULL
            ) THEN 'give load_distance_mm'
        END) END AS lever_caveat,
        -- A strain-wave unit is rated by its bearing in place of its shaft.
        procedure <> 'strain_wave' OR bearing_dynamic_load_n IS NULL AS rates_shaft,
        radial_n + top_thrust > 0 AND bearing IS NOT NULL
            AND coalesce(bearing_dynamic_load_n, bearing_offset_mm, moment_load_nm, life_h)
                IS NOT NULL AS rates_bearing
    FROM placed
), pressed AS (
    -- Of an angular pair, the bearing that the thrust presses also takes the thrust induced in
    -- the other. Toward the output is the worse way, and counts if none is given.
    SELECT
        *,
        CASE WHEN bearing = 'cross_roller' OR thrust_toward = 'motor'
            THEN reaction_a ELSE reaction_b END AS pressed_radial_n,
        mean_thrust + CASE WHEN bearing = 'cross_roller' THEN 0
            ELSE CASE WHEN thrust_toward = 'motor' THEN reaction_b ELSE reaction_a END
                / (2 * bearing_thrust_factor_above)
        END AS pressed_thrust_n
    FROM reacted
)
SELECT *, [
    sizing.test(
        'radial_load', radial_n > 0 AND rates_shaft,
        radial_n * load_gain, allowed_radial_n * position_gain / derating,
        caveat := coalesce(position_caveat, coupling_caveat)),
    sizing.test(
        'thrust_load', top_thrust > 0 AND rates_shaft, top_thrust, allowed_thrust_n / derating),
    sizing.test(
        'combined_load', procedure = 'planetary' AND radial_n > 0 AND top_thrust > 0,
        100 * derating
            * (radial_n / (allowed_radial_n * position_gain) + top_thrust / allowed_thrust_n),
        100, caveat := position_caveat),
    sizing.test(
        'moment', rates_bearing AND bearing = 'cross_roller',
        (radial_n * lever_mm + top_thrust * thrust_offset_mm) / 1000, moment_load_nm,
        caveat := lever_caveat),
    sizing.test(
        'bearing_life', rates_bearing, coalesce(life_h, rated_life_h),
        1e6 / 60 * actual_ratio / overall_rpm * pow(
            bearing_dynamic_load_n / coupling_factor / bearing_shock_factor
                / sizing.equivalent_load(
                    pressed_radial_n, pressed_thrust_n, greatest(reaction_a, reaction_b),
                    bearing_load_ratio_limit, bearing_radial_factor, bearing_thrust_factor,
                    bearing_radial_factor_above, bearing_thrust_factor_above),
            bearing_exponent),
        caveat := CASE WHEN coalesce(life_h, rated_life_h) IS NULL THEN 'give life_h'
            ELSE lever_caveat END,
        exponent := bearing_exponent)
] AS shaft_checks
FROM pressed;
