"""Entries whose values have since been given other keys.

The files in `written_earlier/` are as the first release's `gearcat resolve` wrote them.
"""

from pathlib import Path

import pytest

from pipeline.corrections.apply import Corrections
from pipeline.corrections.draft import Decision
from pipeline.corrections.entries import load_corrections
from pipeline.corrections.match import STALE, FactIndex
from pipeline.corrections.record import Ruling, record
from pipeline.corrections.rekeyed import may_be_rekeyed
from pipeline.corrections.subject import Subject
from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import Profile
from pipeline.read import read_bytes
from pipeline.records import Fact
from pipeline.workspace import Workspace

EARLIER = Path(__file__).with_name("written_earlier")


def applied(name, old="", new="", corrections=None):
    """The facts, what is corrected, and the stale entries, with `old` reprinted as `new`."""
    [document] = (EARLIER / name).glob("catalog.*")
    data = document.read_bytes().replace(old.encode(), new.encode())
    read = interpret(name, read_bytes(data, document.suffix[1:]), Profile())
    for fact in read.facts:
        fact.printed_value = fact.value
    entries = Corrections(name, corrections or EARLIER / name / "corrections.toml")
    entries.apply(read.facts, [], read.cells)
    corrected = [(f.printed, f.value) for f in read.facts if f.status == "corrected"]
    return read.facts, corrected, [f for f in entries.report([]) if f.check_name == STALE]


@pytest.mark.parametrize(
    ("name", "printed", "value"),
    [
        ("order-numbers", "86", 8.6),
        ("speed-in-a-note", "37", 73),
        ("further-column", "7", 0.7),
        ("motor-frame", "24", 42),
    ],
)
def test_an_entry_finds_its_cell_under_the_new_keys(name, printed, value):
    facts, corrected, stale = applied(name)
    [entry] = load_corrections(EARLIER / name / "corrections.toml")
    assert entry.subjects()[0] not in set(map(Subject.of, facts))
    assert (corrected, stale) == ([(printed, value)], [])


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("order-numbers", "KRD-17-051,51,86", "KRD-17-051,51,87"),
        ("order-numbers", "KRD-17-051,51,86", "KRD-20-051,51,86"),
        ("order-numbers", "KRD-17-051,51,86", "KRD-17-033,33,86"),
        ("speed-in-a-note", "| TW50 | 20 |", "| TW40 | 20 |"),
        ("speed-in-a-note", "(Nm)", "(kgf·m)"),
    ],
)
def test_it_is_stale_if_the_figure_is_now_another_or_anothers(name, old, new):
    _, corrected, stale = applied(name, old, new)
    assert (corrected, len(stale)) == ([], 1)


def test_it_is_stale_if_two_speeds_print_its_figure():
    table = (EARLIER / "speed-in-a-note" / "catalog.md").read_text("utf-8")
    both = f"{table}\n{table.replace('1400', '900')}"
    facts, corrected, stale = applied("speed-in-a-note", table, both)
    assert {fact.input_rpm for fact in facts if fact.printed == "37"} == {900, 1400}
    assert (corrected, len(stale)) == ([], 1)


def test_a_new_decision_on_the_value_takes_the_earlier_entrys_place(tmp_path):
    space = Workspace(tmp_path)
    path = space.corrections("order-numbers")
    path.parent.mkdir(parents=True)
    path.write_bytes((EARLIER / "order-numbers" / "corrections.toml").read_bytes())
    facts, _, _ = applied("order-numbers")
    [fact] = [fact for fact in facts if fact.printed == "86"]
    ruling = Ruling(Decision("Second errata", (8.5,)), fact.fact_id)
    record(space, "order-numbers", FactIndex(facts), [ruling])
    assert applied("order-numbers", corrections=path)[1:] == ([("86", 8.5)], [])


@pytest.mark.parametrize(
    ("old", "new", "is_same"),
    [
        ({}, {"condition": "S1"}, True),
        ({"condition": "S5"}, {"condition": "S1"}, False),
        ({"size": "K14-50-UH"}, {"form": "UH", "variant": "UH"}, True),
        ({"size": "K14-50-UH"}, {"form": "UJ", "variant": "UJ"}, False),
        ({"size": "K14-50-UH"}, {}, False),
        ({"variant": "flange"}, {"form": "foot", "variant": "foot"}, False),
        ({"variant": "0.75 kW"}, {"motor_kw": 1.5, "variant": "1.5 kW"}, False),
        ({"series": "A"}, {"series": "B"}, False),
        ({"input_rpm": 900}, {"input_rpm": 1400}, False),
        ({}, {"quantity": "peak_torque_nm"}, False),
    ],
)
def test_keys_may_be_gained_or_split_but_not_exchanged(old, new, is_same):
    keys = {"catalog_id": "c", "series": "K", "size": "K14", "ratio": 50}
    keys["quantity"] = "rated_torque_nm"
    assert may_be_rekeyed(Subject.of(Fact(**keys | old)), Fact(**keys | new)) == is_same
