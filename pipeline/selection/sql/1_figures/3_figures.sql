-- A sheet is a reducer in one mounting form that has limits of its own. The sheet with no form
-- stands for all the other forms.
CREATE TEMP TABLE sheet_keys AS
WITH limited AS (
    SELECT DISTINCT reducer_id, form FROM statements
    WHERE sizing.is_shaft_limit(name) OR name = 'transmittable_torque_nm'
), grouped AS (
    SELECT r.reducer_id, l.form, list(f.form ORDER BY f.form) FILTER (f.form IS NOT NULL) AS forms
    FROM reducers AS r
    LEFT JOIN mounting_forms AS f ON f.reducer_id = r.reducer_id
    LEFT JOIN limited AS l ON l.reducer_id = f.reducer_id AND l.form = f.form
    GROUP BY r.reducer_id, l.form
), common AS (
    -- A size may be drawn in fewer forms than its series has; the same limits hold for the rest.
    SELECT catalog_id, series, list(form ORDER BY form) AS forms
    FROM (
        SELECT catalog_id, series, form
        FROM mounting_forms JOIN reducers USING (reducer_id)
        LEFT JOIN limited USING (reducer_id, form)
        GROUP BY catalog_id, series, form
        HAVING count(limited.reducer_id) = 0
    )
    GROUP BY catalog_id, series
)
SELECT
    row_number() OVER (ORDER BY reducer_id, form) AS sheet_id, reducer_id, form,
    g.forms AS listed_forms,
    list_concat(g.forms, CASE WHEN form IS NULL THEN c.forms END) AS forms
FROM grouped AS g JOIN reducers USING (reducer_id) LEFT JOIN common AS c USING (catalog_id, series);

-- The single figures of each sheet, by name. One comes from a table, else from the profile.
-- The most specific statement wins; of equals, a withheld one, then the lowest.
CREATE TEMP TABLE figures AS
SELECT k.sheet_id, s.name, s.value, s.status
FROM sheet_keys AS k
JOIN statements AS s ON s.reducer_id = k.reducer_id AND (s.form IS NULL OR s.form = k.form)
WHERE s.input_rpm IS NULL AND s.condition IS NULL AND s.name <> 'transmittable_torque_nm'
    AND coalesce(s.part, 'output shaft') = 'output shaft'
QUALIFY row_number() OVER (
    PARTITION BY k.sheet_id, s.name
    ORDER BY s.fact_id IS NULL, s.form IS NULL, s.vagueness, s.value NULLS FIRST, s.status DESC
) = 1;

-- What the joints of each sheet can transmit: the bolts that mount it, and the motor's coupling.
CREATE TEMP TABLE joints AS
WITH endings AS (
    SELECT reducer_id, list(regexp_extract(form, '\w+$')) AS endings
    FROM mounting_forms
    GROUP BY reducer_id
)
SELECT
    k.sheet_id, s.part, s.value, s.status,
    CASE WHEN regexp_matches(s.part, 'motor|input') THEN 'motor_coupling_nm'
        ELSE 'bolt_torque_nm' END AS name
FROM sheet_keys AS k
JOIN statements AS s ON s.reducer_id = k.reducer_id AND (s.form IS NULL OR s.form = k.form)
LEFT JOIN endings AS e ON e.reducer_id = k.reducer_id
WHERE s.name = 'transmittable_torque_nm'
    -- A condition may name a form by its ending.
    AND (list_contains(e.endings, s.condition) AND NOT ends_with(k.form, s.condition)) IS NOT TRUE
-- The bolt circles of one flange carry the load together.
QUALIFY s.condition = 'total'
    OR count(*) FILTER (s.condition = 'total') OVER (PARTITION BY k.sheet_id, s.part) = 0;

INSERT INTO figures
SELECT DISTINCT ON (sheet_id, name) sheet_id, name, value, status
FROM joints
ORDER BY sheet_id, name, value NULLS FIRST, status DESC;
