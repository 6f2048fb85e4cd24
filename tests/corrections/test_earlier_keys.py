"""Entries whose values have since been given other keys, with no warehouse to go by.

The files in `written_earlier/` are as the first release's `gearcat resolve` wrote them.
"""

from pathlib import Path

import pytest

from pipeline.corrections.apply import Corrections
from pipeline.corrections.entries import Correction, load_corrections
from pipeline.corrections.match import STALE, FactIndex
from pipeline.corrections.moved.earlier import Earlier
from pipeline.corrections.moved.rekeyed import Rekeying
from pipeline.corrections.subject import Subject, keys_for
from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import Profile
from pipeline.read import read_bytes
from pipeline.records import Fact

EARLIER = Path(__file__).with_name("written_earlier")


def applied(name, old="", new=""):
    """The facts, what is corrected, and the stale entries, with `old` reprinted as `new`."""
    [document] = (EARLIER / name).glob("catalog.*")
    data = document.read_bytes().replace(old.encode(), new.encode())
    read = interpret(name, read_bytes(data, document.suffix[1:]), Profile())
    for fact in read.facts:
        fact.printed_value = fact.value
    entries = Corrections(name, EARLIER / name / "corrections.toml")
    unpublished = Earlier(EARLIER / "no-warehouse", name, "", read.facts, read.cells)
    entries.apply(read.facts, [], read.cells, unpublished)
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
        ({"size": "14", "variant": "K14"}, {}, True),
        ({"size": "14"}, {"size": "14 HD"}, False),
        ({}, {"size": "K14/20"}, True),
        ({}, {"size": "K14-HD"}, False),
        ({}, {"quantity": "peak_torque_nm"}, False),
    ],
)
def test_keys_may_be_gained_or_split_but_not_exchanged(old, new, is_same):
    keys = {"catalog_id": "c", "series": "K", "size": "K14", "ratio": 50}
    keys |= {"quantity": "rated_torque_nm", "printed": "33", "printed_unit": "Nm"}
    assert bool(followed(Fact(**keys | old), [Fact(**keys | new)])) == is_same


def followed(old, facts):
    [keys] = keys_for([Subject.of(old)])
    entry = Correction(**keys, printed=old.printed, unit="Nm", withhold=True, reason="r")
    return Rekeying(FactIndex(facts), []).values(entry, Subject.of(old))


def test_a_lost_motor_row_is_not_taken_for_the_rating_that_prints_the_same_torque():
    keys = {"catalog_id": "c", "series": "K", "size": "K14", "printed": "33", "printed_unit": "Nm"}
    geared = {"quantity": "geared_torque_nm", "variant": "0.4 kW", "motor_kw": 0.4}
    rating = Fact(**keys, ratio=50, input_rpm=1500, quantity="output_torque_nm")
    lost, other = (Fact(**keys, **geared, ratio=ratio) for ratio in (50, 30))
    assert followed(lost, [rating]) == [rating]
    assert followed(lost, [rating, other]) == []
