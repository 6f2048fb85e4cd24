"""Sizes and ratios that stand in the place of others, and those that only seem to."""

from dataclasses import replace

from pipeline.check import mark_facts, run_checks
from tests.check.tables import HEAD, check_text
from tests.support import interpret_text


def test_a_table_that_gives_every_reducer_twice_is_one_finding():
    rows = (f"{s}¦{i}¦{s}¦{2 * s}¦{3 * s}" for s in (40, 50, 63, 80) for i in (5, 10, 20, 40))
    facts = interpret_text(HEAD + "\n".join(rows)).facts
    facts += [
        replace(f, fact_id=f"{f.fact_id}-2", line=f.line + 16, value=f.value * 0.8) for f in facts
    ]
    findings = run_checks(facts)
    mark_facts(facts, findings)
    assert [finding.check_name for finding in findings] == ["repeated_rows"]
    assert {fact.status for fact in facts} == {"withheld"}


def test_a_product_with_no_rating_casts_no_doubt_on_the_others_in_its_list():
    text = "Model¦Ratio¦Rated torque (Nm)¦Weight (kg)\nQX60¦10¦40¦1.2\nQX70¦10¦¦1.9\nQX80¦10¦90¦2.6"
    assert "mistyped_size" not in {finding.check_name for finding in check_text(text)[1]}
