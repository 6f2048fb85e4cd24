-- Step 5: the checks of the loads on the output shaft, and the life of its bearing.

-- A bearing's equivalent load, X·R + Y·A, with the X and Y for its share of thrust.
CREATE MACRO sizing.equivalent_load(radial, thrust, xy) AS CASE
    WHEN thrust <= xy.e * radial THEN xy.x * radial + xy.y * thrust
    WHEN thrust > xy.e * radial THEN xy.x_above * radial + xy.y_above * thrust
END;

CREATE MACRO sizing.shaft_checks(arguments) AS TABLE
WITH placed AS (
    SELECT
        *,
        coalesce(
            CASE WHEN procedure = 'worm' THEN top_torque * torque_scale ELSE top_torque_nm END
                * 1000 / pitch_radius_mm,
            top_radial
        ) AS radial_n,
        mean_radial * CASE WHEN pitch_radius_mm > 0 THEN torque_scale ELSE 1 END AS mean_radial_n,
        CASE WHEN coupling IS NOT NULL AND procedure IN ('worm', 'planetary')
            THEN coupled.value ELSE 1 END AS coupling_factor,
        -- From the bearing to the radial load.
        bearing_offset_mm + coalesce(load_distance_mm, radial_reference_mm, 0) AS lever_mm,
        CASE
            -- Credit for a load inboard stops half-way to the bearing, where the shaft has ended.
            WHEN procedure = 'worm' AND load_offset_mm <> 0 THEN overhung_arm_mm
                / greatest(overhung_arm_mm + load_offset_mm, overhung_arm_mm / 2)
            WHEN procedure = 'planetary' THEN coalesce(position_factor, 1)
            ELSE 1
        END AS position_gain,
        CASE
            WHEN coalesce(load_offset_mm, load_distance_mm) IS NULL THEN NULL
            WHEN procedure = 'worm' THEN CASE WHEN load_offset_mm IS NULL THEN 'give load_offset_mm' END
            WHEN procedure = 'planetary' THEN
                CASE WHEN position_factor IS NOT NULL OR load_distance_mm <= radial_reference_mm
                    THEN NULL ELSE 'give position_factor' END
            WHEN moment_load_nm IS NULL THEN 'the catalog has no rule for the position of the load'
        END AS position_caveat,
        CASE WHEN coupling <> 'chain' AND procedure NOT IN ('worm', 'planetary')
            THEN 'the catalog has no factor for this coupling; give the whole force as radial_n alone'
        END AS coupling_caveat,
        {
            e: bearing_load_ratio_limit, x: bearing_radial_factor, y: bearing_thrust_factor,
            x_above: bearing_radial_factor_above, y_above: bearing_thrust_factor_above
        } AS xy
    FROM sizing.drive_checks(arguments)
), reacted AS (
    SELECT
        *,
        CASE procedure
            WHEN 'worm' THEN service_factor * coupling_factor
            WHEN 'planetary' THEN coupling_factor * shaft_shocked.value
            ELSE 1
        END AS shaft_factor,
        -- The bearing nearer the load, or the only one.
        CASE bearing
            WHEN 'cross_roller' THEN mean_radial_n + 2 * (
                mean_radial_n * lever_mm + mean_thrust * thrust_offset_mm) / bearing_pitch_diameter_mm
            ELSE (mean_radial_n * lever_mm + mean_thrust * thrust_offset_mm) / bearing_span_mm
        END AS reaction_a,
        (mean_radial_n * abs(lever_mm - bearing_span_mm) + mean_thrust * thrust_offset_mm)
            / bearing_span_mm AS reaction_b,
        coalesce(coupling_caveat, CASE
            WHEN radial_n > 0 AND load_distance_mm IS NULL
                AND (radial_reference_mm IS NULL OR coalesce(load_offset_mm, position_factor) IS NOT NULL)
            THEN 'give load_distance_mm'
        END) AS lever_caveat,
        -- Where the catalog rates the bearing in place of the shaft, its checks stand for these.
        bearing IS NULL OR bearing_dynamic_load_n IS NULL OR procedure <> 'strain_wave' AS rates_shaft,
        radial_n + top_thrust > 0 AND bearing IS NOT NULL AND (
            coalesce(bearing_dynamic_load_n, bearing_offset_mm, moment_load_nm, life_h) IS NOT NULL
        ) AS rates_bearing
    FROM placed
), loaded AS (
    SELECT
        *,
        CASE bearing
            WHEN 'cross_roller' THEN sizing.equivalent_load(reaction_a, mean_thrust, xy)
            -- Of an angular pair, the one that the thrust presses also takes what the other's radial
            -- load induces. With no direction given, the worse of the two counts.
            ELSE CASE WHEN reaction_a + xy.e + xy.x + xy.y + xy.x_above + xy.y_above IS NOT NULL
                THEN greatest(
                    reaction_a, reaction_b,
                    CASE WHEN thrust_toward IS DISTINCT FROM 'output' THEN sizing.equivalent_load(
                        reaction_a, reaction_b / 2 / xy.y_above + mean_thrust, xy) END,
                    CASE WHEN thrust_toward IS DISTINCT FROM 'motor' THEN sizing.equivalent_load(
                        reaction_b, reaction_a / 2 / xy.y_above + mean_thrust, xy) END
                ) END
        END * coupling_factor * bearing_shocked.value AS bearing_load_n
    FROM reacted
)
SELECT *, [
    sizing.test(
        'radial_load', radial_n > 0 AND rates_shaft,
        -- The worm procedure raises the load by its factors; the others lower the limit.
        radial_n * CASE WHEN procedure = 'worm' THEN shaft_factor ELSE 1 END,
        allowed_radial_n * position_gain / CASE WHEN procedure = 'worm' THEN 1 ELSE shaft_factor END,
        caveat := coalesce(position_caveat, coupling_caveat)),
    sizing.test(
        'thrust_load', top_thrust > 0 AND rates_shaft, top_thrust,
        allowed_thrust_n / CASE WHEN procedure = 'worm' THEN 1 ELSE shaft_factor END),
    sizing.test(
        'combined_load', procedure = 'planetary' AND radial_n > 0 AND top_thrust > 0,
        100 * shaft_factor
            * (radial_n / (allowed_radial_n * position_gain) + top_thrust / allowed_thrust_n),
        100, caveat := position_caveat),
    sizing.test(
        'moment', rates_bearing AND bearing = 'cross_roller',
        (radial_n * lever_mm + top_thrust * thrust_offset_mm) / 1000, moment_load_nm,
        caveat := lever_caveat),
    sizing.test(
        'bearing_life', rates_bearing, coalesce(life_h, rated_life_h),
        1e6 / 60 / (rpm_seconds / period_s / actual_ratio)
            * pow(bearing_dynamic_load_n / nullif(bearing_load_n, 0), bearing_exponent),
        caveat := CASE WHEN coalesce(life_h, rated_life_h) IS NULL THEN 'give life_h'
            ELSE lever_caveat END,
        exponent := bearing_exponent)
] AS shaft_checks
FROM loaded;
