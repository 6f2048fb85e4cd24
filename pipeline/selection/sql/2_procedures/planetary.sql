-- Planetary servo reducers: the mean torque of a cycle, and how much of the time it may run;
-- shaft limits lowered by coupling, shock and position; the life of a pair of angular bearings.
INSERT INTO sizing.procedures BY NAME
SELECT
    'planetary' AS procedure, 'the mean of a cycle with rests' AS rating_basis,
    10 / 3 AS torque_exponent, 3 AS bearing_exponent, true AS factored, true AS coupled,
    ['mean_speed', 'radial_load', 'thrust_load', 'moment', 'bearing_life'] AS replaces;

INSERT INTO sizing.check_kinds VALUES
    (100, 'duty_ed', 'bound', 1, '%', []),
    (110, 'run_time', 'bound', 1, 'min', []),
    (200, 'combined_load', 'shaft', 100, '%', [
        'radial_load_n', 'thrust_load_n', 'coupling_factor', 'shock_factor']);

CREATE TABLE sizing.planetary_figures AS
SELECT
    sheet_id,
    max(value) FILTER (name = 'max_ed_percent') AS max_ed_percent,
    max(value) FILTER (name = 'max_run_min') AS max_run_min,
    max(value) FILTER (name = 'bearing_span_mm') AS bearing_span_mm
FROM sheet_keys LEFT JOIN figures USING (sheet_id)
GROUP BY sheet_id;

CREATE MACRO sizing.planetary(loading) AS TABLE
WITH derived AS (
    SELECT
        *,
        -- Above this speed it is still rated, but only for intermittent duty.
        rating_rpm > avg_input_rpm AS is_intermittent,
        NOT has_rests OR ed_percent > max_ed_percent OR run_min > max_run_min AS runs_long,
        coupling_factor * coalesce(shock_factor, 1) AS derating,
        coalesce(position_factor, 1) AS position_gain,
        CASE WHEN shock_factor IS NULL THEN 'the catalog gives no shock factor'
            ELSE coupling_caveat END AS factor_caveat,
        CASE WHEN position_factor IS NULL AND coalesce(load_offset_mm, load_distance_mm) IS NOT NULL
            AND (load_distance_mm <= radial_reference_mm) IS NOT TRUE THEN 'give position_factor'
        END AS position_caveat,
        -- The radial loads on the bearing nearer the load, and on the other.
        (mean_radial_n * lever_mm + mean_thrust_n * thrust_offset_mm) / bearing_span_mm AS near_n,
        (mean_radial_n * abs(lever_mm - bearing_span_mm) + mean_thrust_n * thrust_offset_mm)
            / bearing_span_mm AS far_n
    FROM query_table(loading) LEFT JOIN sizing.planetary_figures USING (sheet_id)
    WHERE procedure = 'planetary'
), pressed AS (
    -- The bearing that the thrust presses also takes the thrust induced in the other. Toward the
    -- output is the worse way, and counts if none is given.
    SELECT
        *,
        CASE WHEN thrust_toward = 'motor' THEN near_n ELSE far_n END AS pressed_n,
        mean_thrust_n + CASE WHEN thrust_toward = 'motor' THEN far_n ELSE near_n END
            / (2 * bearing_y_above) AS axial_n
    FROM derived
)
SELECT sheet_id, [
    sizing.test(
        'mean_speed', is_intermittent IS NOT true OR allowed_ed_percent IS NULL,
        mean_rpm, CASE WHEN NOT is_intermittent THEN avg_input_rpm END,
        caveat := CASE WHEN is_intermittent
            THEN 'only intermittent duty is rated at this speed; give allowed_ed_percent' END),
    -- A steady load does not say how it rests, but its hours show the least share that it runs.
    sizing.test(
        'duty_ed', true, ed_percent, allowed_ed_percent,
        best := CASE WHEN ed_percent * hours / 24 > max_ed_percent THEN max_ed_percent END,
        caveat := CASE WHEN allowed_ed_percent IS NULL THEN 'give allowed_ed_percent' END,
        stated := runs_long AND (has_rests OR hours > 10)),
    sizing.test(
        'run_time', true, run_min, allowed_run_min,
        caveat := CASE WHEN allowed_run_min IS NULL THEN 'give allowed_run_min' END,
        stated := has_rests AND run_min > max_run_min)
] AS checks, [
    sizing.test(
        'radial_load', radial_n > 0, radial_n, allowed_radial_n * position_gain / derating,
        best := best_radial_n * position_gain / derating,
        caveat := coalesce(position_caveat, factor_caveat)),
    sizing.test(
        'thrust_load', thrust_n > 0, thrust_n, allowed_thrust_n / derating,
        best := best_thrust_n / derating,
        caveat := CASE WHEN thrust_offset_mm > 0 AND life_h IS NULL
            THEN 'the limit is for thrust on the axis; give life_h' ELSE factor_caveat END),
    sizing.test(
        'combined_load', radial_n > 0 AND thrust_n > 0,
        100 * derating * (radial_n / position_gain / coalesce(allowed_radial_n, best_radial_n)
            + thrust_n / coalesce(allowed_thrust_n, best_thrust_n)),
        CASE WHEN allowed_radial_n + allowed_thrust_n > 0 THEN 100 END, best := 100,
        caveat := coalesce(position_caveat, factor_caveat)),
    sizing.test(
        'bearing_life',
        radial_n + thrust_n > 0 AND coalesce(bearing_rating_n, life_h) IS NOT NULL, wanted_life_h,
        -- The bearing with more load counts. Adding 0 keeps greatest() from hiding a null factor.
        bearing_hours * pow(bearing_rating_n / coupling_factor / bearing_shock_factor / (
            greatest(near_n, far_n, sizing.equivalent_load(
                pressed_n, axial_n, bearing_e, bearing_x, bearing_y,
                bearing_x_above, bearing_y_above
            )) + 0 * (axial_n + bearing_e + bearing_x + bearing_y + bearing_x_above)
        ), 3),
        caveat := life_caveat, stated := life_h IS NOT NULL)
] AS shaft_checks, nullif(concat_ws('; ',
    CASE WHEN is_intermittent THEN 'intermittent duty only at this input speed' END,
    CASE WHEN runs_long AND allowed_ed_percent + allowed_run_min IS NULL THEN
        'not rated for continuous running: look up the allowed %ED and running time, '
        || 'or ask the maker' END
), '') AS notes
FROM pressed;
