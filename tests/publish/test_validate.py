import pandas as pd
import pytest

from pipeline.interpret.profile import Profile
from pipeline.publish.validate import validated_tables
from schemas import TABLES
from schemas.failures import refused
from tests.support import interpret_text


def publish(text):
    facts = interpret_text(text).facts
    return facts, *validated_tables("test", facts, Profile(), None)


def test_each_impossible_value_becomes_a_finding_and_the_rest_is_published():
    facts, frames, findings = publish(
        """Size¦Ratio¦n1 (rpm)¦Output torque (Nm)¦Efficiency (%)
        40¦10¦1400¦41¦185
        40¦20¦1400¦-39¦78
        40¦30¦1400¦44¦70"""
    )
    assert {(f.line, f.col, f.severity) for f in findings} == {(2, 5, "error"), (3, 4, "error")}
    ratings = frames["ratings"].set_index("ratio")
    assert pd.isna(ratings.efficiency[10])
    assert pd.isna(ratings.output_torque_nm[20])
    assert ratings.withheld.fillna("").tolist() == ["efficiency", "output_torque_nm", ""]
    assert ratings.output_torque_nm[30] == 44
    assert [fact.value for fact in facts if fact.status == "withheld"] == [1.85, -39]


def test_a_value_for_a_whole_size_holds_for_each_of_its_ratios():
    _, frames, _ = publish(
        """Size¦Ratio¦Rated torque (Nm)
        40¦5¦12
        40¦10¦11

        Size¦Max. input speed (rpm)¦Weight (g)
        40¦6000¦350"""
    )
    assert (
        frames["reducers"][["max_input_rpm", "mass_kg"]].to_numpy().tolist() == [[6000, 0.35]] * 2
    )


def test_a_single_rated_torque_that_names_its_speed():
    _, frames, _ = publish("Size¦Ratio¦Rated torque at 2000 rpm (Nm)\n32¦100¦137")
    (reducer,) = frames["reducers"].itertuples()
    assert (reducer.rated_torque_nm, reducer.rated_input_rpm) == (137, 2000)


def test_torques_out_of_order_are_withheld_though_no_check_has_run():
    _, frames, findings = publish(
        """Size¦Ratio¦Rated torque (Nm)¦Peak torque (Nm)¦Emergency stop torque (Nm)
        40¦10¦50¦30¦90
        50¦10¦60¦60¦120
        60¦10¦70¦-¦65"""
    )
    assert {(f.check_name, f.line) for f in findings} == {("invariant", 2), ("invariant", 4)}
    assert frames["reducers"].rated_torque_nm.fillna(0).tolist() == [0, 60, 0]


@pytest.mark.parametrize(
    ("torque", "power", "efficiency", "is_published"),
    [
        # 140 rpm × 72 N·m / 9550 / 0.86 is 1.227 kW.
        ("72", "1.23", "86", True),
        ("72", "1.32", "86", True),
        ("72", "1.43", "86", False),
        ("72", "1.03", "86", False),
        # 0.0256 kW may be printed as 0.03.
        ("1.5", "0.03", "86", True),
        ("72", "2.46", "-", True),
        ("72", "0.62", "-", False),
    ],
)
def test_the_power_equation_holds_within_its_tolerance(torque, power, efficiency, is_published):
    _, frames, _ = publish(
        f"Size¦Ratio¦n1 [rpm]¦T2 [Nm]¦P1 [kW]¦η [%]\n50¦10¦1400¦{torque}¦{power}¦{efficiency}"
    )
    assert frames["ratings"].input_power_kw.notna().tolist() == [is_published]


def test_an_exact_ratio_excuses_a_rating():
    # 1400 / 12 rpm × 86 N·m / 9550 / 0.86 is 1.22 kW.
    _, frames, findings = publish(
        "Size¦Ratio¦n1 [rpm]¦T2 [Nm]¦P1 [kW]¦η [%]\n50¦10(12.0)¦1400¦86¦1.22¦86"
    )
    assert (findings, frames["ratings"].excused.tolist()) == ([], ["power"])


@pytest.mark.parametrize(
    ("field", "value"), [("ratio", -5.0), ("size", None), ("confidence", 7.0), ("table_id", "no")]
)
def test_a_row_with_an_impossible_key_costs_only_itself(field, value):
    read = interpret_text("Size¦Ratio¦Rated torque (Nm)\n40¦5¦12\n40¦10¦11")
    setattr(read.facts[0], field, value)
    sources = {"source_tables": TABLES["source_tables"].frame(read.tables)}
    frames, findings = validated_tables("test", read.facts, Profile(), None, (), sources)
    assert [(f.check_name, f.severity, f.line) for f in findings] == [("schema", "error", 2)]
    assert frames["reducers"].rated_torque_nm.tolist() == [11]
    assert frames["facts"].status.tolist() == ["withheld", "ok"]


def test_what_a_steward_accepts_is_published_and_passes_its_model(desk):
    desk.reprint("W50¦10¦900¦82¦9.20", "W50¦10¦900¦82¦9.21")
    desk.refresh()
    desk.resolve(desk.finding("9.21"), "--accept")
    desk.refresh()
    assert desk.sql("SELECT input_power_kw, excused FROM ratings WHERE excused NOT NULL") == [
        (9.21, "power")
    ]
    ratings = pd.read_parquet(desk.space.cache / "work" / "out" / "ratings.parquet")
    assert refused("ratings", ratings) == []
    assert {each.check for each in refused("ratings", ratings.assign(excused=None))} == {"power"}
