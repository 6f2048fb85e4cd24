-- A servo motor's name without its case, spaces and punctuation, nor an option in brackets.
CREATE MACRO motor_key(name) AS regexp_replace(
    translate(lower(name), 'αβ', 'ab'), '\([^)]*\)|[[:punct:]\s–‐　]', '', 'g');

COMMENT ON MACRO motor_key IS 'A servo motor''s name as servo_matches.motor_key has it.';

-- One name for each motor, by the spellings of all catalogs.
CREATE TABLE sizing.motor_names AS
WITH spelt AS (
    SELECT DISTINCT motor_maker, motor_model, motor_kw FROM motor_fits
), named AS (
    SELECT *, concat(
        trim(regexp_replace(motor_model, ' ?\([^)]*\)', '', 'g')),
        -- A catalog may list a family, and tell its motors apart by their power.
        CASE WHEN NOT regexp_matches(motor_model, '\d') THEN printf(' %g kW', motor_kw) END
    ) AS name
    FROM spelt
)
SELECT
    motor_maker, motor_model, motor_kw, motor_key(name) AS motor_key,
    first_value(name) OVER (
        PARTITION BY motor_maker, motor_key(name) ORDER BY contains(name, ' '), name
    ) AS motor_name,
    -- It is also found with its option spelt out, and after its maker's name.
    [
        motor_key(name), motor_key(translate(motor_model, '()', '')),
        motor_key(motor_maker || name), motor_key(split_part(motor_maker, ' ', 1) || name)
    ] AS keys
FROM named;

CREATE VIEW sizing.fits AS
SELECT f.*, n.motor_key, n.motor_name, n.keys
FROM motor_fits AS f
JOIN sizing.motor_names AS n
    ON n.motor_maker IS NOT DISTINCT FROM f.motor_maker
    AND n.motor_model IS NOT DISTINCT FROM f.motor_model
    AND n.motor_kw IS NOT DISTINCT FROM f.motor_kw
WHERE f.status <> 'withheld';

-- The reducers that take a motor, by each key that finds it.
CREATE TABLE sizing.adapters AS
SELECT
    key, reducer_id,
    CASE WHEN count(DISTINCT code) = 1 THEN min(code) END AS adapter_code,
    CASE WHEN bool_or(check_peak_torque) THEN 'the motor''s peak torque is too high: limit it'
        WHEN count(check_peak_torque) = 0
        THEN 'check the motor''s peak torque: the catalog''s mark for it could not be read'
    END AS motor_note
FROM (SELECT reducer_id, code, check_peak_torque, unnest(keys) AS key FROM sizing.fits)
WHERE key <> '' AND reducer_id IS NOT NULL
GROUP BY key, reducer_id
ORDER BY key;
