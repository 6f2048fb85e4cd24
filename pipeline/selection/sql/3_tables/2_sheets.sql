-- What the shared steps need of each sheet: the figures that hold at every speed and duty.
CREATE TABLE sizing.sheets AS
WITH gathered AS (
    SELECT
        sheet_id,
        max(value) FILTER (name = 'radial_load_n') AS radial_load_n,
        max(value) FILTER (name = 'thrust_load_n') AS thrust_load_n,
        max(value) FILTER (name = 'moment_load_nm') AS moment_load_nm,
        max(value) FILTER (name = 'radial_reference_mm') AS radial_reference_mm,
        max(value) FILTER (name = 'rated_life_h') AS rated_life_h,
        max(value) FILTER (name = 'bolt_torque_nm') AS bolt_torque_nm,
        max(value) FILTER (name = 'motor_coupling_nm') AS motor_coupling_nm,
        max(value) FILTER (name = 'bearing_dynamic_load_n') AS bearing_rating_n,
        max(value) FILTER (name = 'bearing_offset_mm') AS bearing_offset_mm,
        max(value) FILTER (name = 'bearing_pitch_diameter_mm') AS bearing_pitch_diameter_mm,
        max(value) FILTER (name = 'bearing_load_ratio_limit') AS bearing_e,
        max(value) FILTER (name = 'bearing_radial_factor') AS bearing_x,
        max(value) FILTER (name = 'bearing_thrust_factor') AS bearing_y,
        max(value) FILTER (name = 'bearing_radial_factor_above') AS bearing_x_above,
        max(value) FILTER (name = 'bearing_thrust_factor_above') AS bearing_y_above,
        max(value) FILTER (name = 'min_ambient_c') AS min_ambient_c,
        max(value) FILTER (name = 'max_ambient_c') AS max_ambient_c,
        max(value) FILTER (name = 'frequent_starts_per_hour') AS frequent_starts_per_hour,
        max(value) FILTER (name = 'max_emergency_stops') AS max_emergency_stops,
        max(value) FILTER (name = 'speed_exponent') AS speed_exponent,
        max(value) FILTER (name = 'rated_below_table') AS rated_below_table,
        max(value) FILTER (name = 'constant_power_up_to_rpm') AS constant_power_up_to_rpm,
        max(value) FILTER (name = 'consult_below_rpm') AS consult_below_rpm,
        max(value) FILTER (name = 'rated_output_rpm') AS rated_output_rpm,
        max(value) FILTER (name = 'avg_output_rpm') AS avg_output_rpm,
        max(value) FILTER (name = 'max_output_rpm') AS max_output_rpm,
        count(*) FILTER (sizing.is_shaft_limit(name)) > 0 AS has_shaft_limit,
        string_agg(name, ', ' ORDER BY name) FILTER (status = 'warning' AND is_used) AS warned,
        string_agg(name, ', ' ORDER BY name) FILTER (status = 'withheld') AS withheld
    FROM sheet_keys
    LEFT JOIN (
        SELECT *, name IN (SELECT unnest(uses) FROM sizing.check_kinds) AS is_used FROM figures
    ) USING (sheet_id)
    GROUP BY sheet_id
), joined AS (
    SELECT
        sheet_id,
        first(coalesce(part, 'mounting') ORDER BY value NULLS FIRST, part)
            FILTER (name = 'bolt_torque_nm') AS bolted_part,
        max(value) FILTER (name = 'motor_coupling_nm') AS best_coupling_nm
    FROM joints
    GROUP BY sheet_id
), tabulated AS (
    SELECT
        reducer_id, max(input_rpm) AS top_rated_rpm,
        count(radial_load_n) + count(thrust_load_n) > 0 AS has_shaft_rating
    FROM ratings
    GROUP BY reducer_id
), cooled AS (
    SELECT catalog_id, series, size, ratio, min(input_rpm) AS forced_cooling_rpm
    FROM facts
    WHERE mark = 'forced_cooling'
    GROUP BY catalog_id, series, size, ratio
), sheets AS (
    SELECT
        k.sheet_id, k.form,
        -- As text, which is much quicker to read than a list.
        '|' || lower(array_to_string(k.forms, '|')) || '|' AS form_keys,
        '|' || lower(array_to_string(k.listed_forms, '|')) || '|' AS own_form_keys,
        r.reducer_id, r.catalog_id, r.series, r.size, r.ratio,
        r.reducer_id[length(r.catalog_id) + 2:] AS short_id,
        coalesce(r.actual_ratio, r.ratio) AS geared_ratio,
        -- With its flex gear fixed, a strain-wave gear of the ratio R gives R + 1. R is even.
        'strain_wave' IN (p.procedure, coalesce(r.gear_type, '')) AND geared_ratio % 2 = 0
            AS has_two_ratios,
        try_cast(regexp_extract(r.size, '\d+(\.\d+)?') AS DOUBLE) AS size_number,
        r.rated_torque_nm, r.peak_torque_nm, r.emergency_torque_nm,
        coalesce(r.rated_input_rpm, g.rated_output_rpm * geared_ratio) AS rated_input_rpm,
        least(r.avg_input_rpm, g.avg_output_rpm * geared_ratio) AS avg_input_rpm,
        least(r.max_input_rpm, g.max_output_rpm * geared_ratio) AS max_input_rpm,
        p.*,
        'the procedure ''' || nullif(s.procedure, p.procedure) || ''' is not known'
            AS procedure_note,
        printf('the emergency torque may come %g times in all', g.max_emergency_stops)
            AS stops_note,
        g.* EXCLUDE (sheet_id, warned, withheld, rated_output_rpm, avg_output_rpm, max_output_rpm),
        b.* EXCLUDE (catalog_id, series, size),
        j.bolted_part, j.best_coupling_nm, t.top_rated_rpm, c.forced_cooling_rpm,
        -- Judged over the series, so that a missing row does not pass for a missing bearing.
        bool_or(g.has_shaft_limit OR t.has_shaft_rating IS TRUE) OVER this_form AS bears_shaft,
        concat_ws(', ', r.warned, g.warned) AS sheet_warned,
        concat_ws(', ', r.withheld, g.withheld) AS sheet_withheld,
        bool_or(
            g.moment_load_nm IS NOT NULL OR contains(coalesce(g.withheld, ''), 'moment_load_nm')
            OR p.bearing_exponent + g.bearing_rating_n IS NOT NULL
        ) OVER this_form AS has_moment
    FROM sheet_keys AS k
    JOIN reducers AS r ON r.reducer_id = k.reducer_id
    LEFT JOIN series AS s ON s.catalog_id = r.catalog_id AND s.series = r.series
    JOIN sizing.procedures AS p ON p.procedure = CASE
        WHEN s.procedure IN (SELECT procedure FROM sizing.procedures) THEN s.procedure
        ELSE 'plain' END
    JOIN gathered AS g ON g.sheet_id = k.sheet_id
    LEFT JOIN joined AS j ON j.sheet_id = k.sheet_id
    LEFT JOIN tabulated AS t ON t.reducer_id = r.reducer_id
    LEFT JOIN best_cases AS b
        ON b.catalog_id = r.catalog_id AND b.series = r.series AND b.size = r.size
    LEFT JOIN cooled AS c
        ON c.catalog_id = r.catalog_id AND c.series = r.series AND c.size = r.size
        AND c.ratio = r.ratio
    WINDOW this_form AS (PARTITION BY r.catalog_id, r.series, k.form)
), compared AS (
    SELECT
        *,
        -- A form with no shaft limit, beside forms that have them, has no output bearing.
        NOT bears_shaft AND bool_or(bears_shaft) OVER its_sheets AS is_bare,
        by_bearing AND has_moment AS is_by_bearing,
        string_agg(form_keys, '') OVER its_sheets AS all_form_keys,
        string_agg(own_form_keys, '') OVER its_sheets AS listed_form_keys,
        'it is rated only in form ' || array_to_string(list_sort(
            list(form) FILTER (thrust_load_n > 0) OVER its_sheets
        ), ' or ') AS thrust_caveat
    FROM sheets
    WINDOW its_sheets AS (PARTITION BY reducer_id)
)
SELECT
    * EXCLUDE (own_form_keys, has_shaft_limit, bears_shaft, constant_power_up_to_rpm),
    bool_or(is_bare) OVER (PARTITION BY reducer_id) AS has_bare_form,
    row_number() OVER (
        PARTITION BY reducer_id
        ORDER BY is_bare, form IS NOT NULL, moment_load_nm, bearing_rating_n, form
    ) AS form_order,
    -- How fast a reducer that is rated by speed is rated at all.
    CASE WHEN top_rated_rpm IS NOT NULL THEN greatest(
        top_rated_rpm, constant_power_up_to_rpm, CASE WHEN extends_rating THEN avg_input_rpm END
    ) END AS reach_rpm,
    coalesce(avg_input_rpm, CASE WHEN top_rated_rpm IS NULL THEN rated_input_rpm END)
        AS mean_limit_rpm
FROM compared
ORDER BY ratio, sheet_id;

COMMENT ON TABLE sizing.sheets IS
    'Private to select_reducers: the published tables, gathered by reducer and mounting form.';
