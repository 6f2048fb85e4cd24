"""Values that are withheld, missing or under a warning, and catalogs with no procedure."""

import pytest

from tests.selection.asking import cycle, explain, figures, names, republished, select


@pytest.fixture(scope="module")
def damaged(refreshed):
    with republished(
        refreshed,
        """
        UPDATE ratings SET output_torque_nm = NULL, withheld = 'output_torque_nm'
        WHERE reducer_id = 'makishinko-s/S/120/60' AND input_rpm = 1500;
        UPDATE ratings SET radial_load_n = NULL, withheld = 'radial_load_n'
        WHERE reducer_id = 'makishinko-s/S/135/60' AND input_rpm = 1800;
        UPDATE ratings SET warned = 'output_torque_nm'
        WHERE reducer_id = 'makishinko-s/S/155/60' AND input_rpm = 1800;
        UPDATE factors SET value = NULL, status = 'withheld'
        WHERE series = 'S' AND condition = 'continuous; heavy; up to 10 h';
        UPDATE factors SET status = 'warning'
        WHERE series = 'S' AND condition = 'continuous; moderate; up to 10 h';
        UPDATE factors SET value = NULL, status = 'withheld'
        WHERE quantity = 'case_area_m2' AND size = '100';
        DELETE FROM factors WHERE series = 'MA' AND condition LIKE 'frequent starts%';
        UPDATE reducers SET peak_torque_nm = NULL, withheld = 'peak_torque_nm'
        WHERE reducer_id = 'kamo-ball/JFR/90/20';
        UPDATE reducers SET rated_torque_nm = NULL WHERE reducer_id = 'kamo-ball/JFR/120/20';
        UPDATE reducers SET emergency_torque_nm = NULL, withheld = NULL WHERE series = 'SFP';
        UPDATE loads SET value = NULL, status = 'withheld'
        WHERE quantity = 'moment_load_nm' AND size = '50' AND form = 'WPS-SN';
        """,
    ) as db:
        yield db


@pytest.fixture(scope="module")
def plain(refreshed):
    """No procedures, but for one misspelt; and a second catalog with a series named S."""
    with republished(
        refreshed,
        """
        UPDATE series SET procedure = CASE series WHEN 'BR' THEN 'bal' END;
        DELETE FROM series_constants;
        UPDATE reducers SET avg_input_rpm = NULL, max_input_rpm = NULL WHERE series = 'SFP';
        UPDATE reducers SET catalog_id = 'other', series = 'S',
            reducer_id = replace(reducer_id, 'nidec-flexwave/WP-D', 'other/S')
        WHERE series = 'WP-D';
        INSERT INTO series BY NAME SELECT 'other' AS catalog_id, 'S' AS series, 'ball' AS procedure;
        """,
    ) as db:
        yield db


@pytest.mark.parametrize(
    ("rpm", "usable"), [(1500, False), (1400, False), (1700, False), (1800, True)]
)
def test_a_withheld_rating_rules_out_the_speeds_that_rest_on_it(damaged, rpm, usable):
    assert ("S/120/60" in names(select(damaged, rpm, rpm / 60, 10))) == usable


def test_a_withheld_limit_rules_out_only_the_duties_that_need_it(damaged):
    assert "S/135/60" in names(select(damaged, 1800, 30, 10))
    found = select(damaged, 1800, 30, 10, radial_n=10, include_failing=True)
    row = found[names(found).index("S/135/60")]
    assert (row["passes"], row["limiting_check"], row["margin"]) == (False, "radial_load", None)
    assert "withheld" in row["reason"]


def test_a_withheld_or_missing_factor_is_never_replaced_by_another(damaged):
    assert {row["series"] for row in select(damaged, 1800, 30, 10, shock="heavy")} == {"MA"}
    assert {row["series"] for row in select(damaged, 1800, 30, 10, starts_per_hour=20)} == {"S"}


def test_withheld_figures_of_a_size_or_a_form(damaged):
    assert explain(damaged, "MA/100/60", 1800, 30, 10)["thermal_torque"]["outcome"] == "withheld"
    checks = explain(damaged, "WP-A/50/100", 2000, 20, 10, radial_n=10, load_distance_mm=5)
    assert checks["moment"]["outcome"] == "withheld"


def test_an_unknown_limit_is_met_only_within_a_stricter_one(damaged):
    def peak(torque):
        return explain(damaged, "JFR/90/20", 2000, 100, 10, peak_torque_nm=torque)["peak_torque"]

    assert (peak(30)["outcome"], peak(30)["capacity"]) == ("pass", 30.8)
    assert peak(31)["outcome"] == "withheld"


def test_a_missing_rating_never_passes(damaged):
    assert names(select(damaged, 2000, 100, 20, series="JFR")) == ["JFR/90/20"]


def test_a_missing_limit_is_reported_and_can_be_refused(damaged):
    duty = {"series": "SFP", "emergency_torque_nm": 250}
    assert {row["unchecked"] for row in select(damaged, 2000, 100, 5, **duty)} == {
        "emergency_torque"
    }
    assert select(damaged, 2000, 100, 5, fully_checked=True, **duty) == []


def test_values_under_a_warning_are_marked(damaged):
    found = {row["size"]: row["warned"] for row in select(damaged, 1700, 28, 500, series="S")}
    assert "output_torque_nm" in found["155"]
    assert found["135"] is None
    assert explain(damaged, "S/155/60", 1800, 30, 10)["torque"]["warned"]
    assert not explain(damaged, "S/155/60", 1200, 20, 10)["torque"]["warned"]
    assert (
        "service_factor" in select(damaged, 1800, 30, 10, series="S", shock="moderate")[0]["warned"]
    )


def test_no_procedure_means_plain_torque_and_speed_limits(plain):
    checks = explain(plain, "JFR/90/20", 3100, 155, 30.8)
    assert {name: check["outcome"] for name, check in checks.items()} == {
        "ratio": "pass",
        "torque": "pass",
        "peak_torque": "pass",
        "max_speed": "pass",
        "mean_speed": "fail",
    }
    assert figures(explain(plain, "S/120/60", 1400, 23, 100)["torque"]) == (100, 508)
    assert select(plain, 1801, 30, 10, series="MA") == []


def test_plain_limits_say_what_they_leave_out(plain):
    assert select(plain, 1800, 30, 350, series="MA", hours=24)[0]["unchecked"] == "service_factor"
    assert select(plain, 9000, 900, 5, series="SFP")[0]["unchecked"] == "max_speed"
    assert "'bal' is not known" in select(plain, 2000, 200, 3, series="BR")[0]["notes"]


def test_plain_limits_take_a_cycles_largest_torque(plain):
    segments = cycle((1, 1000, 25), (9, 2000, 5))
    assert explain(plain, "JFR/90/20", 2000, 100, None, cycle=segments)["torque"]["demand"] == 25


def test_a_series_name_in_two_catalogs_is_two_series(plain):
    found = select(plain, 1500, 30, 3, series="S", service_factor=1)
    assert {(row["catalog_id"], row["procedure"]) for row in found} == {
        ("makishinko-s", "plain"),
        ("other", "ball"),
    }
    assert len({row["reducer_id"] for row in found}) == len(found)


def test_a_warehouse_with_no_reducers_answers_with_none(refreshed):
    with republished(refreshed, "DELETE FROM ratings; DELETE FROM reducers") as db:
        assert select(db, 1800, 30, 350) == []
