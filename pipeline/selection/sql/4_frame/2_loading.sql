-- Step 2: the sheets near the wanted ratio, each with its rating at the duty's speed, its factors,
-- and the speed and loads as its procedure reckons them. With no form named, all of a reducer's
-- sheets are checked. The procedures' macros read these rows.

-- The mean of a load over the revolutions of a cycle, as a share of the largest.
CREATE MACRO sizing.mean_share(terms, exponent) AS coalesce(pow(list_sum(terms), 1 / exponent), 1);

CREATE MACRO sizing.loading(arguments) AS TABLE
WITH near AS (
    SELECT
        *,
        CASE WHEN rests_count THEN overall_rpm ELSE running_rpm END AS mean_rpm,
        CASE WHEN torque_exponent IS NULL THEN top_rpm ELSE mean_rpm END AS rating_rpm,
        has_two_ratios AND is_flex_fixed AS is_turned,
        geared_ratio + is_turned::INT AS actual_ratio,
        abs((ratio + is_turned::INT) / wanted_ratio - 1) AS ratio_error,
        coalesce(contains(all_form_keys, form_key), false) AS is_form_named,
        CASE WHEN contains(listed_form_keys, form_key) THEN wanted_form ELSE '' END
            AS named_key,
        -- Where the profile does not say what is frequent, any start is.
        CASE WHEN starts_per_hour >= coalesce(frequent_starts_per_hour, 1e-9)
            THEN 'frequent starts' ELSE 'continuous' END AS regime
    FROM sizing.duty(arguments), sizing.sheets
    WHERE CASE
        WHEN is_form_named AND contains(form_keys, form_key) IS NOT TRUE THEN false
        WHEN wanted_reducer IS NOT NULL THEN wanted_reducer IN (reducer_id, short_id)
        WHEN ratio_error > ratio_tolerance + 1e-9 THEN false
        ELSE coalesce(lower(series) = wanted_series, true)
    END
), rated AS (
    SELECT
        near.* EXCLUDE (
            segments, short_id, form_keys, all_form_keys, wanted_reducer, wanted_series,
            listed_form_keys, form_key,
            wanted_ratio, starts_per_hour, frequent_starts_per_hour, shaft_shock, coupling,
            rests_count, speed_exponent, rated_below_table, forced_cooling_rpm, running_rpm,
            radial_load_n, thrust_load_n, sheet_warned, sheet_withheld, catalog_id, series, size,
            geared_ratio, rating_basis, coupled, extends_rating, by_bearing, has_two_ratios,
            is_flex_fixed, ratio
        ),
        allowed_power_kw, efficiency, unrated, span_note, bulk,
        coupling_factor, shock_factor, bearing_shock_factor, coupling_caveat,
        sizing.span_torque(base_torque_nm, base_rpm, falloff, cap_torque_nm, rating_rpm)
            AS allowed_torque_nm,
        coalesce(span_radial_n, radial_load_n) AS allowed_radial_n,
        coalesce(span_thrust_n, thrust_load_n) AS allowed_thrust_n,
        coalesce(given_service_factor, catalog_factor) AS service_factor,
        coalesce(sizing.torque_from(input_kw * best_efficiency, n1_rpm / actual_ratio), top_torque)
            AS running_torque_nm,
        sizing.mean_share(
            [s.weight * pow(s.torque, torque_exponent) FOR s IN segments], torque_exponent
        ) AS torque_share,
        sizing.mean_share(
            [s.weight * pow(s.radial, bearing_exponent) FOR s IN segments], bearing_exponent
        ) AS radial_share,
        thrust_n * sizing.mean_share(
            [s.weight * pow(s.thrust, bearing_exponent) FOR s IN segments], bearing_exponent
        ) AS mean_thrust_n,
        concat_ws(', ', sheet_warned, span_warned, shaft_warned,
            CASE WHEN given_service_factor IS NULL THEN service_warned END) AS warned,
        concat_ws(', ', sheet_withheld, span_withheld, shaft_withheld,
            CASE WHEN given_service_factor IS NULL THEN service_withheld END) AS withheld
    FROM near
    JOIN sizing.spans
        ON spans.reducer_id = near.reducer_id AND rating_rpm BETWEEN from_rpm AND to_rpm
    -- These always match. As inner joins, the planner would first join them to each other.
    LEFT JOIN sizing.service_factors AS f
        ON f.catalog_id = near.catalog_id AND f.series = near.series AND f.shock = near.shock
        AND f.regime = near.regime AND hours > above_hours AND hours <= up_to_hours
    LEFT JOIN sizing.shaft_factors AS g
        ON g.catalog_id = near.catalog_id AND g.series = near.series
        AND g.shaft_shock = near.shaft_shock AND g.coupling = near.coupling
)
SELECT
    * EXCLUDE (top_torque, top_radial, torque_share, radial_share, bearing_offset_mm),
    service_factor * torque_share * running_torque_nm AS design_torque_nm,
    greatest(running_torque_nm, given_peak_nm) AS top_torque_nm,
    coalesce(peak_torque_nm, allowed_torque_nm) AS steady_peak_nm,
    -- A sprocket or pulley turns the torque into the radial load.
    coalesce(top_torque_nm * 1000 / pitch_radius_mm, top_radial) AS radial_n,
    coalesce(running_torque_nm * 1000 / pitch_radius_mm, top_radial) * radial_share
        AS mean_radial_n,
    -- From the bearing to the radial load, as far as it is known.
    coalesce(bearing_offset_mm, 0) + coalesce(load_distance_mm, radial_reference_mm, 0) AS lever_mm,
    CASE
        WHEN coalesce(pitch_radius_mm, top_radial) = 0 THEN NULL
        WHEN coupling_caveat IS NOT NULL THEN coupling_caveat
        WHEN bearing_offset_mm IS NULL THEN 'the catalog does not say where the bearing is'
        WHEN load_distance_mm IS NULL AND (
            radial_reference_mm IS NULL OR coalesce(load_offset_mm, position_factor) IS NOT NULL
        ) THEN 'give load_distance_mm'
    END AS lever_caveat,
    coalesce(life_h, rated_life_h) AS wanted_life_h,
    CASE WHEN wanted_life_h IS NULL THEN 'give life_h' ELSE lever_caveat END AS life_caveat,
    -- The hours in which the output turns a million times.
    1e6 / 60 * actual_ratio / overall_rpm AS bearing_hours
FROM rated;
