-- What the catalog allows each reducer at any input speed. The spans of a reducer cover all speeds
-- and do not overlap: one for each tabulated speed, two for each gap, and those outside the table.
-- Between two tabulated speeds the maker's rule holds, else the lower figure. Outside the table
-- nothing is rated, unless the profile records that the catalog allows it.
-- Its torque is base_torque_nm × (base_rpm / speed) ^ falloff, and at most cap_torque_nm.

-- Unlike least(), this is unknown when either figure is.
CREATE MACRO sizing.lower_of(a, b) AS CASE WHEN a <= b THEN a WHEN b < a THEN b END;

CREATE TABLE sizing.spans AS
WITH sheet AS (
    SELECT * FROM sizing.sheets WHERE is_weakest_form
), points AS (
    SELECT
        reducer_id, input_rpm AS rpm,
        lag(input_rpm) OVER by_speed AS previous_rpm,
        lead(input_rpm) OVER by_speed AS next_rpm,
        -- Speeds are looked up to six decimals, so this keeps a gap clear of its ends.
        1e-7 AS step, rated_below_table, speed_exponent,
        greatest(input_rpm, constant_power_up_to_rpm) AS reach_rpm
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
            lo: CASE WHEN rated_below_table = 1 THEN rpm END, hi: rpm, base: NULL, falloff: 0} END,
        CASE WHEN next_rpm IS NULL THEN {from_rpm: rpm + step, to_rpm: reach_rpm,
            lo: rpm, hi: rpm, base: rpm, falloff: 1} END,
        CASE WHEN next_rpm IS NULL THEN {from_rpm: reach_rpm + step, to_rpm: 1e99,
            lo: rpm, hi: NULL, base: NULL, falloff: 0} END
    ], recursive := true)
    FROM points
    UNION ALL
    SELECT reducer_id, 0, 1e99, NULL, NULL, NULL, 0 FROM sheet WHERE top_rated_rpm IS NULL
), rated AS (
    SELECT
        c.reducer_id, c.from_rpm, c.to_rpm, s.catalog_id, s.series, s.ratio, s.size_number,
        -- The maker's rule starts from the nearer speed, and is for torque that falls with speed.
        c.falloff > 0 AND (lo.output_torque_nm > hi.output_torque_nm OR c.lo = c.hi) AS by_rule,
        c.base, c.falloff, lo.output_torque_nm AS slower_torque,
        CASE WHEN c.base = c.lo THEN lo.output_torque_nm ELSE hi.output_torque_nm END
            AS base_torque,
        CASE WHEN s.top_rated_rpm IS NULL THEN s.rated_torque_nm
            ELSE sizing.lower_of(lo.output_torque_nm, hi.output_torque_nm) END AS lower_torque,
        sizing.lower_of(lo.input_power_kw, hi.input_power_kw) AS allowed_power_kw,
        sizing.lower_of(lo.efficiency, hi.efficiency) AS efficiency,
        -- A power gives the most torque at the higher efficiency; with none printed, at no loss.
        coalesce(-sizing.lower_of(-lo.efficiency, -hi.efficiency), 1) AS best_efficiency,
        sizing.lower_of(lo.radial_load_n, hi.radial_load_n) AS span_radial_n,
        sizing.lower_of(lo.thrust_load_n, hi.thrust_load_n) AS span_thrust_n,
        CASE
            WHEN s.top_rated_rpm IS NULL OR c.lo + c.hi IS NOT NULL THEN NULL
            WHEN c.hi IS NULL AND s.forced_cooling_rpm > c.lo
                THEN 'not rated above its table, where it needs forced cooling'
            ELSE 'not rated at this speed'
        END AS unrated,
        CASE
            WHEN c.from_rpm > s.top_rated_rpm AND c.hi IS NOT NULL
                THEN 'above the table: held to the input power of its top speed'
        END AS span_note,
        concat_ws(', ', lo.warned, hi.warned) AS span_warned,
        concat_ws(', ', lo.withheld, hi.withheld) AS span_withheld
    FROM cut AS c
    JOIN sheet AS s ON s.reducer_id = c.reducer_id
    LEFT JOIN ratings AS lo ON lo.reducer_id = c.reducer_id AND lo.input_rpm = c.lo
    LEFT JOIN ratings AS hi ON hi.reducer_id = c.reducer_id AND hi.input_rpm = c.hi
    WHERE c.from_rpm <= c.to_rpm
)
SELECT
    reducer_id, from_rpm, to_rpm,
    CASE WHEN by_rule THEN base_torque ELSE lower_torque END AS base_torque_nm,
    CASE WHEN by_rule THEN slower_torque ELSE lower_torque END AS cap_torque_nm,
    CASE WHEN by_rule THEN base ELSE 1 END AS base_rpm,
    CASE WHEN by_rule THEN falloff ELSE 0 END AS falloff,
    allowed_power_kw, efficiency, best_efficiency, span_radial_n, span_thrust_n,
    unrated, span_note, span_warned, span_withheld,
    -- Makers' size numbers do not compare, so torque stands for size. Taking the most so far keeps
    -- a series in the order of its own sizes. After a fall by a sixth, its numbers start anew.
    list_max(list_filter(
        list(lower_torque) OVER (
            PARTITION BY catalog_id, series, ratio, from_rpm ORDER BY size_number, lower_torque
        ),
        lambda before: before <= 1.2 * coalesce(lower_torque, before)
    )) AS bulk
FROM rated
ORDER BY ratio, reducer_id, from_rpm;

COMMENT ON TABLE sizing.spans IS
    'Private to select_reducers: what each reducer is allowed over each span of input speed.';

DROP MACRO sizing.lower_of;
