import pandas as pd

from pipeline.interpret.profile import Profile
from pipeline.publish.validate import validated_tables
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
