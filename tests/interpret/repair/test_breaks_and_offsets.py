"""Bundled tables, cut by a page break or out of step with their header, give the same facts."""

import pytest

from tests.support import bundled, catalog_text, interpret_edition


def meanings(result):
    return sorted((repr(f.key), repr(f.value), f.printed) for f in result.facts)


def lines_of(catalog_id):
    return catalog_text(catalog_id).split("\n")


@pytest.mark.parametrize("repeats_header", [True, False])
@pytest.mark.parametrize(
    ("catalog_id", "header", "cut"),
    [
        ("nidec-flexwave", (1605, 1606), 1614),
        ("sumitomo-ib-p2", (562, 564), 578),
        ("makishinko-s", (750, 752), 757),
    ],
)
@pytest.mark.slow
def test_a_page_break(catalog_id, header, cut, repeats_header):
    lines = lines_of(catalog_id)
    again = lines[header[0] - 1 : header[1]] * repeats_header
    lines[cut - 1 : cut - 1] = ["", "B-27", "", *again]
    result = interpret_edition(catalog_id, "\n".join(lines))
    assert meanings(result) == meanings(bundled(catalog_id))
    assert "continued_table" in {finding.check_name for finding in result.findings}


@pytest.mark.parametrize("part", ["header", "body", "both"])
@pytest.mark.parametrize(
    ("catalog_id", "first", "body", "last"),
    [("makishinko-s", 750, 753, 792), ("nidec-flexwave", 261, 264, 283)],
)
def test_an_empty_column_too_many(catalog_id, first, body, last, part):
    lines = lines_of(catalog_id)
    start, end = {"header": (first, body - 1), "body": (body, last), "both": (first, last)}[part]
    for index in range(start - 1, end):
        fields = lines[index].split("\t")
        lines[index] = "\t".join([*fields[:2], "", *fields[2:]])
    result = interpret_edition(catalog_id, "\n".join(lines))
    assert meanings(result) == meanings(bundled(catalog_id))


def refused(catalog_id, lines, line):
    result = interpret_edition(catalog_id, "\n".join(lines))
    [message] = [f.message for f in result.findings if f.line == line]
    assert [fact for fact in result.facts if fact.line == line] == []
    return message


def test_a_table_that_lost_its_heading_is_not_the_size_before():
    lines = lines_of("makishinko-ma")
    lines[908 - 1] = ""
    assert "No heading names its size" in refused("makishinko-ma", lines, 912)


def test_a_table_in_another_unit_does_not_borrow_the_last_one():
    header = "Size\tRatio\t1800 rpm\t900 rpm"
    text = f"Radial load (kN)\n{header}\n50\t10\t1.1\t1.4\n\n{header}\n80\t10\t1770\t2230"
    assert "No unit is printed above it" in refused("makishinko-s", text.split("\n"), 6)


@pytest.mark.parametrize("prose", ["For a flat type, see WPU-□-□-CD.", "Made to order: WPU-80-50"])
def test_prose_that_mentions_a_model_changes_nothing(prose):
    lines = lines_of("nidec-flexwave")
    lines[261 - 1 : 261 - 1] = [prose, ""]
    result = interpret_edition("nidec-flexwave", "\n".join(lines))
    assert meanings(result) == meanings(bundled("nidec-flexwave"))


def test_a_caption_with_no_empty_lines_around_it_parts_two_tables():
    lines = [line for line in lines_of("makishinko-ma")[:1050] if line]
    ratings = [each for each in meanings(bundled("makishinko-ma")) if "input_power_kw" in each[0]]
    found = meanings(interpret_edition("makishinko-ma", "\n".join(lines)))
    assert [each for each in ratings if "'200'" not in each[0] and each not in found] == []


@pytest.mark.parametrize("rows", [range(1058, 1059), range(1059, 1069)], ids=["header", "body"])
def test_an_offset_beside_a_column_that_only_names_the_figures(rows):
    lines = lines_of("makishinko-ma")
    for number in rows:
        fields = lines[number - 1].split("\t")
        lines[number - 1] = "\t".join([*fields[:5], "", *fields[5:]])
    result = interpret_edition("makishinko-ma", "\n".join(lines))
    assert meanings(result) == meanings(bundled("makishinko-ma"))
