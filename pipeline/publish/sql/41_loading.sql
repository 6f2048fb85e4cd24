-- Step 2: the reducers near the wanted ratio, each with the duty as its procedure reckons it:
-- factors, mean speed and mean loads, and the tabulated speeds on either side.

-- The first of a reducer's factors whose every condition the duty meets.
CREATE MACRO sizing.factor(factors, wanted, duty_words, duty_hours) AS ([
    f FOR f IN factors
    IF f.quantity = wanted AND f.hours >= duty_hours AND list_has_all(duty_words, f.words)
])[1];

-- The mean of a load over the revolutions of a cycle. Scaled by the largest, it cannot overflow.
CREATE MACRO sizing.mean_load(terms, largest, rpm_seconds, exponent) AS
    CASE WHEN largest > 0 THEN largest * pow(list_sum(terms) / rpm_seconds, 1 / exponent) ELSE 0 END;

CREATE MACRO sizing.loading(arguments) AS TABLE
WITH near AS (
    SELECT
        *,
        abs(ratio / wanted_ratio - 1) AS ratio_error,
        rpm_seconds / CASE WHEN rests_count THEN period_s ELSE running_s END AS mean_rpm,
        list_append(shock_words, CASE
            -- Where the profile does not say what is frequent, any start is.
            WHEN starts_per_hour >= coalesce(frequent_starts_per_hour, 1e-9) THEN 'frequent starts'
            ELSE 'continuous' END) AS service_words
    FROM sizing.duty(arguments), sizing.sheets
    WHERE CASE
        WHEN wanted_reducer IS NOT NULL THEN wanted_reducer IN (reducer_id, short_id)
        WHEN abs(ratio / wanted_ratio - 1) > ratio_tolerance + 1e-9 THEN false
        ELSE coalesce(lower(series) = wanted_series, true)
    END AND CASE
        WHEN wanted_form IS NULL THEN is_weakest_form
        WHEN list_contains(forms, wanted_form) THEN lower(form) = wanted_form
        ELSE form IS NULL
    END
), paced AS (
    -- Rounded, so that a mean which is a tabulated speed is found in the table.
    SELECT *, round(CASE WHEN torque_exponent IS NULL THEN top_rpm ELSE mean_rpm END, 6) AS rating_rpm
    FROM near
)
SELECT
    * EXCLUDE (points, factors, segments),
    ([p FOR p IN points IF p.rpm <= rating_rpm])[-1] AS slower,
    ([p FOR p IN points IF p.rpm >= rating_rpm])[1] AS faster,
    sizing.factor(factors, 'service_factor', service_words, hours) AS service,
    sizing.factor(factors, 'coupling_factor', coupling_words, hours) AS coupled,
    sizing.factor(factors, 'shock_factor', shaft_shock_words, hours) AS shaft_shocked,
    sizing.factor(factors, 'bearing_shock_factor', shaft_shock_words, hours) AS bearing_shocked,
    coalesce(sizing.mean_load(
        [s.seconds * s.rpm * pow(s.torque / top_torque, torque_exponent) FOR s IN segments],
        top_torque, rpm_seconds, torque_exponent
    ), top_torque) AS mean_torque,
    -- A sprocket or pulley turns the torque into the radial load.
    sizing.mean_load(
        [s.seconds * s.rpm * pow(CASE WHEN pitch_radius_mm > 0
            THEN s.torque / top_torque ELSE s.radial / top_radial END, bearing_exponent)
        FOR s IN segments],
        coalesce(top_torque * 1000 / pitch_radius_mm, top_radial), rpm_seconds, bearing_exponent
    ) AS mean_radial,
    sizing.mean_load(
        [s.seconds * s.rpm * pow(s.thrust / top_thrust, bearing_exponent) FOR s IN segments],
        top_thrust, rpm_seconds, bearing_exponent
    ) AS mean_thrust
FROM paced;
