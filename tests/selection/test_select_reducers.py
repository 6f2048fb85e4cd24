"""The one question across makers: its order, its errors and its properties."""

import json

import duckdb
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.selection.asking import cycle, explain, names, republished, rows, select

STEADY = cycle((1, 1800, 10))


def test_closest_ratio_first_then_each_series_by_size(db):
    found = select(db, 1500, 1500 / 26.6, 30)
    assert [row["rank"] for row in found] == list(range(1, len(found) + 1))
    ratios = [row["ratio"] for row in found]
    assert ratios == [28] * ratios.count(28) + [25] * ratios.count(25)
    assert set(ratios) == {25, 28}
    for series in ("S", "MA"):
        sizes = [int(row["size"]) for row in found if row["series"] == series]
        assert len(sizes) > 3
        assert sizes == sorted(sizes)


def test_ratio_tolerance(db):
    assert {row["ratio"] for row in select(db, 1000, 22, 100, series="S")} == {50}
    assert select(db, 1000, 22.1, 100, series="S") == []
    assert {row["ratio"] for row in select(db, 1000, 22, 100, series="s", ratio_tolerance=0.2)} == {
        40,
        50,
    }


def test_all_makers_are_asked(db):
    found = {row["series"] for row in select(db, 1500, 30, 20)}
    assert found == {"S", "MA", "IB-P2", "SFP", "BR", "WP-A", "WP-B2", "WP-D"}


def test_failing_reducers_follow_with_their_reasons_nearest_first(db):
    found = select(db, 1800, 30, 500, series="S", include_failing=True)
    missed = [row for row in found if not row["passes"]]
    assert found[: -len(missed)] == select(db, 1800, 30, 500, series="S")
    assert names(missed)[:2] == ["S/120/60", "S/100/60"]
    assert missed[0]["reason"] == "torque: 500 is over 478 N·m"
    assert missed[0]["margin"] == pytest.approx(478 / 500 - 1)


@pytest.mark.parametrize("rpm", [1e-6, 100, 1650, 1649.9999999, 1800.000001, 3000, 3500, 1e6])
def test_every_reducer_is_judged_once_at_any_speed(db, rpm):
    found = select(db, rpm, rpm, 1, ratio_tolerance=1000, include_failing=True)
    assert len(found) == len({row["reducer_id"] for row in found}) == 356


def test_explaining_a_reducer_of_another_ratio(db):
    assert explain(db, "makishinko-s/S/120/30", 1800, 30, 1)["ratio"]["outcome"] == "fail"


def test_both_macros_take_the_same_duty(db):
    query = "SELECT parameters FROM duckdb_functions() WHERE function_name = '{}'"
    selecting, explaining = (
        set(db.execute(query.format(name)).fetchone()[0])
        for name in ("select_reducers", "explain_reducer")
    )
    assert selecting ^ explaining == {
        *("series", "fully_checked", "include_failing", "reducer"),
        *("motor", "max_mass_kg", "max_backlash_arcmin", "order_by"),
    }


def test_a_cycle_as_json_text_or_parameters_or_many_segments(db):
    expected = names(select(db, 1800, 30, 10))
    assert names(select(db, 1800, 30, None, cycle=json.dumps(STEADY * 200))) == expected
    query = "SELECT reducer_id FROM select_reducers(?, ?, NULL, cycle := ?)"
    assert len(db.execute(query, [1800, 30, STEADY]).fetchall()) == len(expected) > 0


def test_a_table_of_duties_in_one_query(db):
    found = rows(
        db,
        """SELECT s.series, s.size, s.ratio
        FROM (VALUES (1800, 30, 350, 'S'), (1800, 180, 200, 'MA')) AS jobs (n1, n2, torque, series),
            select_reducers(jobs.n1, jobs.n2, jobs.torque, hours := 24, series := jobs.series) AS s
        WHERE s.rank = 1 ORDER BY s.ratio""",
    )
    assert names(found) == ["MA/80/10", "S/120/60"]


def test_attached_under_another_name(refreshed):
    with duckdb.connect() as db:
        db.execute(f"ATTACH '{refreshed}/warehouse/gearcat.duckdb' AS drives (READ_ONLY)")
        assert db.execute("SELECT count(*) FROM drives.torque_ranges").fetchone()[0] > 0
        db.execute("USE drives")
        assert names(select(db, 1800, 30, 350, series="S"))[0] == "S/120/60"


@pytest.mark.parametrize(
    ("placed", "named", "message"),
    [
        ((0, 30, 350), {}, "n1_rpm must be a finite number above 0, not 0"),
        ((1800, 0, 350), {}, "n2_rpm must be"),
        ((1800, None, 350), {}, "both needed"),
        ((30, 1800, 350), {}, "n2_rpm is above n1_rpm"),
        ((1800, 30, -1), {}, "torque_nm must be"),
        ((1800, 30, "nan"), {}, "torque_nm must be"),
        ((1800, 30, "lots"), {}, "torque_nm must be"),
        ((1e9, 1, -1), {}, "torque_nm must be"),
        ((1800, 30, None), {}, "exactly one way"),
        ((1800, 30, 350), {"input_kw": 2}, "exactly one way"),
        ((1800, 30, 350), {"hours": 25}, "at most 24"),
        ((1800, 30, 350), {"ratio_tolerance": -1}, "ratio_tolerance must be"),
        ((1800, 30, 350), {"shock": "violent"}, "shock must be one of uniform, moderate"),
        ((1800, 30, 350), {"coupling": "rope"}, "coupling must be one of"),
        ((1800, 30, 350), {"radial_n": -5}, "radial_n must be"),
        ((1800, 30, 350), {"pitch_radius_mm": 50}, "needs coupling"),
        ((1800, 30, 350), {"pitch_radius_mm": 50, "radial_n": 5}, "not both"),
        ((1800, 30, 350), {"series": "Z"}, "there is no series 'Z'"),
        ((1800, 30, 350), {"form": "Z9"}, "there is no form 'Z9'"),
        ((1800, 30, 350), {"motor": "XY 1"}, "there is no motor 'XY 1'"),
        ((1800, 30, 350), {"max_mass_kg": 0}, "max_mass_kg must be"),
        ((1800, 30, 350), {"fixed_member": "cam"}, "fixed_member must be one of"),
        ((1800, 30, None), {"cycle": "soon"}, "list of segments"),
        ((1800, 30, None), {"cycle": cycle((1, 0, 5))}, "some speed"),
        ((1800, 30, None), {"cycle": [*STEADY, *cycle((-1, 5, 5))]}, "segment 2"),
        ((1800, 30, None), {"cycle": cycle((1, 1800, None))}, "segment 1"),
        ((1800, 30, None), {"cycle": [STEADY[0] | {"radial": 5}]}, "the fields of cycle"),
    ],
)
def test_nonsense_is_an_error(db, placed, named, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        select(db, *placed, **named)


def test_an_unknown_reducer_is_an_error(db):
    with pytest.raises(duckdb.InvalidInputException, match="no reducer 'S/1/60'"):
        explain(db, "S/1/60", 1800, 30, 350)


@settings(max_examples=10)
@given(
    rpm=st.integers(100, 1800), ratio=st.sampled_from([10, 25, 40, 60]), torque=st.integers(5, 9000)
)
def test_worms_that_pass_are_those_rated_for_the_torque_on_both_sides(db, rpm, ratio, torque):
    table = {}
    query = f"FROM ratings WHERE series = 'S' AND ratio = {ratio} ORDER BY input_rpm"
    for row in rows(db, query):
        table.setdefault(row["size"], []).append((row["input_rpm"], row["output_torque_nm"] or 0))
    expected = {
        size
        for size, points in table.items()
        if next((t for n, t in points if n >= rpm), 0) >= torque
        and next((t for n, t in reversed(points) if n <= rpm), 0) >= torque
    }
    assert {row["size"] for row in select(db, rpm, rpm / ratio, torque, series="S")} == expected


def test_a_second_range_of_size_numbers_is_ranked_by_its_torque(refreshed):
    changes = "UPDATE reducers SET size = 'X999' WHERE series = 'S' AND size = '120'"
    found = names(select(republished(refreshed, changes), 1800, 30, 350, series="S"))
    assert found[:2] == ["S/X999/60", "S/135/60"]
