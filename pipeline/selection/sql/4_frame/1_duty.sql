-- Step 1: the caller's arguments, typed and checked, as one row. Nonsense raises an error.
-- A steady load becomes a cycle of one segment, so later steps know only cycles.
-- `arguments` is a struct of all that select_reducers and explain_reducer take.
CREATE MACRO sizing.duty(arguments) AS TABLE
WITH given AS (
    -- Through JSON each argument gets its type, and can be checked by name.
    SELECT named, unnest(from_json(named, '{
        "n1_rpm": "DOUBLE", "n2_rpm": "DOUBLE", "torque_nm": "DOUBLE", "hours": "DOUBLE",
        "shock": "VARCHAR", "starts_per_hour": "DOUBLE", "service_factor": "DOUBLE",
        "ratio_tolerance": "DOUBLE", "input_kw": "DOUBLE", "cycle": "VARCHAR",
        "peak_torque_nm": "DOUBLE", "emergency_torque_nm": "DOUBLE", "emergency_stops": "DOUBLE",
        "life_h": "DOUBLE", "ambient_c": "DOUBLE", "max_oil_c": "DOUBLE",
        "allowed_ed_percent": "DOUBLE", "allowed_run_min": "DOUBLE", "radial_n": "DOUBLE",
        "thrust_n": "DOUBLE", "pitch_radius_mm": "DOUBLE", "coupling": "VARCHAR",
        "shaft_shock": "VARCHAR", "load_offset_mm": "DOUBLE", "load_distance_mm": "DOUBLE",
        "position_factor": "DOUBLE", "thrust_offset_mm": "DOUBLE", "thrust_toward": "VARCHAR",
        "form": "VARCHAR", "series": "VARCHAR", "reducer": "VARCHAR", "motor": "VARCHAR",
        "torque_limited": "BOOLEAN", "fixed_member": "VARCHAR"
    }'))
    FROM (SELECT to_json(arguments) AS named)
), segmented AS (
    SELECT
        *,
        CASE WHEN cycle IS NULL
            -- Sized by power, the torque differs by reducer: it is scaled from 1 in the next step.
            THEN [{
                seconds: 1, rpm: n1_rpm, torque: coalesce(torque_nm, 1),
                radial: coalesce(radial_n, 0), thrust: coalesce(thrust_n, 0)
            }]
            -- A list of structs or JSON text, with its fields in any order and some left out.
            ELSE [{
                seconds: s.seconds, rpm: abs(s.input_rpm), torque: abs(s.torque_nm),
                radial: abs(try_cast(coalesce(s.radial_n, radial_n::VARCHAR, '0') AS DOUBLE)),
                thrust: abs(try_cast(coalesce(s.thrust_n, thrust_n::VARCHAR, '0') AS DOUBLE))
            } FOR s IN from_json(CASE WHEN json_valid(cycle) THEN cycle END, '[{
                "seconds": "DOUBLE", "input_rpm": "DOUBLE", "torque_nm": "DOUBLE",
                "radial_n": "VARCHAR", "thrust_n": "VARCHAR"
            }]')]
        END AS segments
    FROM given
), summed AS (
    SELECT
        *,
        list_sum([s.seconds FOR s IN segments]) AS period_s,
        list_sum([s.seconds * sign(s.rpm) FOR s IN segments]) AS running_s,
        list_sum([s.seconds * s.rpm FOR s IN segments]) AS rpm_seconds,
        list_sum([1 - sign(s.rpm) FOR s IN segments]) AS rests,
        list_max([s.rpm FOR s IN segments]) AS top_rpm,
        list_max([s.torque FOR s IN segments]) AS top_torque,
        list_max([s.radial FOR s IN segments]) AS top_radial,
        list_max([s.thrust FOR s IN segments]) AS top_thrust,
        list_position([
            (s.seconds > 0 AND s.seconds + s.rpm + s.torque + s.radial + s.thrust < 1e13) IS TRUE
            FOR s IN segments
        ], false) AS bad_segment
    FROM segmented
), judged AS (
    SELECT *, coalesce(
        -- NaN sorts above every number, so an upper bound refuses it too.
        ([
            b.name || ' must be ' || b.wanted || ', not ' || (named ->> b.name)
            FOR b IN known.bounds IF (named ->> b.name) IS NOT NULL
                AND (try_cast(named ->> b.name AS DOUBLE) BETWEEN b.low AND b.high) IS NOT TRUE
        ])[1],
        ([
            c.name || ' must be one of ' || c.wanted || ', not ' || (named ->> c.name)
            FOR c IN known.choices IF NOT list_contains(c.words, lower(named ->> c.name))
        ])[1],
        CASE
            WHEN n1_rpm + n2_rpm IS NULL THEN 'n1_rpm and n2_rpm are both needed'
            WHEN (torque_nm IS NULL)::INT + (input_kw IS NULL)::INT + (cycle IS NULL)::INT <> 2
                THEN 'give the load in exactly one way: torque_nm, input_kw or cycle'
            WHEN n2_rpm > n1_rpm THEN 'n2_rpm is above n1_rpm, but a reducer lowers the speed'
            WHEN bad_segment > 0 THEN 'segment ' || bad_segment || ' of cycle needs '
                || 'seconds above 0, and numbers for its speed, torque and any shaft loads'
            WHEN coalesce(rpm_seconds, 0) = 0 OR top_torque = 0
                THEN 'cycle must be a list of segments, with some speed and some torque'
            WHEN NOT list_has_all(
                ['seconds', 'input_rpm', 'torque_nm', 'radial_n', 'thrust_n'],
                -- json_keys with a wildcard path would crash DuckDB 1.x.
                flatten([json_keys(s) FOR s IN from_json(cycle, '["JSON"]')])
            ) THEN 'the fields of cycle are seconds, input_rpm, torque_nm, radial_n and thrust_n'
            WHEN pitch_radius_mm > 0 AND top_radial > 0
                THEN 'give radial_n or pitch_radius_mm, not both'
            WHEN pitch_radius_mm > 0 AND coupling IS NULL
                THEN 'pitch_radius_mm needs coupling, such as chain, gear or v_belt'
            WHEN NOT list_contains(known.series_keys, lower(series))
                THEN 'there is no series ''' || series || '''; there are ' || known.series_names
            WHEN NOT list_contains(known.form_keys, lower(form))
                THEN 'there is no form ''' || form || '''; there are ' || known.form_names
            WHEN NOT list_contains(known.reducer_keys, reducer)
                THEN 'there is no reducer ''' || reducer || '''; name one as series/size/ratio'
            WHEN NOT list_contains(known.motor_keys, motor_key(motor))
                THEN 'there is no motor ''' || motor || '''; servo_matches lists them'
        END
    ) AS problem
    FROM summed, sizing.domains AS known
)
SELECT
    -- Every query needs the ratio, so no optimiser can skip the error.
    CASE WHEN problem IS NULL THEN n1_rpm / n2_rpm ELSE error(problem) END AS wanted_ratio,
    n1_rpm, input_kw, top_torque, top_radial, top_thrust AS thrust_n, rests > 0 AS has_rests,
    torque_limited, coalesce(lower(fixed_member) IN ('flex_gear', 'flexspline'), false)
        AS is_flex_fixed,
    coalesce(ratio_tolerance, 0.1) AS ratio_tolerance,
    coalesce(hours, 10) AS hours,
    lower(coalesce(shock, 'uniform')) AS shock,
    lower(coalesce(shaft_shock, shock, 'uniform')) AS shaft_shock,
    lower(coalesce(coupling, 'direct')) AS coupling,
    -- Each segment's share of the revolutions, and of the largest loads: no power can overflow.
    -- A sprocket or pulley turns the torque into the radial load.
    [{
        weight: s.seconds * s.rpm / rpm_seconds,
        torque: s.torque / top_torque,
        radial: CASE WHEN pitch_radius_mm > 0 THEN s.torque / top_torque
            ELSE s.radial / nullif(top_radial, 0) END,
        thrust: s.thrust / nullif(top_thrust, 0)
    } FOR s IN segments] AS segments,
    -- Rounded, so that a mean which is a tabulated speed is found in the table.
    round(greatest(top_rpm, n1_rpm), 6) AS top_rpm,
    round(rpm_seconds / running_s, 6) AS running_rpm,
    round(rpm_seconds / period_s, 6) AS overall_rpm,
    100 * running_s / period_s AS ed_percent,
    coalesce(starts_per_hour, rests * 3600 / period_s) AS starts_per_hour,
    CASE WHEN rests > 0 THEN running_s / 60 ELSE coalesce(hours, 10) * 60 END AS run_min,
    service_factor AS given_service_factor, peak_torque_nm AS given_peak_nm,
    emergency_torque_nm AS given_emergency_nm, emergency_stops, life_h, ambient_c, max_oil_c,
    allowed_ed_percent, allowed_run_min, pitch_radius_mm, load_offset_mm, load_distance_mm,
    position_factor, coalesce(thrust_offset_mm, 0) AS thrust_offset_mm,
    lower(thrust_toward) AS thrust_toward,
    [
        'always', CASE WHEN rests > 0 THEN 'intermittent' ELSE 'continuous' END,
        CASE WHEN hours <= 2 THEN 'intermittent' END,
        CASE WHEN emergency_torque_nm > 0 THEN 'emergency' END,
        CASE WHEN coalesce(pitch_radius_mm, top_radial) + top_thrust > 0 THEN 'shaft_load' END,
        CASE WHEN input_kw > 0 THEN 'by_power' END
    ] AS occasions,
    lower(series) AS wanted_series, lower(form) AS wanted_form, reducer AS wanted_reducer,
    '|' || lower(form) || '|' AS form_key
FROM judged;
