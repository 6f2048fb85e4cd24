"""A generated table, damaged in the known ways, is read rightly or flagged: never misread."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.check import mark_facts, run_checks
from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import Profile
from pipeline.publish.validate import validated_tables
from pipeline.read.text import read_text
from tests.support import catalog_text, interpret_edition, interpret_text

SPEEDS = (3000, 1500, 1000, 500)


@st.composite
def tables(draw):
    """Rows of [size, ratio, torque, power, …] with the size merged, and the truth by cell text."""
    sizes = sorted(
        draw(st.sets(st.sampled_from([32, 45, 63, 75, 90, 110]), min_size=2, max_size=4))
    )
    ratios = sorted(
        draw(st.sets(st.sampled_from([5, 8, 10, 15, 20, 30, 40]), min_size=3, max_size=6))
    )
    speeds = SPEEDS[: draw(st.integers(2, 4))]
    header = [
        ["Size", "Ratio", *(cell for n in speeds for cell in (f"{n} rpm", ""))],
        ["", "", *["Output torque (Nm)", "Input power (kW)"] * len(speeds)],
    ]
    rows, truth = [], {}
    for size in sizes:
        for ratio in ratios:
            row = [str(size) if ratio == ratios[0] else "", str(ratio)]
            for n in speeds:
                torque = round(size**2 / 8 * ratio**0.1 * (1500 / n) ** 0.3, 1)
                power = round(torque * n / ratio / 9550 / 0.9, 3)
                row += [str(torque), str(power)]
                truth[str(size), ratio, n, "output_torque_nm"] = torque
                truth[str(size), ratio, n, "input_power_kw"] = power
            rows.append(row)
    return header, rows, truth


def drift_labels(draw, rows):
    starts = [i for i, row in enumerate(rows) if row[0]]
    labels = [rows[i][0] for i in starts]
    height = starts[1]
    way = draw(st.sampled_from([-1, 1]))
    for start in starts[1:]:
        rows[start][0] = ""
    for start, label in zip(starts[1:], labels[1:], strict=True):
        rows[start + way * draw(st.integers(0, height - 1))][0] = label


def lose_label(draw, rows):
    draw(st.sampled_from([row for row in rows[1:] if row[0]]))[0] = ""


def slide_left(draw, rows):
    row = draw(st.sampled_from([row for row in rows if not row[0]]))
    row[:] = [*row[1:], ""]


def slide_right(draw, rows):
    draw(st.sampled_from(rows)).insert(0, "")


def drop_cell(draw, rows):
    row = draw(st.sampled_from(rows))
    del row[draw(st.integers(2, len(row) - 1))]


def add_cell(draw, rows):
    row = draw(st.sampled_from(rows))
    row.insert(draw(st.integers(2, len(row) - 1)), "")


def read(header, rows):
    result = interpret_text("\n".join("¦".join(row) for row in header + rows))
    found = {(f.size, f.ratio, f.input_rpm, f.quantity): f.value for f in result.facts}
    assert len(found) == len(result.facts)
    return result, found


@given(tables())
def test_a_sound_table_is_read_whole_with_no_finding(table):
    header, rows, truth = table
    result, found = read(header, rows)
    assert found == truth
    assert result.findings == []


@given(tables(), st.sampled_from([drift_labels, slide_left, slide_right]), st.data())
def test_recoverable_damage_is_repaired(table, damage, data):
    header, rows, truth = table
    damage(data.draw, rows)
    assert read(header, rows)[1] == truth


@settings(max_examples=150)
@given(tables(), st.sampled_from([lose_label, drop_cell, add_cell]), st.data())
def test_other_damage_is_never_misread(table, damage, data):
    header, rows, truth = table
    damage(data.draw, rows)
    result, found = read(header, rows)
    assert {key: truth.get(key) for key in found} == found
    assert len(found) >= len(truth) - 1 or any(f.severity == "error" for f in result.findings)


WORDS = [
    *(
        "Size",
        "Ratio",
        "Model",
        "i",
        "n1",
        "T2N",
        "Torque (Nm)",
        "1500 rpm",
        "50Hz",
        "kW",
        "mm",
        "A",
    ),
    *(
        "型番",
        "減速比",
        "出力軸",
        "質量 kg",
        "モータ型式",
        "入力軸穴径",
        "ボルトサイズ",
        "Sh7",
        "max",
    ),
    *(
        "",
        "",
        "",
        "0",
        "-1",
        "10",
        "20",
        "1/0",
        "0:1",
        "5(0)",
        "1e99",
        "2.5",
        "1,5",
        "3~1",
        "-",
        "●",
        "QX40",
    ),
]
CELLS = st.one_of(
    st.sampled_from(WORDS),
    st.sampled_from(WORDS),
    st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=6),
)


@settings(max_examples=400)
@given(st.lists(st.lists(CELLS, max_size=7), max_size=8))
def test_any_text_is_accounted_for_cell_by_cell(rows):
    text = "\n".join("\t".join(row) for row in rows)
    document = read_text(
        ("Some title\n\n" + text + "\n\nRatio\tSize\n1\t2").encode("utf-8", "replace")
    )
    result = interpret("test", document, Profile())
    assert len(result.cells) == sum(len(table.cells) for table in document.tables)
    assert len({fact.fact_id for fact in result.facts}) == len(result.facts)


LABELS = """Size|Model|Ratio|Exact ratio|Variant|Unit|Motor|Motor (kW)|Motor model|n1 (rpm)
n2 = 15 rpm|Speed (rpm)|Rated torque Nm (lb-in)|Output torque (Nm)|Max torque (Nm)|P1 (kW)
Efficiency (%)|1-stage|Service factor|Weight (kg)|Power (kW) / Torque (Nm)|50Hz|A|B|KP60|10"""
VALUES = "5|10|0|-3|1/10|3~10|4,5|1,250|0.5|40 (354)|1.2 / 40|KP60|Nm||-|●|All|〃|Total|1e9|i=5"


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from(re.split(r"[|\n]", LABELS)), min_size=1, max_size=4),
    st.lists(st.lists(st.sampled_from(VALUES.split("|")), max_size=4), min_size=1, max_size=4),
)
@pytest.mark.slow
def test_any_table_in_the_fields_words_gives_valid_tables(labels, rows):
    body = [["KP60", str(5 * at), *row] for at, row in enumerate(rows, start=1)]
    result = interpret_text("\n".join(map("¦".join, [["Size", "Ratio", *labels], *body])))
    mark_facts(result.facts, run_checks(result.facts, result.cells))
    frames, _ = validated_tables("test", result.facts, Profile(), None)
    printed = {fact.value for fact in result.facts if fact.status != "withheld"}
    assert set(frames["reducers"].rated_torque_nm.dropna()) <= printed


@settings(max_examples=25)
@given(st.sampled_from(["kamo-ball", "sumitomo-ib-p2", "makishinko-ma"]), st.data())
def test_no_value_of_a_mangled_catalog_is_dropped_silently(catalog_id, data):
    lines = catalog_text(catalog_id).replace("\n\n\n", "\n").split("\n")
    start = data.draw(st.integers(0, len(lines) - 150))
    lines = lines[start : start + 150]
    for _ in range(8):
        index = data.draw(st.integers(0, len(lines) - 1))
        cut = data.draw(st.integers(0, len(lines[index])))
        lines[index] = lines[index][:cut] + data.draw(st.sampled_from(["", "\t", "|", "\t7"]))
    result = interpret_edition(catalog_id, "\n".join([*lines, "", "a\tb"]))
    explained = {finding.table_id for finding in result.findings}
    assert {cell.table_id for cell in result.cells if cell.role == "unassigned"} <= explained
