"""The bundled catalogs: as printed, with a label mistyped, and as next year's edition."""

import re
from dataclasses import replace
from functools import cache

import pytest

from pipeline.check import FAMILIES, run_checks
from tests.check.tables import check
from tests.support import CATALOGS, bundled, catalog_text, interpret_edition


@cache
def printed(catalog_id):
    return check(bundled(catalog_id))


def at(catalog_id, place):
    return [f for f in printed(catalog_id)[1] if f"{f.line}:{f.col}" == place]


def news(catalog_id, text):
    """An edition's marked facts, and the errors and warnings that the catalog does not have."""
    facts, findings = check(interpret_edition(catalog_id, text))
    old = {(f.line, f.col) for f in printed(catalog_id)[1]}
    return facts, [f for f in findings if f.severity != "info" and (f.line, f.col) not in old]


def edited(catalog_id, line, old, new):
    lines = catalog_text(catalog_id).split("\n")
    assert old in lines[line - 1]
    lines[line - 1] = lines[line - 1].replace(old, new, 1)
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("catalog_id", "place", "name", "implied"),
    [
        ("makishinko-s", "762:13", "power", 1.47),
        ("makishinko-s", "719:9", "power", 0.364),
        ("makishinko-ma", "987:10", "power", 5.13),
        ("makishinko-s", "969:4", "speed_trend", 1.81),
        ("makishinko-s", "1369:7", "two_units", 2.96),
        ("makishinko-s", "2795:13", "shaft_key", 70),
        ("makishinko-ma", "1166:9", "ratio_trend", 5.45),
        ("makishinko-ma", "2252:13", "sibling_tables", 194),
        ("makishinko-ma", "1775:5", "shaft_key", 10),
        ("makishinko-ma", "1722:16", "look_alike", None),
        ("makishinko-s", "2788:5", "added_part", None),
    ],
)
def test_a_wrong_value_is_found_at_its_cell(catalog_id, place, name, implied):
    [finding] = at(catalog_id, place)
    assert (finding.check_name, finding.severity) == (name, "error")
    assert finding.suggested == (implied and pytest.approx(implied, rel=0.025))


def test_only_the_wrong_end_of_a_range_is_withheld():
    ends = {(f.bound, f.status) for f in printed("makishinko-s")[0] if (f.line, f.col) == (1369, 7)}
    assert ends == {("min", "ok"), ("max", "withheld")}


def test_a_reducer_that_does_not_exist_is_found_at_its_label_and_marks_no_other():
    [finding] = at("kamo-ball", "1565:2")
    assert (finding.check_name, finding.printed) == ("unknown_reducer", "1/15")
    merged = [f for f in printed("kamo-ball")[0] if (f.line, f.col) == (1564, 3)]
    assert [fact.ratio for fact in merged if fact.status != "ok"] == [15]


def test_a_row_that_follows_the_nominal_ratio_is_one_warning():
    [finding] = [f for f in printed("makishinko-s")[1] if f.line == 886]
    assert (finding.check_name, finding.severity, finding.col) == ("exact_ratio", "warning", 2)


@pytest.mark.parametrize("catalog_id", CATALOGS)
def test_few_values_are_withheld_and_every_finding_is_accounted_for(catalog_id):
    facts, findings = printed(catalog_id)
    values = [fact for fact in facts if fact.value is not None]
    assert sum(fact.status == "withheld" for fact in values) < 0.01 * len(values)
    assert {f.check_name for f in findings} <= {name for own in FAMILIES.values() for name in own}
    assert len({f.finding_id for f in findings}) == len(findings)
    ids = {fact.fact_id for fact in facts}
    assert all(set((f.evidence or "").split()) <= ids for f in findings)


@pytest.mark.slow
def test_ids_survive_moved_lines():
    _, moved = check(interpret_edition("makishinko-ma", "New\n\n" + catalog_text("makishinko-ma")))
    assert [f.finding_id for f in moved] == [f.finding_id for f in printed("makishinko-ma")[1]]


def test_a_corrected_value_is_checked_like_any_other():
    def findings_with(value):
        facts = [
            replace(f, value=value, status="corrected") if (f.line, f.col) == (987, 10) else f
            for f in bundled("makishinko-ma").facts
        ]
        return [f.severity for f in run_checks(facts) if (f.line, f.col) == (987, 10)]

    assert findings_with(5.13) == []
    assert findings_with(51.3) == ["error"]


@pytest.mark.parametrize(
    ("catalog_id", "line", "old", "new", "size"),
    [
        ("makishinko-s", 758, "40", "46", "80"),
        ("sumitomo-ib-p2", 506, "25", "26", "P240"),
        ("nidec-flexwave", 272, "80", "30", "50"),
        ("kamo-ball", 995, "20", "26", "100"),
    ],
)
def test_a_mistyped_ratio_rates_no_reducer(catalog_id, line, old, new, size):
    facts, findings = news(catalog_id, edited(catalog_id, line, old, new))
    assert [(f.check_name, f.severity, f.line) for f in findings] == [
        ("mistyped_label", "error", line)
    ]
    row = {(f.size, f.ratio, f.status) for f in facts if f.line == line and "torque" in f.quantity}
    assert row == {(size, float(new), "withheld")}


def test_a_ratio_mistyped_as_the_next_one_withholds_those_two_rows():
    facts, [finding] = news("nidec-flexwave", edited("nidec-flexwave", 272, "80", "100"))
    assert (finding.check_name, finding.severity) == ("repeated_row", "error")
    assert "ratio 80" in finding.message
    torques = [f for f in facts if f.quantity == "rated_torque_nm" and 271 <= f.line <= 274]
    assert [f.status for f in torques] == ["ok", "withheld", "withheld", "ok"]


@pytest.mark.parametrize(("new", "status"), [("30", "withheld"), ("88", "warning")])
def test_a_size_that_only_the_rating_table_has_in_the_place_of_a_known_one(new, status):
    facts, findings = news("makishinko-s", edited("makishinko-s", 753, "80", new))
    assert [finding.check_name for finding in findings] == ["mistyped_size"]
    assert {fact.status for fact in facts if fact.size == new} == {status}


def test_a_size_mistyped_as_the_next_one_withholds_both():
    facts, _ = news("makishinko-s", edited("makishinko-s", 753, "80", "100"))
    rated = [f for f in facts if f.size == "100" and f.quantity == "output_torque_nm"]
    assert {fact.status for fact in rated} == {"withheld"}


@pytest.mark.slow
def test_a_renamed_size_and_an_added_one_load_quietly():
    assert news("sumitomo-ib-p2", catalog_text("sumitomo-ib-p2").replace("P250", "P265"))[1] == []
    lines = catalog_text("nidec-flexwave").split("\n")
    lines[283:285] = ["100\t50\t180\t500\t900\t3000\t4000", "\t80\t250\t620\t1150\t\t"]
    facts, findings = news("nidec-flexwave", "\n".join(lines))
    assert findings == []
    assert {fact.status for fact in facts if fact.size == "100"} == {"ok"}


def test_an_adapter_that_no_dimension_table_lists():
    text = re.sub("C0214", "C0914", catalog_text("kamo-ball"))
    facts, [finding] = news("kamo-ball", text)
    assert (finding.check_name, finding.printed) == ("unknown_code", "C0914")
    assert {fact.status for fact in facts if fact.code == "C0914"} == {"warning"}


def test_a_look_alike_in_a_code_with_no_twin():
    _, findings = news("kamo-ball", catalog_text("kamo-ball").replace("C0214", "C02l7", 1))
    assert [(f.check_name, f.printed) for f in findings] == [("look_alike", "C02l7")]
