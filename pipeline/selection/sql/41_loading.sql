-- Step 2: the reducers near the wanted ratio, each with its rating at the duty's speed, its
-- factors, and the mean speed and loads as its procedure reckons them.

-- The mean of a load over the revolutions of a cycle; with no exponent, the largest load.
CREATE MACRO sizing.mean_load(terms, largest, exponent) AS
    largest * coalesce(pow(list_sum(terms), 1 / exponent), 1);

CREATE MACRO sizing.torque_from(power_kw, rpm) AS power_kw * (30000 / pi()) / rpm;

CREATE MACRO sizing.loading(arguments) AS TABLE
WITH near AS (
    SELECT
        *,
        CASE WHEN rests_count THEN overall_rpm ELSE running_rpm END AS mean_rpm,
        CASE WHEN torque_exponent IS NULL THEN top_rpm WHEN rests_count THEN overall_rpm
            ELSE running_rpm END AS rating_rpm,
        -- Where the profile does not say what is frequent, any start is.
        CASE WHEN starts_per_hour >= coalesce(frequent_starts_per_hour, 1e-9)
            THEN 'frequent starts' ELSE 'continuous' END AS regime
    FROM sizing.duty(arguments), sizing.sheets
    WHERE CASE
        WHEN wanted_reducer IS NOT NULL THEN wanted_reducer IN (reducer_id, short_id)
        WHEN abs(ratio / wanted_ratio - 1) > ratio_tolerance + 1e-9 THEN false
        ELSE coalesce(lower(series) = wanted_series, true)
    END AND CASE
        WHEN wanted_form IS NULL THEN is_weakest_form
        WHEN list_contains(string_split(forms, '|'), wanted_form) THEN lower(form) = wanted_form
        ELSE form IS NULL
    END
)
SELECT
    near.* EXCLUDE (
        segments, short_id, forms, is_weakest_form, wanted_reducer, wanted_series, wanted_form,
        starts_per_hour, frequent_starts_per_hour, regime, shaft_shock, coupling, rests_count,
        speed_exponent, rated_below_table, forced_cooling_rpm, running_rpm, radial_load_n,
        thrust_load_n, sheet_warned, sheet_withheld
    ),
    allowed_power_kw, efficiency, unrated, span_note, bulk,
    coupling_factor, shock_factor, bearing_shock_factor, coupling_caveat,
    least(cap_torque_nm, base_torque_nm * pow(base_rpm / rating_rpm, falloff)) AS allowed_torque_nm,
    coalesce(span_radial_n, radial_load_n) AS allowed_radial_n,
    coalesce(span_thrust_n, thrust_load_n) AS allowed_thrust_n,
    coalesce(given_service_factor, catalog_factor) AS service_factor,
    coalesce(sizing.torque_from(input_kw * best_efficiency, n1_rpm / actual_ratio), 1)
        AS torque_scale,
    sizing.mean_load(
        [s.weight * pow(s.torque, torque_exponent) FOR s IN segments], top_torque, torque_exponent
    ) AS mean_torque,
    sizing.mean_load(
        [s.weight * pow(s.radial, bearing_exponent) FOR s IN segments], 1, bearing_exponent
    ) AS radial_share,
    sizing.mean_load(
        [s.weight * pow(s.thrust, bearing_exponent) FOR s IN segments], top_thrust, bearing_exponent
    ) AS mean_thrust,
    concat_ws(', ', sheet_warned, span_warned, shaft_warned, CASE
        WHEN service_status = 'warning' AND given_service_factor IS NULL THEN 'service_factor' END
    ) AS warned,
    concat_ws(', ', sheet_withheld, span_withheld, shaft_withheld, CASE
        WHEN service_status = 'withheld' AND given_service_factor IS NULL THEN 'service_factor' END
    ) AS withheld
FROM near
JOIN sizing.spans ON spans.reducer_id = near.reducer_id AND rating_rpm BETWEEN from_rpm AND to_rpm
-- These always match. As inner joins, the planner would first join them to each other.
LEFT JOIN sizing.service_factors AS f
    ON f.catalog_id = near.catalog_id AND f.series = near.series AND f.shock = near.shock
    AND f.regime = near.regime AND hours > above_hours AND hours <= up_to_hours
LEFT JOIN sizing.shaft_factors AS g
    ON g.catalog_id = near.catalog_id AND g.series = near.series
    AND g.shaft_shock = near.shaft_shock AND g.coupling = near.coupling;
