import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.errors import CatalogError
from tests.read.documents import above, assert_sound_or_refused, grids, read, torques

FLAT = [
    ["size", "ratio", "torque"],
    ["R50", "10", "12.5"],
    ["R50", "20", "14"],
    ["R63", "10", "24"],
]
ROWS = [["R50", 10, 12.5], ["R50", 20, 14], ["R63", 10, 24]]
RECORDS = [dict(zip(FLAT[0], row, strict=True)) for row in ROWS]
RATINGS = {"R50": [{"ratio": 10, "torque": 12.5}, {"ratio": 20, "torque": 14}]}
RATINGS |= {"R63": [{"ratio": 10, "torque": 24}]}
COLUMNS = dict(zip(FLAT[0], zip(*ROWS, strict=True), strict=True))


def of(value):
    return read(json.dumps(value), "json")


@pytest.mark.parametrize(
    "value",
    [
        RECORDS,
        {"count": 3, "meta": {"page": 1}, "data": {"items": RECORDS}},
        [{"size": size, "ratings": ratings} for size, ratings in RATINGS.items()],
        [{"ratings": ratings, "size": size} for size, ratings in RATINGS.items()],
        {"size": RATINGS},
        {"size": [{"name": size, "ratings": ratings} for size, ratings in RATINGS.items()]},
        [{"size": s, "ratio": [{"value": r, "torque": t}]} for s, r, t in ROWS],
        [{"size": s, "ratio": r, "specs": [{"name": "torque", "value": t}]} for s, r, t in ROWS],
        [FLAT[0], *ROWS],
        {"columns": FLAT[0], "index": [0, 1, 2], "data": ROWS},
        COLUMNS,
        {key: dict(enumerate(column)) for key, column in COLUMNS.items()},
    ],
)
def test_each_layout_gives_the_same_table(value):
    assert grids(of(value)) == [FLAT]


def test_a_record_on_each_line():
    assert grids(read("\n".join(map(json.dumps, RECORDS)), "json")) == [FLAT]


@pytest.mark.parametrize(
    "value",
    [
        [{"size": "R50", "rated_torque": {"value": 12, "unit": "Nm"}}],
        [{"size": "R50", "rated_torque": 12, "rated_torque_unit": "Nm"}],
        [{"size": "R50", "specs": [{"name": "rated_torque", "value": "12", "unit": "Nm"}]}],
        {"units": {"torque": "Nm"}, "items": [{"size": "R50", "rated_torque": 12}]},
    ],
)
def test_a_unit_stands_beside_its_number(value):
    assert grids(of(value)) == [[["size", "rated_torque"], ["R50", "12 Nm"]]]


def test_a_stated_unit_goes_to_no_other_quantity():
    record = {"torque_at_max_speed": 1, "torque_lbin": 9, "max_speed": 3000, "T2": 5}
    document = of({"units": {"torque": "Nm", "speed": "rpm"}, "items": [record]})
    assert grids(document)[0][1] == ["1 Nm", "9", "3000 rpm", "5"]
    assert above(document.tables[0]) == ["units torque: Nm", "units speed: rpm"]


def test_an_inner_object_is_a_spanning_header():
    (table,) = of([{"size": "R50", "torque": {"rated": 12, "peak": 20, "unit": "Nm"}}]).tables
    assert [(c.line, c.col, c.printed, c.row_span, c.col_span) for c in table.cells] == [
        *(
            (1, 1, "size", 2, 1),
            (1, 2, "torque", 1, 2),
            (2, 2, "rated", 1, 1),
            (2, 3, "peak", 1, 1),
        ),
        *((3, 1, "R50", 1, 1), (3, 2, "12 Nm", 1, 1), (3, 3, "20 Nm", 1, 1)),
    ]


def test_a_value_with_a_remark_stays_in_its_column():
    masses = [{"value": 1, "unit": "kg"}, {"value": 2, "unit": "kg", "remark": "dry"}]
    (grid,) = grids(of([{"size": "R50", "mass": mass} for mass in masses]))
    assert grid[2:] == [["R50", "1 kg", ""], ["R50", "2 kg", "dry"]]


def test_two_lists_in_a_record_are_never_crossed():
    value = {"note": "At 20 °C", "size": "R50", "ratings": RATINGS["R50"], "motors": [{"kW": 1}]}
    document = of(value)
    assert grids(document) == [FLAT[:3], [["size", "kW"], ["R50", "1"]]]
    assert above(document.tables[1]) == ["note: At 20 °C", "size: R50", "motors"]


def test_numbers_keep_their_value_and_a_null_continues_nothing():
    rows = [("10", "1.250"), ("20", "980"), ("30", "null"), ("40", "1.5e3"), ("50", "NaN")]
    text = ",".join(f'{{"Size": "R50", "Ratio": {r}, "Rated torque [Nm]": {t}}}' for r, t in rows)
    found = torques(read(f"[{text}]", "json"))
    assert found == {("R50", 10): 1.25, ("R50", 20): 980, ("R50", 40): 1500}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[{"a": 1,\n"b": 2,}]', "line 2, column 8 .* trailing commas"),
        ('[{"a": 1, "b": 2}, {"a"', "truncated"),
        ('[{"a": 1, "a": 2}]', "the key “a” twice"),
        ('[["a", "b", "c"], [1, 2]]', "2 values for 3 labels"),
        ("[" * 50 + "]" * 50, "40 levels"),
        ("[" * 50_000, "40 levels"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_named(text, cause):
    with pytest.raises(CatalogError, match=cause):
        read(text, "json")


KEYS = st.sampled_from(
    ["a", "", " ", "0", "1", "value", "unit", "units", "name", "a_unit", "columns"]
)
TREES = st.recursive(
    st.none() | st.floats() | st.integers() | st.sampled_from(["", "x", "\ud800", "\0", "1,5"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
)


@given(TREES)
def test_any_tree(value):
    assert_sound_or_refused(json.dumps(value).encode(), "json")
