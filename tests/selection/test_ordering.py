"""What to order, what it weighs, which way it turns, and how makers compare."""

import duckdb
import pytest
from pytest import approx

from pipeline.interpret.profile import Series
from tests.selection.asking import names, rows, select


def row_of(db, reducer, **duty):
    series, _, ratio = reducer.split("/")
    found = select(db, 1500, 1500 / float(ratio), 1, series=series, **duty)
    return found[names(found).index(reducer)]


@pytest.mark.parametrize(
    ("reducer", "duty", "code"),
    [
        ("IB-P2/P240/16", {}, "ANFX-P240F-<adapter>L3-16"),
        ("IB-P2/P240/16", {"motor": "αis22/4000"}, "ANFX-P240F-0XL3-16"),
        ("BR/65/10", {"form": "ss"}, "BR65SS-10G"),
        ("BR/100/20", {"form": "SH"}, "BR100SH-20G"),
        ("BR/85/30", {}, "BR85<form>-30S"),
        ("JFR/90/10.5", {"form": "U", "motor": "MSME 04"}, "JFR90UCA-10.5-C0214"),
        ("WP-D/35/50", {"form": "WPU-CD"}, "WPU-35-50-CD"),
        ("WP-D/35/50", {"radial_n": 5}, "WP<type>-35-50-<code>"),
        ("WP-A/80/50", {"form": "WPU-CF"}, "WP<type>-80-50-<code>"),
        ("MA/100/30", {"form": "MAOB"}, "MAOB100-30 <shafts>"),
    ],
)
def test_order_code_as_far_as_the_duty_settles_it(db, reducer, duty, code):
    assert row_of(db, reducer, **duty)["order_code"] == code


@pytest.mark.parametrize("pattern", ["X{frame}", "X{size", "X{rotation}", "size}"])
def test_a_pattern_with_an_unknown_placeholder_is_refused(pattern):
    with pytest.raises(ValueError, match="not a placeholder"):
        Series(order_code=pattern)


@pytest.mark.parametrize(
    ("duty", "mass", "variant"),
    [
        ({}, 0.68, "WPU-CF"),
        ({"radial_n": 100, "load_distance_mm": 10}, 0.68, "WPU-CF"),
        ({"form": "WPC-CN"}, 0.17, "WPC-CN"),
    ],
)
def test_the_mass_is_that_of_the_form_that_was_checked(db, duty, mass, variant):
    row = row_of(db, "WP-A/42/50", **duty)
    assert (row["mass_kg"], row["mass_variant"]) == (mass, variant)


def test_backlash(db):
    assert row_of(db, "IB-P2/P250/50")["backlash_arcmin"] == 3
    assert row_of(db, "MA/100/60")["backlash_arcmin"] == approx(0.17 * 60, rel=0.01)


@pytest.mark.parametrize(
    ("order", "column", "most"), [("mass", "mass_kg", 30), ("backlash", "backlash_arcmin", 3)]
)
def test_filters_and_orderings(db, order, column, most):
    every = [row[column] for row in select(db, 1500, 30, 20)]
    found = select(db, 1500, 30, 20, order_by=order, **{f"max_{column}": most})
    expected = sorted(value for value in every if value is not None and value <= most)
    assert [row[column] for row in found] == expected
    assert 3 < len(expected) < len(every)


@pytest.mark.parametrize(
    ("reducer", "rotation"),
    [
        ("JFR/60/15", "opposite"),
        ("BR/50/18", "same"),
        ("BR/85/20", "opposite"),
        ("SFP/85/20", None),
        ("IB-P2/P240/20", "same"),
        ("S/50/20", "right_angle"),
    ],
)
def test_rotation_does_not_go_by_a_member_that_it_lacks(db, reducer, rotation):
    row = row_of(db, reducer, fixed_member="flex_gear")
    assert (row["rotation"], row["actual_ratio"]) == (rotation, approx(row["ratio"], rel=0.04))


def test_a_strain_wave_gear_has_two_ratios(db):
    usual, turned = (row_of(db, "WP-A/42/50", fixed_member=m) for m in (None, "flex_gear"))
    assert (usual["actual_ratio"], usual["output_rpm"], usual["rotation"]) == (50, 30, "opposite")
    assert (turned["output_rpm"], turned["rotation"]) == (approx(1500 / 51), "same")


@pytest.mark.parametrize("spelling", ["HG-SR 152", "hgsr152", "HG-SR152(B)", "Mitsubishi hg-sr152"])
def test_a_motor_is_found_in_both_catalogs_however_it_is_spelt(db, spelling):
    found = select(db, 2000, 50, 10, motor=spelling)
    assert {row["maker"] for row in found} == {"Kamo Seiko", "Sumitomo"}
    assert not any("<adapter>" in row["order_code"] for row in found)


@pytest.mark.parametrize("spelling", ["sgm7a 15a", "HG-SR52"])
def test_a_motor_has_one_name_across_catalogs(db, spelling):
    query = """SELECT count(DISTINCT motor_name), count(DISTINCT catalog_id) FROM servo_matches
        WHERE motor_key = motor_key(?)"""
    assert db.execute(query, [spelling]).fetchone() == (1, 2)


@pytest.mark.parametrize(
    ("reducer", "rpm", "torque", "life"),
    [
        ("makishinko-s/S/120/60", 1500, 508, None),
        ("makishinko-s/S/120/60", 1900, None, None),
        ("kamo-ball/JFR/90/20", 1500, 30.8, None),
        ("kamo-ball/JFR/90/20", 3100, None, None),
        ("nidec-flexwave/WP-A/50/100", 1500, 47, 7000),
        ("nidec-flexwave/WP-A/50/100", 3000, 47 * (2000 / 3000) ** (1 / 3), 7000),
        ("sumitomo-ib-p2/IB-P2/P240/16", 3300, 475 * (3000 / 3300) ** 0.3, None),
    ],
)
def test_ratings_at_any_speed(db, reducer, rpm, torque, life):
    found = {row["reducer_id"]: row for row in rows(db, f"FROM ratings_at({rpm})")}
    assert len(found) == 356
    row = found[reducer]
    assert (row["allowed_torque_nm"], row["rated_life_h"]) == (approx(torque), life)
    assert torque or row["notes"]


def test_ratings_need_a_speed(db):
    with pytest.raises(duckdb.InvalidInputException, match="n1_rpm must be"):
        rows(db, "FROM ratings_at(0)")
