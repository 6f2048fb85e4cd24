-- What the catalog allows each reducer at any input speed. The spans of a reducer cover all speeds
-- and do not overlap: one for each tabulated speed, two for each gap, and those outside the table.
-- Between two tabulated speeds the maker's rule holds, else the lower figure. Outside the table
-- nothing is rated, unless the profile records that the catalog allows it, or the procedure
-- extends its ratings.

-- A span's torque at a speed within it.
CREATE MACRO sizing.span_torque(base_torque_nm, base_rpm, falloff, cap_torque_nm, rpm) AS
    least(cap_torque_nm, base_torque_nm * pow(base_rpm / rpm, falloff));

-- Unlike least(), this is unknown when either figure is.
CREATE MACRO sizing.lower_of(a, b) AS CASE WHEN a <= b THEN a WHEN b < a THEN b END;

CREATE TABLE sizing.spans AS
WITH sheet AS (
    SELECT * FROM sizing.sheets WHERE form_order = 1
), points AS (
    SELECT
        reducer_id, input_rpm AS rpm,
        lag(input_rpm) OVER by_speed AS previous_rpm,
        lead(input_rpm) OVER by_speed AS next_rpm,
        -- Speeds are looked up to six decimals, so this keeps a gap clear of its ends.
        1e-7 AS step, speed_exponent, reach_rpm,
        rated_below_table = 1 OR extends_rating AS holds_below
    FROM ratings JOIN sheet USING (reducer_id)
    WINDOW by_speed AS (PARTITION BY reducer_id ORDER BY input_rpm)
), cut AS (
    -- Each span, with the tabulated speeds on either side and the one its torque starts from.
    SELECT reducer_id, unnest([
        {from_rpm: rpm, to_rpm: rpm, lo: rpm, hi: rpm, base: NULL, falloff: 0},
        {from_rpm: rpm + step, to_rpm: (rpm + next_rpm) / 2 - step,
            lo: rpm, hi: next_rpm, base: rpm, falloff: speed_exponent},
        {from_rpm: (rpm + next_rpm) / 2, to_rpm: next_rpm - step,
            lo: rpm, hi: next_rpm, base: next_rpm, falloff: speed_exponent},
        CASE WHEN previous_rpm IS NULL THEN {from_rpm: 0, to_rpm: rpm - step,
            lo: CASE WHEN holds_below THEN rpm END, hi: rpm, base: NULL, falloff: 0} END,
        CASE WHEN next_rpm IS NULL THEN {from_rpm: rpm + step, to_rpm: reach_rpm,
            lo: rpm, hi: rpm, base: rpm, falloff: 1} END,
        CASE WHEN next_rpm IS NULL THEN {from_rpm: reach_rpm + step, to_rpm: 1e99,
            lo: rpm, hi: NULL, base: NULL, falloff: 0} END
    ], recursive := true)
    FROM points
    UNION ALL
    -- A single rated torque holds at any speed, or else up to its own and at constant power above.
    SELECT reducer_id, unnest([
        {from_rpm: 0, to_rpm: coalesce(knee, 1e99), lo: NULL, hi: NULL, base: NULL, falloff: 0},
        {from_rpm: knee + 1e-7, to_rpm: 1e99, lo: NULL, hi: NULL, base: knee, falloff: 1}
    ], recursive := true)
    FROM (SELECT *, CASE WHEN extends_rating THEN round(rated_input_rpm, 6) END AS knee FROM sheet)
    WHERE top_rated_rpm IS NULL
), rated AS (
    SELECT
        c.reducer_id, c.from_rpm, c.to_rpm, s.catalog_id, s.series, s.ratio, s.size_number,
        c.base IS NOT NULL AND c.lo IS NOT DISTINCT FROM c.hi AS is_above,
        -- The maker's rule starts from the nearer speed, and is for torque that falls with speed.
        c.falloff > 0 AND (lo.output_torque_nm > hi.output_torque_nm OR is_above) AS by_rule,
        c.base, c.falloff,
        CASE WHEN c.lo IS NULL THEN s.rated_torque_nm ELSE lo.output_torque_nm END AS slower_torque,
        CASE WHEN c.base = c.hi THEN hi.output_torque_nm ELSE slower_torque END AS base_torque,
        CASE WHEN s.top_rated_rpm IS NULL THEN s.rated_torque_nm
            ELSE sizing.lower_of(lo.output_torque_nm, hi.output_torque_nm) END AS lower_torque,
        -- Below the table it is the torque that holds, not the power.
        CASE WHEN c.from_rpm > 0 THEN sizing.lower_of(lo.input_power_kw, hi.input_power_kw) END
            AS allowed_power_kw,
        sizing.lower_of(lo.efficiency, hi.efficiency) AS efficiency,
        -- A power gives the most torque at the higher efficiency; with none printed, at no loss.
        coalesce(-sizing.lower_of(-lo.efficiency, -hi.efficiency), 1) AS best_efficiency,
        CASE WHEN NOT is_above THEN sizing.lower_of(lo.radial_load_n, hi.radial_load_n) END
            AS span_radial_n,
        CASE WHEN NOT is_above THEN sizing.lower_of(lo.thrust_load_n, hi.thrust_load_n) END
            AS span_thrust_n,
        CASE
            WHEN coalesce(s.top_rated_rpm, s.rated_torque_nm) IS NULL THEN 'it has no rated torque'
            WHEN s.top_rated_rpm IS NULL OR c.lo + c.hi IS NOT NULL THEN NULL
            WHEN c.hi IS NULL AND s.forced_cooling_rpm > c.lo
                THEN 'not rated above its table, where it needs forced cooling'
            ELSE 'not rated at this speed'
        END AS unrated,
        CASE
            WHEN unrated IS NOT NULL THEN NULL
            WHEN is_above AND c.lo IS NULL THEN 'above its rated speed: held to its rated power'
            WHEN is_above THEN 'above the table: held to the input power of its top speed'
            WHEN s.extends_rating AND coalesce(s.top_rated_rpm, s.rated_input_rpm) IS NULL
                THEN 'the catalog names no speed for its rated torque'
            WHEN s.extends_rating AND c.from_rpm = 0 AND c.hi IS NOT NULL
                THEN 'below the table: held to the torque of its lowest speed'
        END AS span_note,
        concat_ws(', ', lo.warned, hi.warned) AS span_warned,
        concat_ws(', ', lo.withheld, hi.withheld) AS span_withheld
    FROM cut AS c
    JOIN sheet AS s ON s.reducer_id = c.reducer_id
    LEFT JOIN ratings AS lo ON lo.reducer_id = c.reducer_id AND lo.input_rpm = c.lo
    LEFT JOIN ratings AS hi ON hi.reducer_id = c.reducer_id AND hi.input_rpm = c.hi
    WHERE c.from_rpm <= c.to_rpm
), stepped AS (
    -- Makers' size numbers do not compare, so torque stands for size. Taking the most so far keeps
    -- a series in the order of its own sizes. After a fall by a sixth, its numbers start anew.
    SELECT *, (lag(lower_torque IGNORE NULLS) OVER by_size > 1.2 * lower_torque)::INT AS falls
    FROM rated
    WINDOW by_size AS (
        PARTITION BY catalog_id, series, ratio, from_rpm ORDER BY size_number, lower_torque
    )
), ranged AS (
    SELECT *, coalesce(sum(falls) OVER (
        PARTITION BY catalog_id, series, ratio, from_rpm ORDER BY size_number, lower_torque
    ), 0) AS size_range
    FROM stepped
)
SELECT
    reducer_id, from_rpm, to_rpm,
    CASE WHEN by_rule THEN base_torque ELSE lower_torque END AS base_torque_nm,
    CASE WHEN by_rule THEN slower_torque ELSE lower_torque END AS cap_torque_nm,
    CASE WHEN by_rule THEN base ELSE 1 END AS base_rpm,
    CASE WHEN by_rule THEN falloff ELSE 0 END AS falloff,
    allowed_power_kw, efficiency, best_efficiency, span_radial_n, span_thrust_n,
    unrated, span_note, span_warned, span_withheld,
    max(lower_torque) OVER (
        PARTITION BY catalog_id, series, ratio, from_rpm, size_range
        ORDER BY size_number, lower_torque
    ) AS bulk
FROM ranged
ORDER BY ratio, reducer_id, from_rpm;

COMMENT ON TABLE sizing.spans IS
    'Private to select_reducers: what each reducer is allowed over each span of input speed.';

DROP MACRO sizing.lower_of;
