-- The one question across all makers. docs/selection.md describes the arguments and the columns.
-- Inside a macro an argument hides a column of its name, so columns are written with their table.
CREATE MACRO select_reducers(
    n1_rpm, n2_rpm, torque_nm,
    hours := 10, shock := 'uniform', starts_per_hour := NULL, service_factor := NULL,
    ratio_tolerance := 0.1, input_kw := NULL, cycle := NULL, peak_torque_nm := NULL,
    emergency_torque_nm := NULL, emergency_stops := NULL, life_h := NULL, ambient_c := NULL,
    max_oil_c := NULL, allowed_ed_percent := NULL, allowed_run_min := NULL, radial_n := NULL,
    thrust_n := NULL, pitch_radius_mm := NULL, coupling := NULL, shaft_shock := NULL,
    load_offset_mm := NULL, load_distance_mm := NULL, position_factor := NULL,
    thrust_offset_mm := NULL, thrust_toward := NULL, form := NULL, series := NULL,
    fully_checked := false, include_failing := false, torque_limited := NULL, fixed_member := NULL,
    motor := NULL, max_mass_kg := NULL, max_backlash_arcmin := NULL, order_by := 'size'
) AS TABLE
WITH judged AS (
    SELECT
        o.reducer_id, any_value(o.about) FILTER (o.check_name = 'ratio') AS about,
        string_agg(o.warned, ', ') FILTER (o.warned <> '') AS warned,
        max(o.demand) FILTER (o.check_name = 'torque') AS sized_torque_nm,
        arg_min(o.check_name, o.urgency) AS limiting_check,
        arg_min_null(o.margin, o.urgency) AS margin,
        -- The form that fails, else the one that comes off worst under the shaft loads.
        lower(arg_min_null(o.form, o.standing)
            FILTER (o.kind = 'shaft' OR o.form IS NOT NULL AND o.outcome = 'fail')) AS worst_key,
        bool_or(o.check_name = 'bolt_torque' AND o.rules_out) AS bolts_slip,
        list_sort(list({
            place: o.place, standing: o.standing, name: o.check_name,
            text: o.check_name || ': ' || o.reason,
            is_unmade: o.outcome <> 'fail',
            gap: CASE WHEN o.outcome = 'unchecked' THEN o.gap ELSE 0 END,
            rules_out: o.rules_out OR fully_checked
        }) FILTER (o.outcome <> 'pass')) AS all_troubles
    FROM sizing.outcomes({
        n1_rpm: n1_rpm, n2_rpm: n2_rpm, torque_nm: torque_nm, hours: hours, shock: shock,
        starts_per_hour: starts_per_hour, service_factor: service_factor,
        ratio_tolerance: ratio_tolerance, input_kw: input_kw, cycle: cycle,
        peak_torque_nm: peak_torque_nm, emergency_torque_nm: emergency_torque_nm,
        emergency_stops: emergency_stops, life_h: life_h, ambient_c: ambient_c,
        max_oil_c: max_oil_c, allowed_ed_percent: allowed_ed_percent,
        allowed_run_min: allowed_run_min, radial_n: radial_n, thrust_n: thrust_n,
        pitch_radius_mm: pitch_radius_mm, coupling: coupling, shaft_shock: shaft_shock,
        load_offset_mm: load_offset_mm, load_distance_mm: load_distance_mm,
        position_factor: position_factor, thrust_offset_mm: thrust_offset_mm,
        thrust_toward: thrust_toward, form: form, series: series, torque_limited: torque_limited,
        fixed_member: fixed_member, motor: motor, max_mass_kg: max_mass_kg,
        max_backlash_arcmin: max_backlash_arcmin, order_by: order_by
    },
        NOT (radial_n IS NULL AND thrust_n IS NULL AND pitch_radius_mm IS NULL AND cycle IS NULL)
    ) AS o
    GROUP BY o.reducer_id
), sifted AS (
    -- Each check once, in its worst form.
    SELECT * EXCLUDE (all_troubles), [
        all_troubles[n] FOR n IN generate_series(1, len(all_troubles))
        IF n = 1 OR all_troubles[n].place <> all_troubles[n - 1].place
    ] AS troubles
    FROM judged
), offered AS (
    SELECT
        j.*, p.catalog_id, p.maker, p.gear_type, p.series, p.size, p.ratio, p.backlash_arcmin,
        p.rotation, p.order_code, p.advice, a.adapter_code, a.motor_note,
        w.form, w.mass_kg, w.mass_variant,
        concat_ws('; ',
            sizing.joined([t.text FOR t IN j.troubles IF t.rules_out], '; '),
            sizing.over_most('mass', w.mass_kg, max_mass_kg, 'kg'),
            sizing.over_most('backlash', p.backlash_arcmin, max_backlash_arcmin, 'arcmin'),
            CASE WHEN motor IS NOT NULL AND a.key IS NULL THEN 'motor: it is not listed for it' END
        ) AS reason
    FROM sifted AS j
    LEFT JOIN sizing.products AS p ON p.reducer_id = j.reducer_id AND p.form_key = j.about.named_key
    LEFT JOIN sizing.products AS w
        ON w.reducer_id = j.reducer_id AND w.form_key = coalesce(j.worst_key, j.about.named_key)
    LEFT JOIN sizing.adapters AS a ON a.reducer_id = j.reducer_id AND a.key = motor_key(motor)
)
SELECT
    row_number() OVER (ORDER BY
        s.reason <> '',
        -- Misses go by how near they came; one with no rating at this speed is not near.
        CASE WHEN s.reason <> '' AND s.about.allowed_torque_nm > 0 THEN -abs(s.margin) END
            DESC NULLS LAST,
        coalesce(list_sum([t.gap FOR t IN s.troubles]), 0),
        CASE lower(order_by) WHEN 'mass' THEN s.mass_kg WHEN 'backlash' THEN s.backlash_arcmin END,
        round(s.about.ratio_error, 9), s.about.bulk, s.about.size_number, s.reducer_id
    ) AS rank,
    s.maker, s.series, s.size, s.ratio, s.about.n1_rpm / s.about.actual_ratio AS output_rpm,
    greatest(s.about.design_torque_nm, s.sized_torque_nm) AS design_torque_nm,
    s.about.allowed_torque_nm, s.margin, s.limiting_check,
    sizing.joined([t.name FOR t IN s.troubles IF t.is_unmade], ', ') AS unchecked,
    nullif(ltrim(sizing.joined(list_sort(list_distinct(string_split(s.warned, ', '))), ', '), ', '),
        '') AS warned,
    nullif(ltrim(concat_ws('; ', s.about.notes, s.motor_note, sizing.joined([
        each.text FOR each IN s.advice IF list_contains(s.about.occasions, each.occasion)
            OR s.bolts_slip AND each.occasion = 'bolts_slip'
    ], '; ')), '; '), '') AS notes,
    s.reason = '' AS passes, nullif(s.reason, '') AS reason, s.about.service_factor,
    s.about.mean_rpm AS mean_input_rpm, s.about.actual_ratio, s.form, s.gear_type,
    s.about.procedure, s.catalog_id, s.reducer_id,
    replace(s.order_code, '<adapter>', coalesce(s.adapter_code, '<adapter>')) AS order_code,
    s.mass_kg, s.mass_variant, s.backlash_arcmin,
    CASE WHEN s.about.is_turned THEN 'same' ELSE s.rotation END AS rotation,
    sizing.joined([t.text FOR t IN s.troubles IF t.gap > 0], '; ') AS unchecked_duty
FROM offered AS s
WHERE s.reason = '' OR include_failing
ORDER BY rank;

COMMENT ON MACRO TABLE select_reducers IS
    'The reducers that pass their maker''s procedure: checked first, closest ratio, smallest size.';
