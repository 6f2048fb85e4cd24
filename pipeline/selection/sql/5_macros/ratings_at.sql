-- Every reducer at one input speed, by its maker's rule, so that makers can be compared.
CREATE MACRO ratings_at(n1_rpm) AS TABLE
WITH asked AS (
    SELECT CASE WHEN try_cast(n1_rpm AS DOUBLE) BETWEEN 1e-6 AND 1e12 THEN round(n1_rpm::DOUBLE, 6)
        ELSE error('n1_rpm must be a finite number above 0') END AS input_rpm
), rated AS (
    SELECT
        *,
        coalesce(CASE
            WHEN input_rpm > max_input_rpm THEN 'above its highest input speed'
            WHEN input_rpm > mean_limit_rpm AND top_rated_rpm IS NULL
                THEN 'above its highest mean input speed'
        END, unrated) AS refusal
    FROM asked, sizing.sheets JOIN sizing.spans USING (reducer_id)
    WHERE form_order = 1 AND input_rpm BETWEEN from_rpm AND to_rpm
)
SELECT
    p.reducer_id, p.catalog_id, p.maker, p.gear_type, p.series, p.size, p.ratio,
    geared_ratio AS actual_ratio, input_rpm, input_rpm / geared_ratio AS output_rpm,
    CASE WHEN refusal IS NULL THEN
        sizing.span_torque(base_torque_nm, base_rpm, falloff, cap_torque_nm, input_rpm)
        -- Faster than its rated speed, a gear keeps its rated life only at less torque.
        * least(1, pow(rated_input_rpm / input_rpm, 1 / life_exponent))
    END AS allowed_torque_nm,
    rated_life_h, rating_basis, peak_torque_nm,
    p.order_code, p.mass_kg, p.mass_variant, p.backlash_arcmin, p.rotation,
    coalesce(refusal, nullif(concat_ws('; ',
        span_note,
        CASE WHEN input_rpm > mean_limit_rpm THEN 'intermittent duty only at this input speed' END
    ), '')) AS notes,
    nullif(trim(concat_ws(', ', sheet_warned, span_warned), ', '), '') AS warned,
    nullif(trim(concat_ws(', ', sheet_withheld, span_withheld), ', '), '') AS withheld
FROM rated JOIN sizing.products AS p ON p.reducer_id = rated.reducer_id AND p.form IS NULL
ORDER BY p.reducer_id;

COMMENT ON MACRO TABLE ratings_at IS
    'Each reducer''s allowed torque at any input speed by its maker''s rule, with its rated life.';
