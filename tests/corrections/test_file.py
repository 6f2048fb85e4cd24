"""The file format: its mistakes, and edits that leave the rest as it was."""

from itertools import product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.corrections.apply import Corrections
from pipeline.corrections.edit import Edit, edited
from pipeline.corrections.entries import Correction, load_corrections, parse_corrections
from pipeline.corrections.subject import Subject, keys_for
from pipeline.errors import CatalogError, GearcatError

PATH = Path("raw/acme/corrections.toml")
ENTRY = """[[correction]]
size = 50
quantity = "mass_kg"
printed = "3.5"
value = 3.4
reason = "weighed"
"""
TWO = """\
format = 1

# On the scales in the workshop.
[[correction]]   # first
size     = "50"
quantity = "mass_kg"
printed  = "3.5"
value    = 3.4   # twice weighed
reason   = "weighed"

# From the maker's letter.
[[correction]]
size = '63'
quantity = "mass_kg"
printed = "6.2"
withhold = true
reason = "in doubt"
"""


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("value", "valeu", "did you mean value?"),
        ("mass_kg", "mass", "did you mean mass_kg"),
        ('reason = "weighed"', "", "reason: missing"),
        ('"weighed"', '" "', "reason: it is empty"),
        ("3.4", '"3.4"', "without quotes"),
        ("3.4", "nan", "finite"),
        ("3.4", "true", "not a number"),
        ('"3.5"', "3.5", "put it in quotes"),
        ('printed = "3.5"', "", "supply = true"),
        ("value = 3.4", "", "give one of"),
        ("value = 3.4", "value = 3.4\nwithhold = true", "give one of"),
        ("value = 3.4", 'text = "M8"', "takes no text"),
        ('quantity = "mass_kg"', "", "names no quantity"),
        ('printed = "3.5"', "supply = true", "needs its series"),
        ("3.4", "3.3", "same value as entry 1"),
    ],
)
def test_a_mistake_is_reported_with_file_entry_line_and_way_out(old, new, said):
    with pytest.raises(CatalogError) as caught:
        parse_corrections(ENTRY + ENTRY.replace(old, new), PATH)
    assert str(caught.value).startswith(f"{PATH}: entry 2 (line 7): ")
    assert said in str(caught.value)


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"format = 2\nnew_thing = 1", "upgrade gearcat"),
        (b'format = "1"', "write format = 1"),
        (b"[correction]", "double brackets"),
        (b"[[corrections]]", "'corrections' is unknown"),
        (b"\n\nvalue = 1,47", "line 3"),
        ("# 質量".encode("cp932"), "save it as UTF-8"),
    ],
)
def test_a_broken_file_is_named(tmp_path, data, said):
    path = tmp_path / "corrections.toml"
    path.write_bytes(data)
    with pytest.raises(CatalogError, match=said) as caught:
        load_corrections(path)
    assert str(path) in str(caught.value)


def test_a_unit_must_suit_its_quantity(tmp_path):
    path = tmp_path / "corrections.toml"
    path.write_text(ENTRY + 'unit = "kW"')
    with pytest.raises(CatalogError, match="entry 1: unit: 'kW' is a unit of power"):
        Corrections("acme", path)


@pytest.mark.parametrize(("start", "end"), [("", "\n"), ("\ufeff", "\r\n")])
def test_an_edit_changes_only_its_own_lines(start, end):
    text = start + TWO.replace("\n", end)
    first = parse_corrections(text, PATH)[0]
    edit = Edit({0: [first.model_copy(update={"value": 3.3, "unit": "kg"})]})
    assert edited(text, edit, PATH) == text.replace("3.4", "3.3").replace(
        f'"weighed"{end}', f'"weighed"{end}unit = "kg"{end}'
    )


def test_dropping_an_entry_keeps_the_comment_on_the_next():
    assert edited(TWO, Edit({0: []}), PATH).endswith(TWO[TWO.index("# From") :])


def test_a_layout_that_cannot_be_edited_is_refused():
    text = 'correction = [{finding = "a", accept = true, reason = "r"}]\n'
    with pytest.raises(GearcatError, match="left as it was"):
        edited(text, Edit(added=parse_corrections(ENTRY, PATH)), PATH)


@given(st.text(min_size=1).filter(str.strip))
def test_any_reason_is_stored_as_it_is_given(reason):
    new = Correction(finding="a", accept=True, reason=reason)
    text = edited(TWO, Edit({0: [new], 1: []}, notes={1: reason}), PATH)
    assert parse_corrections(text, PATH) == [new]


@given(st.sets(st.sampled_from(list(product("AB", [None, 10.0, 20.0], [None, "flange", "foot"])))))
def test_listed_keys_name_just_the_subjects_they_were_made_from(chosen):
    subjects = [Subject("S", s, r, None, v, "mass_kg", *[None] * 4) for s, r, v in chosen]
    entries = [Correction(**k, printed="1", accept=True, reason="r") for k in keys_for(subjects)]
    named = [subject for entry in entries for subject in entry.subjects()]
    assert sorted(named, key=repr) == sorted(subjects, key=repr)
