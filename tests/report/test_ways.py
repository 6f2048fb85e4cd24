import pytest

from pipeline.records import Fact
from pipeline.report.published import Figure
from pipeline.report.ways import ways_to_settle


def ways(check_name, printed, value, others):
    fact = Fact(fact_id="f", catalog_id="c", quantity="mass_kg", printed=printed, scale=0.001)
    fact.value = fact.printed_value = value
    finding = {"finding_id": "1", "fact_id": "f", "check_name": check_name, "kind": "error"}
    finding |= {"printed": printed, "suggested": None, "other_readings": others}
    figure = Figure._make(getattr(fact, name) for name in Figure._fields)
    return [way.command(finding).split(" --reason")[0] for way in ways_to_settle(finding, figure)]


@pytest.mark.parametrize(
    ("printed", "value", "others", "offered"),
    [
        ("1,350", 0.00135, "1,850\n1,35\nl,350", ["1.85"]),
        ("1,350", 1.35, "1,850", ["1850"]),
        ("56", 0.056, "5.6\n58", ["5.6", "58"]),
    ],
)
def test_a_doubted_value_offers_its_other_readings_in_the_printed_unit(
    printed, value, others, offered
):
    flags = ["--accept", *(f"--value {each}" for each in [*offered, "V"]), "--withhold"]
    expected = [f"gearcat resolve 1 {each}" for each in flags]
    assert ways("doubted_value", printed, value, others) == expected


def test_a_doubted_heading_is_not_taken_for_a_value():
    assert ways("doubted_column", "Mass", 1, "Moss") == [
        "gearcat resolve 1 --accept",
        "gearcat resolve 1 --withhold",
    ]
