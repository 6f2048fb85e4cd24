"""The views, against figures read from the catalogs."""

from pytest import approx

from tests.selection.asking import rows
from tests.support import CATALOGS


def test_candidates_hold_every_reducer_and_every_rated_speed(db):
    query = (
        "SELECT count(DISTINCT reducer_id), count(*), count(output_rpm) FROM selection_candidates"
    )
    single_rated = 14 + 17 + 22 + 20 + 22 + 19
    assert db.execute(query).fetchone() == (356, 1810 + single_rated, 1810 + single_rated)


def test_candidates_of_each_kind(db):
    def candidate(reducer, rpm):
        return db.execute(
            "SELECT output_rpm, allowed_torque_nm FROM selection_candidates "
            f"WHERE reducer_id = '{reducer}' AND input_rpm = {rpm}"
        ).fetchall()

    assert candidate("makishinko-s/S/400/60", 1800) == [(approx(1800 / 57), 11800)]
    assert candidate("kamo-ball/JFR/90/20", 3000) == [(150, 30.8)]
    assert candidate("nidec-flexwave/WP-A/50/100", 2000) == [(20, 47)]


def test_torque_ranges(db):
    (row,) = rows(db, "FROM torque_ranges WHERE series = 'JFR' AND size = '90'")
    assert (row["ratios"], row["min_ratio"], row["max_ratio"]) == (5, 10.5, 40)
    assert (row["min_torque_nm"], row["max_torque_nm"]) == (25.9, 30.8)


def test_torque_density(db):
    found = {row["reducer_id"]: row for row in rows(db, "FROM torque_density")}
    assert found["kamo-ball/BR/85/10"]["torque_nm_per_kg"] == approx(19.6 / 1.8)
    assert found["makishinko-s/S/120/60"]["allowed_torque_nm"] == 508


def test_servo_matches(db):
    query = """SELECT DISTINCT size, adapter_code FROM servo_matches
        WHERE motor_model = 'MSME 04' AND series = 'JFR'"""
    assert set(db.execute(query).fetchall()) == {("90", "C0214"), ("120", "E0114")}


def test_geared_motor_choices(db):
    found = rows(
        db,
        """FROM geared_motor_choices
        WHERE reducer_id = 'makishinko-s/S/100/10' AND motor_kw = 2.2 ORDER BY frequency_hz""",
    )
    assert [(row["frequency_hz"], row["output_torque_nm"]) for row in found] == [
        (50, 114),
        (60, 96),
    ]
    # A four-pole motor slips by a few percent.
    assert [row["output_rpm"] for row in found] == approx([150, 180], rel=0.07)


def test_data_quality(db):
    found = {row["catalog_id"]: row for row in rows(db, "FROM data_quality")}
    assert [found[name]["reducers"] for name in CATALOGS] == [53, 80, 136, 61, 26]
    withheld = db.execute("SELECT count(*) FROM facts WHERE status = 'withheld'").fetchone()[0]
    assert sum(row["withheld_facts"] for row in found.values()) == withheld > 0
