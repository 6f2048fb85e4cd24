"""The planetary, ball and strain-wave procedures, against their formulas worked in Python."""

import pytest
from pytest import approx

from tests.selection.asking import cycle, explain, figures, names, select

# Seconds, input rpm, torque, radial load and thrust.
SEGMENTS = [
    (0.3, 1200, 40, 700, 100),
    (2.0, 2400, 15, 300, 250),
    (0.4, -1200, -30, 500, -50),
    (1.3, 0, 5, 100, 0),
]
CYCLE = cycle(*SEGMENTS)
TURNS = sum(t * abs(n) for t, n, *_ in SEGMENTS)
RUNNING_RPM, OVERALL_RPM = TURNS / 2.7, TURNS / 4.0
TORQUE, RADIAL, THRUST = 2, 3, 4


def mean(field, power):
    return (sum(s[0] * abs(s[1]) * abs(s[field]) ** power for s in SEGMENTS) / TURNS) ** (1 / power)


def cross_roller_life(radial, thrust, moment, diameter_m, rating_n, fw, output_rpm):
    load = radial + 2 * moment / diameter_m
    x, y = (1, 0.45) if thrust / load <= 1.5 else (0.67, 0.67)
    return 1e6 / (60 * output_rpm) * (rating_n / (fw * (x * load + y * thrust))) ** (10 / 3)


@pytest.mark.parametrize(
    ("reducer", "rpm", "torque"),
    [
        ("P240/16", 4000, 436),
        ("P240/16", 3300, 475 * (3000 / 3300) ** 0.3),
        ("P240/16", 4800, 408 * (5000 / 4800) ** 0.3),
        ("P240/16", 2600, 475),
        ("P250/4", 1700, 1240 * (1500 / 1700) ** 0.3),
        ("P250/4", 200, 1240),
        ("P250/4", 3001, None),
    ],
)
def test_planetary_rating_between_speeds(db, reducer, rpm, torque):
    check = explain(db, f"IB-P2/{reducer}", rpm, rpm / 16, 100)["torque"]
    assert check["capacity"] == approx(torque)


def test_planetary_mean_torque_takes_the_top_of_the_factors_range(db):
    checks = explain(db, "IB-P2/P240/20", 2400, 120, None, cycle=CYCLE, shock="heavy")
    assert checks["torque"]["demand"] == approx(mean(TORQUE, 10 / 3) * 1.6)
    assert checks["mean_speed"]["demand"] == approx(RUNNING_RPM)
    assert checks["duty_ed"]["demand"] == approx(67.5)


def test_planetary_above_its_mean_speed_depends_on_the_duty(db):
    best = select(db, 4000, 250, 100, series="IB-P2")[0]
    assert "mean_speed" in best["unchecked"]
    assert "intermittent" in best["notes"]
    assert select(db, 4000, 250, 100, series="IB-P2", allowed_ed_percent=50) == []


def test_planetary_combined_load(db):
    duty = {"radial_n": 2400, "thrust_n": 2000, "coupling": "gear", "shock": "moderate"}
    checks = explain(db, "IB-P2/P240/16", 3000, 187.5, 100, **duty)
    assert figures(checks["radial_load"]) == approx((2400, 5495 / 1.25 / 1.2))
    assert figures(checks["thrust_load"]) == approx((2000, 5200 / 1.25 / 1.2))
    assert checks["combined_load"]["demand"] == approx(100 * (2400 / 5495 + 2000 / 5200) * 1.5)
    outcomes = [checks[f"{name}_load"]["outcome"] for name in ("radial", "thrust", "combined")]
    assert outcomes == ["pass", "pass", "fail"]


@pytest.mark.parametrize(
    ("distance", "load", "outcome"),
    [(30, 5000, "pass"), (60, 5000, "unchecked"), (60, 6000, "fail")],
)
def test_planetary_load_further_out_needs_the_position_factor(db, distance, load, outcome):
    checks = explain(
        db, "IB-P2/P240/16", 3000, 187.5, 100, radial_n=load, load_distance_mm=distance
    )
    assert checks["radial_load"]["outcome"] == outcome


@pytest.mark.parametrize("toward", ["motor", "output", None])
def test_planetary_bearing_life(db, toward):
    radial, thrust = mean(RADIAL, 3), mean(THRUST, 3)
    a = (radial * (50 + 124.3) + thrust * 20) / 147.9
    b = (radial * (50 + 124.3 - 147.9) + thrust * 20) / 147.9

    def load(reaction, axial):
        return max(a, reaction if axial / reaction <= 1.14 else 0.35 * reaction + 0.57 * axial)

    loads = {"motor": load(a, b / 1.14 + thrust), "output": load(b, a / 1.14 + thrust)}
    worst = loads.get(toward, max(loads.values()))
    duty = {"cycle": CYCLE, "load_distance_mm": 50, "thrust_offset_mm": 20, "life_h": 20000}
    duty |= {"coupling": "gear", "shock": "moderate", "thrust_toward": toward}
    check = explain(db, "IB-P2/P240/20", 2400, 120, None, **duty)["bearing_life"]
    life = 1e6 / (60 * OVERALL_RPM / 20) * (34900 / (1.25 * 1.2 * worst)) ** 3
    assert figures(check) == approx((20000, life))


@pytest.mark.parametrize(("toward", "shares"), [("motor", (0.35, 0.5)), ("output", (0.5, 0.35))])
def test_planetary_bearing_life_under_heavy_thrust(db, toward, shares):
    a, b = 1000 * (30 + 124.3) / 147.9, 1000 * (30 + 124.3 - 147.9) / 147.9
    load = shares[0] * a + shares[1] * b + 0.57 * 4000
    duty = {"radial_n": 1000, "thrust_n": 4000, "thrust_toward": toward}
    check = explain(db, "IB-P2/P240/20", 2000, 100, 100, **duty)["bearing_life"]
    assert check["capacity"] == approx(1e6 / (60 * 100) * (34900 / load) ** 3)
    assert (check["outcome"], check["reason"]) == ("unchecked", "give life_h")


def test_ball_torque_and_speed(db):
    duty = {"cycle": CYCLE, "shock": "moderate", "emergency_torque_nm": 200}
    checks = explain(db, "JFR/90/20", 2400, 120, None, **duty)
    assert figures(checks["torque"]) == approx((mean(TORQUE, 3) * 1.5, 30.8))
    assert figures(checks["peak_torque"]) == (40, 81.7)
    assert figures(checks["emergency_torque"]) == (200, 180)
    assert figures(checks["mean_speed"]) == approx((RUNNING_RPM, 3000))
    assert figures(checks["max_speed"]) == (2400, 4500)


def test_ball_moment_and_bearing_life(db):
    duty = {"cycle": CYCLE, "load_distance_mm": 40, "thrust_offset_mm": 25, "life_h": 10000}
    checks = explain(db, "JFR/90/20", 2400, 120, None, **duty)
    assert figures(checks["moment"]) == approx((700 * (0.040 + 0.0131) + 250 * 0.025, 74))
    radial, thrust = mean(RADIAL, 10 / 3), mean(THRUST, 10 / 3)
    moment = radial * (0.040 + 0.0131) + thrust * 0.025
    life = cross_roller_life(radial, thrust, moment, 0.0652, 10700, 1.2, OVERALL_RPM / 20)
    assert figures(checks["bearing_life"]) == approx((10000, life))
    assert checks["bearing_life"]["margin"] == approx((life / 10000) ** 0.3 - 1)


@pytest.mark.parametrize(
    ("reducer", "ratio", "offset", "diameter", "rating", "fw"),
    [("JFR/90/20", 20, 0.0131, 0.0652, 10700, 3.0), ("WP-A/50/100", 100, 0.0095, 0.05, 5780, 1.5)],
)
def test_cross_roller_under_mostly_thrust(db, reducer, ratio, offset, diameter, rating, fw):
    duty = {"radial_n": 50, "thrust_n": 1500, "load_distance_mm": 0, "shock": "heavy"}
    check = explain(db, reducer, 2000, 2000 / ratio, 5, **duty)["bearing_life"]
    life = cross_roller_life(50, 1500, 50 * offset, diameter, rating, fw, 2000 / ratio)
    assert check["capacity"] == approx(life)


def test_ball_without_bearing_data_goes_by_its_shaft_loads(db):
    checks = explain(db, "BR/85/10", 2000, 200, 10, radial_n=300, thrust_n=300)
    assert figures(checks["radial_load"]) == (300, 294)
    assert figures(checks["thrust_load"]) == (300, 588)
    assert "moment" not in checks


@pytest.mark.parametrize(
    ("reducer", "rated", "base_life"),
    [("WP-A/50/50", 33, 7000), ("WP-B2/50/50", 33, 10000), ("WP-D/50/50", 17, 7000)],
)
def test_elastic_bearing_life_on_the_series_own_base(db, reducer, rated, base_life):
    checks = explain(db, reducer, 2400, 48, None, cycle=CYCLE)
    life = base_life * (rated / mean(TORQUE, 3)) ** 3 * 2000 / OVERALL_RPM
    assert figures(checks["elastic_bearing_life"]) == approx((base_life, life))
    assert figures(checks["torque"]) == approx((mean(TORQUE, 3), rated))
    assert figures(checks["mean_speed"]) == approx((OVERALL_RPM, 3000))


def test_strain_wave_at_its_rating_lasts_its_base_life_and_no_longer(db):
    assert names(select(db, 2000, 20, 47, series="WP-A"))[0] == "WP-A/50/100"
    assert names(select(db, 2000, 20, 47, series="WP-A", life_h=7001))[0] == "WP-A/63/100"
    assert names(select(db, 2100, 21, 47, series="WP-A"))[0] == "WP-A/63/100"


@pytest.mark.parametrize(
    ("form", "offset", "diameter", "rating", "limit"),
    [(None, 0.0095, 0.05, 5780, 91), ("WPU-SNH", 0.0255, 0.07, 14600, 187)],
)
def test_strain_wave_main_bearing(db, form, offset, diameter, rating, limit):
    duty = {"cycle": CYCLE, "load_distance_mm": 30, "thrust_offset_mm": 10, "shock": "moderate"}
    checks = explain(db, "WP-A/50/100", 2400, 24, None, form=form, **duty)
    assert figures(checks["moment"]) == approx((700 * (0.03 + offset) + 250 * 0.01, limit))
    radial, thrust = mean(RADIAL, 10 / 3), mean(THRUST, 10 / 3)
    moment = radial * (0.03 + offset) + thrust * 0.01
    life = cross_roller_life(radial, thrust, moment, diameter, rating, 1.2, OVERALL_RPM / 100)
    assert figures(checks["bearing_life"]) == approx((7000, life))


def test_a_moment_with_no_distance_can_fail_but_not_pass(db):
    def outcome(load):
        return explain(db, "WP-A/50/100", 2000, 20, 10, radial_n=load)["moment"]["outcome"]

    assert (outcome(100), outcome(10000)) == ("unchecked", "fail")
