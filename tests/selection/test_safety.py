"""Duties that a reducer would not survive. Expected figures are read from the catalogs."""

import pytest
from pytest import approx

from tests.selection.asking import cycle, explain, figures, names, republished, rows, select


@pytest.fixture(scope="module")
def earlier(refreshed):
    """The catalogs without the profile entries of ordering, and with one bearing's row lost."""
    with republished(
        refreshed,
        """
        DELETE FROM series_advice; DELETE FROM form_groups;
        DELETE FROM series_constants WHERE name IN ('max_ed_percent', 'max_run_min');
        UPDATE series SET order_code_pattern = NULL, rotation = NULL;
        DELETE FROM loads WHERE form = 'WPU-SRH' AND size = '63';
        """,
    ) as db:
        yield db


def test_a_worm_is_sized_on_its_starting_torque(db):
    best = select(db, 1800, 30, 350, peak_torque_nm=1500, series="S")[0]
    assert (best["size"], best["design_torque_nm"], best["unchecked"]) == ("200", 1500, None)
    duty = {"input_kw": 0.5, "peak_torque_nm": 600, "hours": 24}
    checks = explain(db, "S/120/60", 1800, 30, None, pitch_radius_mm=200, coupling="chain", **duty)
    assert figures(checks["torque"]) == (600 * 1.25, 478)
    assert checks["radial_load"]["demand"] == 600 * 1.25 / 0.2


def test_a_factor_under_1_is_warned_of_and_does_not_excuse_a_peak(db):
    assert "under 1" in select(db, 1800, 30, 350, service_factor=0.5)[0]["notes"]
    assert "under 1" not in select(db, 1800, 30, 350)[0]["notes"]
    assert select(db, 1800, 30, 350, hours=2, peak_torque_nm=500, series="S")[0]["size"] == "135"


@pytest.mark.parametrize(
    ("reducer", "name", "duty", "most"),
    [
        ("S/50/60", "radial_load", "radial_n", 1130),
        ("SFP/100/20", "emergency_torque", "emergency_torque_nm", 270),
        ("MA/32/60", "emergency_torque", "emergency_torque_nm", 32.3),
        ("S/155/60", "thrust_load", "thrust_n", 12740),
    ],
)
def test_a_load_with_no_figure_fails_above_the_best_case(db, reducer, name, duty, most):
    within, above = (explain(db, reducer, 1500, 25, 1, **{duty: n})[name] for n in (most, most + 1))
    assert (within["outcome"], above["outcome"]) == ("unchecked", "fail")
    assert above["capacity"] == approx(most)


def test_reducers_with_an_unchecked_load_rank_after_the_others(db):
    assert names(select(db, 1500, 25, 40, radial_n=9000))[0] == "MA/100/60"
    found = select(db, 1500, 25, 40, radial_n=1000)
    doubtful = [row["unchecked_duty"] is not None for row in found]
    assert doubtful == sorted(doubtful)
    assert found[names(found).index("S/50/60")]["unchecked_duty"].startswith("radial_load")


def test_thrust_off_the_axis_is_not_passed_by_a_limit_for_the_axis(db):
    for reducer in ("BR/85/10", "IB-P2/P240/10"):
        check = explain(db, reducer, 2000, 200, 5, thrust_n=100, thrust_offset_mm=80)["thrust_load"]
        assert check["outcome"] == "unchecked"


def test_planetary_running_day_and_night(db, earlier):
    assert select(db, 3000, 187.5, 450, hours=24, series="IB-P2") == []
    assert "continuous" in select(db, 3000, 187.5, 450, series="IB-P2")[0]["notes"]
    resting = cycle((5, 3000, 450), (5, 0, 0))
    best = select(db, 3000, 187.5, None, cycle=resting, hours=24, series="IB-P2")[0]
    assert (best["notes"], best["unchecked_duty"]) == (None, None)
    *_, last = select(earlier, 3000, 187.5, 450, hours=24)
    assert (last["series"], "continuous" in last["notes"]) == ("IB-P2", True)


@pytest.mark.parametrize(
    ("reducer", "form", "limit"),
    [
        ("WP-A/42/100", "WPC-CF", 75),
        ("WP-A/42/100", "WPU-CN", 106),
        ("WP-A/42/100", "WPU-SNH", 200),
        ("WP-A/42/100", None, 75),
        ("WP-A/63/100", "WPU-CF", 503),
        ("WP-A/63/100", "WPU-CN", 566),
        ("WP-D/50/100", "WPU-CDH", 156),
        ("IB-P2/P240/100", None, 2635),
    ],
)
def test_the_weakest_bolts_of_the_form_carry_the_largest_torque(db, reducer, form, limit):
    checks = explain(db, reducer, 2000, 20, 25, emergency_torque_nm=125, form=form)
    assert figures(checks["bolt_torque"]) == (125, limit)


def test_bolts_that_slip_fail_with_the_makers_remedy(db, earlier):
    duty = {"emergency_torque_nm": 125, "form": "WPC-CF", "series": "WP-A", "include_failing": True}
    for warehouse in (earlier, db):
        found = select(warehouse, 2000, 20, 25, **duty)
        slipping = found[names(found).index("WP-A/42/100")]
        assert names(found)[0] == "WP-A/50/100"
        assert "125 is over 75 N·m for the flex gear bolts" in slipping["reason"]
    assert "pins" in slipping["notes"]


def test_a_total_of_bolt_circles_is_not_the_figure_of_one(db):
    query = """SELECT condition, value FROM loads
        WHERE size = 'P240' AND quantity = 'transmittable_torque_nm' ORDER BY value"""
    assert db.execute(query).fetchall() == [
        ("per bolt circle; bolt 6-M10", 736),
        ("per bolt circle; bolt 9-M10", 1899),
        ("total", 2635),
    ]


@pytest.mark.parametrize(("peak", "outcome"), [(848, "pass"), (2900, "unchecked"), (3200, "fail")])
def test_the_motors_coupling_carries_212_to_782_nm(db, peak, outcome):
    checks = explain(db, "IB-P2/P250/4", 1500, 375, 100, peak_torque_nm=peak)
    assert checks["motor_coupling"]["outcome"] == outcome


def test_with_no_form_every_form_must_pass(db, earlier):
    duty = {"radial_n": 2900, "load_distance_mm": 30}
    for warehouse in (db, earlier):
        found = select(warehouse, 500, 5, 40, series="WP-D", fully_checked=True, **duty)
        assert names(found) == ["WP-D/80/100"]
    check = explain(db, "WP-D/63/100", 500, 5, 40, **duty)["moment"]
    assert (check["form"], figures(check)) == ("WPU-SDH", approx((2900 * 0.0513, 129)))
    assert select(db, 500, 5, 40, series="WP-D", form="WPS-SD", **duty)[0]["size"] == "63"


def test_a_form_whose_bearing_is_missing_from_the_table_is_not_passed(earlier):
    duty = {"radial_n": 100, "load_distance_mm": 30, "form": "WPU-SRH", "series": "WP-B2"}
    assert "WP-B2/63/100" not in names(select(earlier, 500, 5, 9, fully_checked=True, **duty))


@pytest.mark.parametrize(("limited", "size"), [(None, "100"), (False, "100"), (True, "80")])
def test_a_servo_needs_twice_its_power_unless_its_torque_is_limited(db, limited, size):
    found = select(db, 3000, 100, None, input_kw=1.5, series="MA", torque_limited=limited)
    assert found[0]["size"] == size
    assert ("MA/80/30" in names(found)) == (limited is not False)


def test_servo_speeds_are_not_for_sizes_outside_the_thermal_rule(db):
    sizes = {row["size"] for row in select(db, 3000, 100, 1, series="MA")}
    assert sizes == {"32", "40", "50", "63", "80", "100", "125", "140", "160"}


def test_the_makers_advice_reaches_the_notes_of_the_duties_that_it_is_for(db):
    def notes(series, load=3, **duty):
        return select(db, 1500, 75, load, series=series, **duty)[0]["notes"]

    assert "continuously" in notes("JFR")
    assert "continuously" not in notes("JFR", None, cycle=cycle((1, 1500, 3), (1, 0, 0)))
    assert "pulley" in notes("BR", radial_n=20, form="UH")
    assert "pulley" not in notes("BR", radial_n=20, form="SS") + notes("BR", form="UH")
    assert "frequent starts" in notes("S", starts_per_hour=10)
    assert all("self-locking" in notes(series) for series in ("S", "MA", "SFP"))


def test_a_mark_that_the_text_has_lost_is_null(db):
    query = "SELECT DISTINCT maker, check_peak_torque FROM servo_matches"
    marks = {("Kamo Seiko", None), ("Sumitomo", True), ("Sumitomo", False)}
    assert set(db.execute(query).fetchall()) == marks
    query = "SELECT DISTINCT series, is_optional FROM geared_motor_choices"
    assert set(db.execute(query).fetchall()) == {("MA", None), ("S", True), ("S", False)}


def test_geared_motors_that_can_overload_their_gearbox_are_marked(db):
    found = rows(db, "FROM geared_motor_choices WHERE output_torque_nm IS NOT NULL")
    marked = {
        (name, row["frequency_hz"])
        for name, row in zip(names(found), found, strict=True)
        if row["can_overload"] and "limited" in row["notes"]
    }
    both = [*(f"MA/{size}/60" for size in (50, 63, 80, 100, 125, 140)), "S/100/60"]
    assert marked >= {(name, hz) for name in both for hz in (50, 60)} | {("MA/80/50", 50)}
    assert not marked & {("MA/80/50", 60), ("MA/50/10", 50), ("S/50/10", 50)}
