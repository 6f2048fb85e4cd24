"""The worm procedure. Expected figures are read from the catalogs."""

import pytest
from pytest import approx

from tests.selection.asking import cycle, explain, figures, select


@pytest.mark.parametrize(
    ("duty", "factor"),
    [
        ({}, 1.0),
        ({"hours": 2}, 0.9),
        ({"hours": 2.5}, 1.0),
        ({"hours": 10.5, "shock": "Heavy"}, 1.75),
        ({"shock": "moderate", "starts_per_hour": 9}, 1.25),
        ({"shock": "moderate", "starts_per_hour": 10}, 1.5),
        ({"shock": "fluctuating", "hours": 2}, 1.25),
        ({"shock": "fluctuating", "starts_per_hour": 30}, 1.75),
        ({"shock": "reversing", "hours": 24}, 2.0),
        ({"shock": "heavy", "service_factor": 1.1}, 1.1),
    ],
)
def test_service_factor(db, duty, factor):
    found = select(db, 1800, 30, 350, **duty)
    assert {(row["series"], row["service_factor"]) for row in found} == {
        ("S", factor),
        ("MA", factor),
    }


def test_between_speeds_the_lower_figure_holds(db):
    # 508 N·m, 2.08 kW and 4720 N at 1500 rpm; 549 N·m, 1.84 kW and 5080 N at 1200.
    checks = explain(db, "S/120/60", 1250, 21, 300, radial_n=1000)
    assert (checks["torque"]["capacity"], checks["radial_load"]["capacity"]) == (508, 4720)
    assert explain(db, "S/120/60", 1490, 25, None, input_kw=1)["input_power"]["capacity"] == 1.84


def test_a_load_equal_to_the_rating_passes(db):
    assert select(db, 1800, 30, 478 / 1.25, hours=24, series="S")[0]["size"] == "120"
    assert select(db, 1800, 30, 478.1, series="S")[0]["size"] == "135"


@pytest.mark.parametrize(("rpm", "series"), [(99, "S"), (1801, "S"), (99, "MA"), (3001, "MA")])
def test_nothing_is_rated_outside_the_table(db, rpm, series):
    found = select(db, rpm, rpm / 30, 1, series=series, include_failing=True)
    assert found
    assert not any(row["passes"] for row in found)
    assert all("not rated" in row["reason"] for row in found)


def test_servo_speeds_are_held_to_the_power_at_the_top_of_the_table(db):
    found = {row["size"]: row for row in select(db, 3000, 100, 100, series="MA")}
    assert found["100"]["allowed_torque_nm"] == approx(603 * 1800 / 3000)
    assert "above the table" in found["100"]["notes"]


def test_a_speed_that_needs_forced_cooling_is_not_rated(db):
    check = explain(db, "S/500/60", 1800, 30, 100)["torque"]
    assert check["outcome"] == "unchecked"
    assert "forced cooling" in check["reason"]


def test_slow_running_carries_the_makers_advice(db):
    assert "lubrication" in select(db, 300, 10, 100, series="S")[0]["notes"]


def test_heat_limits_the_torque_in_a_hot_room_and_with_cooler_oil(db):
    checks = explain(db, "MA/100/30", 1500, 50, 400, ambient_c=45, max_oil_c=80)
    power_kw = 0.2658 * 29 * (80 - 45) / (10 * (100 - 84.3))
    assert checks["thermal_torque"]["capacity"] == approx(9550 * power_kw * 0.843 / 50, rel=1e-3)
    assert (checks["thermal_torque"]["outcome"], checks["torque"]["outcome"]) == ("fail", "pass")


def test_oil_may_not_run_hotter_than_the_maker_allows(db):
    check = explain(db, "MA/80/10", 1800, 180, 200, max_oil_c=150)["thermal_torque"]
    assert check["capacity"] == approx(291, rel=0.005)


@pytest.mark.parametrize(("ambient", "name"), [(51, "max_ambient"), (-5, "min_ambient")])
def test_ambient_range(db, ambient, name):
    assert explain(db, "S/120/60", 1800, 30, 10, ambient_c=ambient)[name]["outcome"] == "fail"


def test_thrust_goes_by_the_named_form_or_else_the_weakest(db):
    def thrust(**named):
        check = explain(db, "S/120/60", 1800, 30, 10, thrust_n=4000, **named)["thrust_load"]
        return check["form"], check["capacity"], check["outcome"]

    assert thrust() == ("AOK", 3136, "fail")
    assert thrust(form="k") == ("K", 7840, "pass")
    assert thrust(form="B") == (None, None, "unchecked")


def test_a_belt_of_unknown_kind_counts_as_the_worse(db):
    checks = explain(db, "S/120/60", 1800, 30, 100, radial_n=1000, coupling="belt", hours=24)
    assert figures(checks["radial_load"]) == (1000 * 2.5 * 1.25, 4440)


def test_a_load_placed_at_the_bearing_earns_no_endless_credit(db):
    checks = explain(db, "S/120/60", 1800, 30, 100, radial_n=1000, load_offset_mm=-87.5)
    assert checks["radial_load"]["capacity"] == 2 * 4440


def test_a_cycle_is_sized_by_its_largest_torque_and_counts_its_starts(db):
    segments = cycle((10, 900, 300), (100, 1800, 100), (10, 0, 0))
    checks = explain(db, "S/120/60", 1800, 30, None, cycle=segments)
    assert figures(checks["torque"]) == (300 * 1.25, 478)
