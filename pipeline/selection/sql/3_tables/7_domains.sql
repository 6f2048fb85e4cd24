-- What each argument may be, as one row. A misspelt name is then an error and not an empty answer;
-- and as data, the rules cost a query almost nothing to plan.
CREATE TABLE sizing.domains AS
WITH bounds AS (
    SELECT unnest(names) AS name, low::DOUBLE AS low, high::DOUBLE AS high, wanted
    FROM (VALUES
        ([
            'n1_rpm', 'n2_rpm', 'torque_nm', 'input_kw', 'service_factor', 'peak_torque_nm',
            'emergency_torque_nm', 'life_h', 'allowed_run_min', 'pitch_radius_mm',
            'position_factor', 'max_mass_kg'
        ], 1e-9, 1e12, 'a finite number above 0'),
        ([
            'ratio_tolerance', 'starts_per_hour', 'emergency_stops', 'radial_n', 'thrust_n',
            'load_distance_mm', 'thrust_offset_mm', 'max_backlash_arcmin'
        ], 0, 1e12, 'a finite number of 0 or more'),
        (['load_offset_mm'], -1e12, 1e12, 'a finite number'),
        (['hours'], 1e-9, 24, 'above 0 and at most 24 a day'),
        (['allowed_ed_percent'], 1e-9, 100, 'above 0 and at most 100'),
        (['ambient_c', 'max_oil_c'], -273, 1000, 'a temperature in °C')
    ) AS ranges (names, low, high, wanted)
), worded AS (
    SELECT unnest(names) AS name, words, array_to_string(words, ', ') AS wanted
    FROM (
        SELECT
            CASE argument WHEN 'shock' THEN ['shock', 'shaft_shock'] ELSE [argument] END AS names,
            list(choice ORDER BY place) AS words
        FROM sizing.choices
        GROUP BY argument
        UNION ALL
        FROM (VALUES
            (['thrust_toward'], ['motor', 'output']),
            (['torque_limited'], ['true', 'false']),
            (['fixed_member'], ['internal_gear', 'circular_spline', 'flex_gear', 'flexspline']),
            (['order_by'], ['size', 'mass', 'backlash'])
        )
    ) AS listed
)
SELECT
    (SELECT list(bounds ORDER BY name) FROM bounds) AS bounds,
    (SELECT list(worded ORDER BY name) FROM worded) AS choices,
    coalesce(list_sort(list(DISTINCT lower(series))), []) AS series_keys,
    coalesce(string_agg(DISTINCT series, ', ' ORDER BY series), 'none') AS series_names,
    (
        SELECT coalesce(list_sort(list(DISTINCT lower(form))), [])
        FROM (SELECT form FROM facts WHERE form IS NOT NULL UNION SELECT form FROM mounting_forms)
    ) AS form_keys,
    (SELECT coalesce(string_agg(DISTINCT form, ', ' ORDER BY form), 'none') FROM mounting_forms)
        AS form_names,
    (SELECT coalesce(list_sort(list(DISTINCT key)), []) FROM sizing.adapters) AS motor_keys,
    coalesce(list_sort(list(DISTINCT reducer_id) || list(DISTINCT short_id)), []) AS reducer_keys
FROM sizing.sheets;

COMMENT ON TABLE sizing.domains IS 'Private to select_reducers: the values its arguments may take.';

DROP VIEW sizing.choices;
