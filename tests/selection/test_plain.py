"""A list that arrives with no profile."""

import pytest
from pytest import approx

from tests.selection.asking import explain, figures, names, republished, rows, select

LIST = """
DELETE FROM reducers; DELETE FROM ratings;
INSERT INTO reducers BY NAME
SELECT 'list/L/' || size || '/' || ratio AS reducer_id, 'list' AS catalog_id, 'L' AS series,
    'list' AS maker, ratio AS actual_ratio, *
FROM (VALUES
    ('A', 10, 20, NULL, 30, 50, NULL, 6000),
    ('A', 20, 25, NULL, NULL, NULL, NULL, NULL),
    ('B', 10, 40, 2000, NULL, NULL, 4000, 6000),
    ('C', 10, NULL, NULL, NULL, NULL, NULL, NULL),
    ('D', 10, 80, NULL, NULL, NULL, NULL, NULL),
    ('E', 10, NULL, NULL, NULL, NULL, NULL, NULL)
) AS listed (size, ratio, rated_torque_nm, rated_input_rpm, peak_torque_nm, emergency_torque_nm,
    avg_input_rpm, max_input_rpm);
INSERT INTO ratings BY NAME
SELECT 'list/L/E/10' AS reducer_id, * FROM (VALUES (1400, 160, 2.6), (2800, 120, 3.9))
    AS points (input_rpm, output_torque_nm, input_power_kw);
CREATE TEMP TABLE stated AS
SELECT 'f' || row_number() OVER () AS fact_id, 'list' AS catalog_id, 'L' AS series,
    'ok' AS status, *
FROM (VALUES
    ('A', 10, 'order_code', NULL, NULL, '4711-10'),
    ('A', NULL, 'mass_kg', 'one stage', 1.1, NULL),
    ('A', NULL, 'mass_kg', 'two stages', 1.5, NULL),
    ('A', NULL, 'backlash_arcmin', 'reduced', 3, NULL),
    ('A', NULL, 'backlash_arcmin', 'standard', 8, NULL),
    ('A', 20, 'backlash_arcmin', NULL, 12, NULL),
    ('A', NULL, 'radial_load_n', 'at 100 rpm', 700, NULL),
    ('B', NULL, 'radial_load_n', NULL, 900, NULL),
    ('B', NULL, 'moment_load_nm', NULL, 50, NULL),
    ('D', NULL, 'max_output_rpm', NULL, 60, NULL),
    ('D', NULL, 'thermal_torque_nm', NULL, 55, NULL)
) AS figures (size, ratio, quantity, condition, value, text);
INSERT INTO facts BY NAME FROM stated;
INSERT INTO masses BY NAME FROM stated WHERE quantity = 'mass_kg';
INSERT INTO loads BY NAME FROM stated WHERE quantity LIKE '%load%';
INSERT INTO characteristics BY NAME FROM stated WHERE quantity NOT SIMILAR TO 'mass_kg|.*load.*';
"""


@pytest.fixture(scope="module")
def listed(refreshed):
    with republished(refreshed, LIST) as db:
        yield db


def test_order_number_and_the_worst_of_mass_and_backlash(listed):
    found = select(listed, 1000, 100, 5, ratio_tolerance=2)
    described = {
        name: (row["order_code"], row["mass_kg"], row["backlash_arcmin"])
        for name, row in zip(names(found), found, strict=True)
    }
    assert described["L/A/10"] == ("4711-10", 1.5, 8)
    assert described["L/A/20"] == (None, 1.5, 12)


def test_a_reducer_with_no_rating_never_passes(listed):
    assert names(select(listed, 500, 50, 1)) == ["L/A/10", "L/B/10", "L/D/10", "L/E/10"]
    query = "SELECT allowed_torque_nm, notes FROM ratings_at(500) WHERE size = 'C'"
    assert listed.execute(query).fetchall() == [(None, "it has no rated torque")]


@pytest.mark.parametrize(
    ("reducer", "duty", "check", "outcome"),
    [
        ("A/10", {"peak_torque_nm": 30}, "peak_torque", "pass"),
        ("A/10", {"emergency_torque_nm": 51}, "emergency_torque", "fail"),
        ("A/20", {"peak_torque_nm": 29}, "peak_torque", "unchecked"),
        ("A/20", {"peak_torque_nm": 31}, "peak_torque", "fail"),
        ("A/20", {}, "max_speed", "unchecked"),
        ("A/10", {"radial_n": 700}, "radial_load", "unchecked"),
        ("A/10", {"radial_n": 701}, "radial_load", "fail"),
        ("B/10", {"radial_n": 900}, "radial_load", "pass"),
        ("B/10", {"radial_n": 800, "load_distance_mm": 10}, "moment", "unchecked"),
        ("B/10", {"radial_n": 800, "load_distance_mm": 70}, "moment", "fail"),
        ("D/10", {}, "max_speed", "fail"),
        ("D/10", {"service_factor": 12}, "thermal_torque", "fail"),
    ],
)
def test_each_printed_limit(listed, reducer, duty, check, outcome):
    assert explain(listed, f"L/{reducer}", 1000, 100, 5, **duty)[check]["outcome"] == outcome


@pytest.mark.parametrize(
    ("reducer", "rpm", "torque"),
    [("B", 500, 40), ("B", 4000, 20), ("E", 700, 160), ("E", 2000, 120), ("E", 3000, None)],
)
def test_a_rating_holds_below_its_speed_and_at_constant_power_above(listed, reducer, rpm, torque):
    check = explain(listed, f"L/{reducer}/10", rpm, rpm / 10, 5)["torque"]
    assert figures(check) == (5, approx(torque))
    query = f"SELECT allowed_torque_nm FROM ratings_at({rpm}) WHERE size = '{reducer}'"
    assert rows(listed, query) == [{"allowed_torque_nm": approx(torque)}]


def test_a_torque_with_no_speed_says_so(listed):
    assert "names no speed" in select(listed, 1000, 100, 5)[0]["notes"]
