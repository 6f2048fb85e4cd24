"""The table's arithmetic as a judge between a picture's readings."""

import pytest

from tests.check.readings.test_doubts import doubting
from tests.check.tables import check
from tests.support import WORM_RATINGS, interpret_text

# At line 4: 900 rpm / 10 × 82 N·m / (9550 × 0.84) = 0.92 kW.
SOUND = WORM_RATINGS.replace("9.20", "0.92")


def power_after(printed, *others, confidence=0.6):
    text = SOUND.replace("0.92", printed)
    facts, findings = check(doubting(text, 4, 5, confidence=confidence, other_readings=others))
    (fact,) = (fact for fact in facts if (fact.line, fact.col) == (4, 5))
    return fact, [(f.check_name, f.severity) for f in findings if f.fact_id == fact.fact_id]


@pytest.mark.parametrize(("printed", "other"), [("0.92", "0.82"), ("92", "0.92"), ("0.32", "0,92")])
def test_the_one_reading_that_fits_is_published_and_says_why(printed, other):
    fact, said = power_after(printed, other)
    assert (fact.value, fact.status, fact.printed) == (0.92, "ok", printed)
    assert "only 0.92 kW agrees with the power equation" in fact.evidence
    assert said == [("chosen_reading", "info")]


@pytest.mark.parametrize(
    ("printed", "other"), [("0.92", "0.93"), ("0.99", "0.91"), ("0.32", "0.82")]
)
def test_readings_that_the_arithmetic_cannot_settle_are_withheld(printed, other):
    fact, said = power_after(printed, other)
    assert (fact.status, said) == ("withheld", [("doubted_value", "error")])


def test_arithmetic_settles_no_doubt_but_a_pictures():
    fact, _ = power_after("0.92", "0.82", confidence=None)
    assert fact.status == "withheld"


@pytest.mark.parametrize(("confidence", "status"), [(None, "warning"), (0.99, "withheld")])
def test_a_warning_withholds_a_value_from_a_picture(confidence, status):
    result = interpret_text(SOUND.replace("2.19", "2.30"))
    for fact in result.facts:
        fact.confidence = confidence
    facts, _ = check(result)
    assert {fact.printed: fact.status for fact in facts if fact.status != "ok"} == {"2.30": status}


def test_the_values_under_a_doubted_label_are_still_checked():
    result = doubting(WORM_RATINGS, 4, 3, confidence=0.6)
    for fact in result.facts:
        fact.confidence = 0.99
    errors = {(f.check_name, f.printed) for f in check(result)[1] if f.severity == "error"}
    assert errors == {("doubted_speed", "900"), ("power", "9.20")}
