"""Next year's edition loads with the same code and profile."""

import re

import pytest

from tests.support import CATALOGS, SHARED, bundled, catalog_text, interpret_edition, needs_shared


def meanings(result):
    return sorted((f.fact_id, repr(f.key), f.printed, repr(f.value)) for f in result.facts)


def reducers(result):
    rated = ("output_torque_nm", "rated_torque_nm")
    return {(f.series, f.size, f.ratio) for f in result.facts if f.quantity in rated}


@needs_shared
@pytest.mark.parametrize("catalog_id", CATALOGS)
def test_the_full_document_gives_what_its_extract_does(catalog_id):
    text = (SHARED / "catalogs" / f"{catalog_id}.txt").read_text("utf-8")
    full, extract = interpret_edition(catalog_id, text), bundled(catalog_id)
    assert full.facts == extract.facts
    assert full.findings == extract.findings
    assert "unmapped" not in {table.status for table in full.tables}
    pairs = zip(catalog_text(catalog_id).split("\n"), text.split("\n"), strict=True)
    assert all(line in ("", original) for line, original in pairs)


@pytest.mark.parametrize("catalog_id", CATALOGS)
@pytest.mark.slow
def test_moved_lines_and_trimmed_tabs_change_no_fact_and_no_id(catalog_id):
    text = "New this year\n\n" + re.sub(r"\n\n+", "\n\n\n", catalog_text(catalog_id))
    moved = interpret_edition(catalog_id, re.sub(r"\t+$", "", text, flags=re.M))
    before = bundled(catalog_id)
    assert meanings(moved) == meanings(before)
    assert [f.finding_id for f in moved.findings] == [f.finding_id for f in before.findings]


@pytest.mark.parametrize(
    ("catalog_id", "pattern", "new", "series", "old_size", "new_size"),
    [
        ("makishinko-s", r"(?m)^135\t", "140\t", "S", "135", "140"),
        ("makishinko-ma", r"(?m)(?<=MA)63|(?<=MAO)63|^63(?=\t)", "71", "MA", "63", "71"),
        ("sumitomo-ib-p2", "P250", "P265", "IB-P2", "P250", "P265"),
        ("kamo-ball", "JFR90", "JFR95", "JFR", "90", "95"),
        ("nidec-flexwave", r"(?m)^42\t", "45\t", "WP-B2", "42", "45"),
    ],
)
def test_a_renamed_size(catalog_id, pattern, new, series, old_size, new_size):
    after = reducers(interpret_edition(catalog_id, re.sub(pattern, new, catalog_text(catalog_id))))
    ratios = {r for s, size, r in reducers(bundled(catalog_id)) if (s, size) == (series, old_size)}
    assert {r for s, size, r in after if (s, size) == (series, new_size)} == ratios
    assert not any((s, size) == (series, old_size) for s, size, _ in after)


def test_an_added_size():
    last = "\t120\t96\t233\t359\t\t\t\n"
    added = "100\t50\t110\t300\t540\t3000\t4000\t\n\t80\t170\t420\t670\t\t\t\n"
    result = interpret_edition(
        "nidec-flexwave", catalog_text("nidec-flexwave").replace(last, last + added)
    )
    new = {
        f.quantity: f.value
        for f in result.facts
        if (f.series, f.size, f.ratio) == ("WP-D", "100", 80)
    }
    assert new == {
        "rated_torque_nm": 170,
        "peak_torque_nm": 420,
        "emergency_torque_nm": 670,
        "avg_input_rpm": 3000,
        "max_input_rpm": 4000,
        "rated_life_h": 7000,
    }
