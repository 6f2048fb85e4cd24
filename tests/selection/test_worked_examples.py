"""The four selections that the makers work through, with the figures that they print."""

from functools import partial

import pytest

from tests.selection.asking import cycle, explain, figures, names, select

printed = partial(pytest.approx, rel=0.005)

SERVO_CYCLE = cycle((0.2, 1500, 800), (5, 3000, 300), (0.2, 1500, 600), (4, 0, 0))


def test_worm_driving_a_chain_conveyor(db):
    duty = {"hours": 24, "pitch_radius_mm": 200, "coupling": "chain", "load_offset_mm": 20}
    found = select(db, 1800, 30, 350, series="S", **duty)
    assert names(found)[0] == "S/120/60"
    assert found[0]["service_factor"] == 1.25
    assert (found[0]["limiting_check"], found[0]["unchecked"]) == ("torque", None)
    assert found[0]["margin"] == pytest.approx(478 / 437.5 - 1)
    checks = explain(db, "S/120/60", 1800, 30, 350, **duty)
    assert figures(checks["torque"]) == printed((437.5, 478))
    assert figures(checks["radial_load"]) == printed((2187.5, 3614))


def test_worm_sized_by_input_power(db):
    duty = {"input_kw": 2.2, "shock": "moderate", "hours": 10, "ambient_c": 30}
    duty |= {"pitch_radius_mm": 125, "coupling": "gear", "load_offset_mm": 10}
    found = select(db, 1500, 50, None, series="MA", **duty)
    assert names(found)[0] == "MA/100/30"
    assert found[0]["design_torque_nm"] == printed(442.6)
    assert found[0]["limiting_check"] == "thermal_power"
    checks = explain(db, "MA/100/30", 1500, 50, None, **duty)
    assert checks["input_power"]["demand"] == printed(2.75)
    assert figures(checks["thermal_power"]) == printed((2.75, 3.20))
    assert figures(checks["radial_load"]) == printed((4426, 10583))


def test_worm_with_a_pulley_inboard(db):
    duty = {"hours": 24, "ambient_c": 20}
    duty |= {"pitch_radius_mm": 100, "coupling": "v_belt", "load_offset_mm": -10}
    assert names(select(db, 1800, 180, 200, series="MA", **duty))[0] == "MA/80/10"
    checks = explain(db, "MA/80/10", 1800, 180, 200, **duty)
    assert checks["torque"]["demand"] == printed(250)
    assert figures(checks["thermal_torque"]) == printed((250, 291))
    assert figures(checks["radial_load"]) == printed((3750, 9042))


def test_planetary_on_a_servo_cycle(db):
    duty = {"cycle": SERVO_CYCLE, "emergency_torque_nm": 1000, "emergency_stops": 700}
    best = select(db, 3000, 187.5, None, series="IB-P2", **duty)[0]
    assert names([best]) == ["IB-P2/P240/16"]
    assert best["mean_input_rpm"] == printed(2889)
    assert best["unchecked"] == "duty_ed, run_time"
    duty |= {"allowed_ed_percent": 64.4, "allowed_run_min": 10}
    checks = explain(db, "IB-P2/P240/16", 3000, 187.5, None, **duty)
    assert {check["outcome"] for check in checks.values()} == {"pass"}
    assert figures(checks["torque"]) == printed((349.3, 475))
    assert figures(checks["duty_ed"]) == printed((57.4, 64.4))
    assert figures(checks["run_time"]) == printed((5.4 / 60, 10))
    assert figures(checks["max_speed"]) == (3000, 6000)
    assert figures(checks["peak_torque"]) == (800, 900)
    assert figures(checks["emergency_torque"]) == (1000, 1500)
    assert figures(checks["emergency_stops"]) == (700, 1000)


def test_planetary_radial_load_follows_the_formula_and_not_the_example(db):
    """The example divides by the position factor, for 3634 N; the formula multiplies."""
    duty = {"cycle": SERVO_CYCLE, "radial_n": 3500, "coupling": "belt", "shaft_shock": "moderate"}
    duty |= {"load_distance_mm": 60, "position_factor": 0.84}
    check = explain(db, "IB-P2/P240/16", 3000, 187.5, None, **duty)["radial_load"]
    assert figures(check) == printed((3500, 2564))
    assert check["outcome"] == "fail"
