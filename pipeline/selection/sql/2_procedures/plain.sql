-- For a catalog that names no procedure: the shared checks of the largest torque, speed and shaft
-- loads against the printed limits, and any thermal rating.
INSERT INTO sizing.procedures BY NAME
SELECT 'plain' AS procedure, true AS extends_rating, ['torque', 'service_factor'] AS replaces;

CREATE TABLE sizing.plain_figures AS
SELECT
    sheet_id,
    max(value) FILTER (name = 'thermal_power_kw') AS thermal_power_kw,
    max(value) FILTER (name = 'thermal_torque_nm') AS thermal_torque_nm
FROM sheet_keys LEFT JOIN figures USING (sheet_id)
GROUP BY sheet_id;

CREATE MACRO sizing.plain(loading) AS TABLE
WITH derived AS (
    SELECT
        *,
        -- Some series are rated by their input power alone.
        allowed_torque_nm IS NULL AND input_kw + allowed_power_kw IS NOT NULL AS by_power,
        design_torque_nm * top_rpm / actual_ratio * pi() / 30000 AS output_kw
    FROM query_table(loading) LEFT JOIN sizing.plain_figures USING (sheet_id)
    WHERE procedure = 'plain'
)
SELECT sheet_id, [
    sizing.test('torque', NOT by_power, design_torque_nm, allowed_torque_nm, caveat := unrated),
    sizing.test('input_power', by_power, service_factor * input_kw, allowed_power_kw),
    sizing.test(
        'service_factor', given_service_factor IS NULL AND (shock <> 'uniform' OR hours > 10),
        NULL, NULL, caveat := 'the procedure has none for this duty; give service_factor'),
    sizing.test(
        'thermal_power', thermal_power_kw IS NOT NULL,
        coalesce(service_factor * input_kw, output_kw / efficiency, output_kw), thermal_power_kw,
        caveat := CASE WHEN coalesce(input_kw, efficiency) IS NULL
            THEN 'the catalog gives no efficiency; give input_kw' END),
    sizing.test(
        'thermal_torque', thermal_torque_nm IS NOT NULL, design_torque_nm, thermal_torque_nm)
] AS checks, NULL AS shaft_checks,
    'no maker''s procedure is known: only the printed limits were checked' AS notes
FROM derived;
