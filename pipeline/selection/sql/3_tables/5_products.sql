-- What there is to say of each reducer besides its limits: a row for each mounting form, and one
-- with no form for a query that names none.
CREATE TABLE sizing.products AS
WITH offered AS (
    SELECT reducer_id, form FROM mounting_forms UNION ALL SELECT reducer_id, NULL FROM reducers
), weighed AS (
    -- Of a form's masses, with different adapters or bases, the heaviest.
    SELECT
        s.reducer_id, s.form, s.upper_value AS mass_kg,
        nullif(concat_ws(', ', s.form, s.code, s.condition), '') AS mass_variant,
        min({page: f.page, line: f.line, col: f.col}) OVER (PARTITION BY s.reducer_id, s.form)
            AS place
    FROM statements AS s JOIN facts AS f USING (fact_id)
    WHERE s.name = 'mass_kg'
    QUALIFY row_number() OVER (
        PARTITION BY s.reducer_id, s.form
        ORDER BY s.vagueness, s.upper_value DESC NULLS FIRST, s.code, s.condition
    ) = 1
), usual AS (
    -- Where the forms have limits of their own, the weakest; else the first that is listed.
    SELECT DISTINCT ON (w.reducer_id) w.*
    FROM weighed AS w JOIN sizing.sheets AS s ON s.reducer_id = w.reducer_id AND s.form_order = 1
    ORDER BY w.reducer_id, w.form IS DISTINCT FROM s.form, w.place, w.form
), noted AS (
    SELECT
        reducer_id,
        first(upper_value ORDER BY vagueness, upper_value DESC NULLS FIRST)
            FILTER (name = 'backlash_arcmin') AS backlash_arcmin,
        max(upper_value) FILTER (name = 'lost_motion_arcmin') AS lost_motion_arcmin,
        first(CASE
            WHEN regexp_matches(text, '(?i)rev|oppos|counter|gegen|逆|反') THEN 'opposite'
            WHEN regexp_matches(text, '(?i)fwd|forward|same|gleich|同') THEN 'same'
        END ORDER BY vagueness, text) FILTER (name = 'rotation') AS rotation
    FROM statements
    WHERE name IN ('backlash_arcmin', 'lost_motion_arcmin', 'rotation')
    GROUP BY reducer_id
), numbered AS (
    -- The printed order numbers: under their own form, and all of them under none.
    SELECT DISTINCT ON (reducer_id, its_form)
        reducer_id, its_form AS form,
        string_agg(DISTINCT text, ' or ' ORDER BY text) AS printed_code
    FROM (
        SELECT reducer_id, vagueness, text, unnest([form, NULL]) AS its_form
        FROM statements
        WHERE name = 'order_code' AND text IS NOT NULL
    )
    GROUP BY reducer_id, its_form, vagueness
    ORDER BY reducer_id, its_form, vagueness
), described AS (
    SELECT
        r.reducer_id, r.catalog_id, r.maker, r.gear_type, r.series, r.size, r.ratio,
        e.order_code_pattern, n.lost_motion_arcmin,
        coalesce(n.backlash_arcmin, r.backlash_arcmin) AS backlash_arcmin,
        coalesce(
            n.rotation,
            -- A maker's table merges the cell over the next ratios. A list leaves it empty.
            CASE WHEN s.procedure <> 'plain' THEN last_value(n.rotation IGNORE NULLS) OVER (
                PARTITION BY r.catalog_id, r.series, r.size ORDER BY r.ratio
            ) END,
            e.rotation,
            CASE WHEN s.has_two_ratios THEN 'opposite'
                WHEN r.gear_type = 'worm' THEN 'right_angle' END
        ) AS rotation
    FROM reducers AS r
    JOIN sizing.sheets AS s ON s.reducer_id = r.reducer_id AND s.form_order = 1
    LEFT JOIN series AS e ON e.catalog_id = r.catalog_id AND e.series = r.series
    LEFT JOIN noted AS n ON n.reducer_id = r.reducer_id
), advised AS (
    SELECT o.reducer_id, o.form, list({occasion: occasion, text: text} ORDER BY place) AS advice
    FROM offered AS o
    JOIN reducers AS r USING (reducer_id)
    JOIN series_advice AS a USING (catalog_id, series)
    WHERE coalesce(list_contains(string_split(a.sizes, '; '), r.size), true)
        AND coalesce(list_contains(string_split(a.forms, '; '), o.form), true)
    GROUP BY o.reducer_id, o.form
)
SELECT
    d.* EXCLUDE (order_code_pattern, lost_motion_arcmin), o.form,
    coalesce(lower(o.form), '') AS form_key,
    CASE WHEN d.backlash_arcmin = 0 AND d.lost_motion_arcmin > 0 THEN list_append(a.advice, {
        occasion: 'always', text: 'no backlash, but some lost motion: see its characteristics'
    }) ELSE a.advice END AS advice,
    CASE WHEN o.form IS NULL THEN u.mass_kg ELSE coalesce(w.mass_kg, any_form.mass_kg) END
        AS mass_kg,
    CASE WHEN o.form IS NULL THEN u.mass_variant
        ELSE coalesce(w.mass_variant, any_form.mass_variant) END AS mass_variant,
    coalesce(own.printed_code, common.printed_code, d.order_code_pattern
        .replace('{size}', d.size)
        .replace('{ratio}', printf('%g', d.ratio))
        .replace('{adapter}', '<adapter>')
        .regexp_replace('\{rotation:(\w*)/(\w*)\}',
            CASE d.rotation WHEN 'opposite' THEN '\1' WHEN 'same' THEN '\2' ELSE '<\1|\2>' END, 'g')
        .regexp_replace('\{(form[12]?)\}', '{\1:<form>}', 'g')
        .regexp_replace('\{form:([^}]*)\}', coalesce(o.form.replace('\', ''), '\1'), 'g')
        .regexp_replace('\{form1:([^}]*)\}', coalesce(nullif(
            regexp_extract(o.form, '^\w+'), ''), '\1'), 'g')
        .regexp_replace('\{form2:([^}]*)\}', coalesce(nullif(
            regexp_extract(o.form, '-(\w+)', 1), ''), '\1'), 'g')
    ) AS order_code
FROM offered AS o
JOIN described AS d ON d.reducer_id = o.reducer_id
LEFT JOIN usual AS u ON u.reducer_id = o.reducer_id
LEFT JOIN weighed AS w ON w.reducer_id = o.reducer_id AND w.form = o.form
LEFT JOIN weighed AS any_form ON any_form.reducer_id = o.reducer_id AND any_form.form IS NULL
LEFT JOIN numbered AS own ON own.reducer_id = o.reducer_id AND own.form = o.form
LEFT JOIN numbered AS common ON common.reducer_id = o.reducer_id AND common.form IS NULL
LEFT JOIN advised AS a ON a.reducer_id = o.reducer_id AND a.form IS NOT DISTINCT FROM o.form
ORDER BY d.ratio, d.reducer_id, o.form;

COMMENT ON TABLE sizing.products IS
    'Private to select_reducers: each reducer''s order code, mass, backlash, rotation and advice.';
