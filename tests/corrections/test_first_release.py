"""A workspace as the first release left it, refreshed with the present readers.

`first_release/` holds invented documents, the entries that its `gearcat resolve` wrote, and four of
the parquet files that it then published. Each document is now read with other keys, ids or lines.
"""

import shutil
from pathlib import Path

import pytest

from tests.corrections.desk import Desk

FIRST = Path(__file__).with_name("first_release")
DECIDED = """
    SELECT size, ratio, input_rpm, value, status FROM facts
    WHERE correction_reason IS NOT NULL ORDER BY ALL
"""
OPEN = """
    SELECT check_name, finding_id, message FROM findings
    WHERE severity <> 'info' AND check_name NOT IN ('unreadable_page', 'unknown_label') ORDER BY 1
"""
EXPECTED = {
    "print": [
        ("DW 30/44", 200, None, 62, "corrected"),
        # The first release also read a white nought here.
        ("DW 30/44", 300, None, 65, "corrected"),
        ("DW 44/75", 100, None, 300, "ok"),
        ("DW 44/75", 400, None, 330, "corrected"),
    ],
    "models": [("RT60", 10, None, 42, "corrected"), ("RT90", None, None, 3.4, "corrected")],
    "orders": [("KRD-14", 99, None, 12, "corrected"), ("KRD-17", 51, None, 8.6, "corrected")],
}


@pytest.fixture
def upgraded(tmp_path, capsys, monkeypatch):
    def refreshed(name, has_warehouse=True):
        shutil.copytree(FIRST / "raw" / name, tmp_path / "raw" / name)
        if has_warehouse:
            shutil.copytree(FIRST / "warehouse", tmp_path / "warehouse")
        desk = Desk(tmp_path, capsys, monkeypatch, name)
        desk.refresh()
        return desk

    return refreshed


@pytest.mark.parametrize("name", EXPECTED)
def test_each_entry_is_applied_to_its_cell_or_reducer_in_every_later_refresh(upgraded, name):
    desk = upgraded(name)
    assert (desk.sql(DECIDED), desk.sql(OPEN)) == (EXPECTED[name], [])
    desk.refresh()
    assert (desk.sql(DECIDED), desk.sql(OPEN)) == (EXPECTED[name], [])
    assert desk.corrections.read_bytes() == (FIRST / "raw" / name / "corrections.toml").read_bytes()


@pytest.mark.parametrize(
    ("name", "statuses"),
    [
        ("orders", {12: "corrected", 8.6: "corrected"}),
        # Nothing but its name ties a supplied value to a reducer, and the name has grown.
        ("models", {42: "corrected", 3.4: "warning"}),
        ("print", {62: "corrected", 300: "ok", 330: "warning"}),
    ],
)
def test_with_no_warehouse_a_name_that_was_cut_or_has_grown_is_followed(upgraded, name, statuses):
    found = upgraded(name, has_warehouse=False).sql(DECIDED)
    assert found == [(*row[:4], statuses[row[3]]) for row in EXPECTED[name] if row[3] in statuses]


@pytest.mark.slow
def test_a_page_with_a_hidden_row_and_notes_that_were_taken_for_the_next_tables(upgraded):
    desk = upgraded("page")
    for _ in range(2):
        # LK40 prints 45 too, in the line that the hidden LK30 had.
        assert desk.sql(DECIDED) == [
            ("LK40", 20, 1400, 47, "corrected"),
            ("LK50", 10, 900, 82, "withheld"),
            ("LK50", 20, 900, 85, "warning"),
            ("LK50", 30, 900, 77, "warning"),
        ]
        *moved, stale = desk.sql(OPEN)
        assert [check for check, *_ in moved] == ["moved_correction"] * 2
        assert "the catalog has no LK LK30" in stale[2]
        closed = desk.sql("SELECT resolution FROM findings WHERE printed = '160'")
        assert closed == [("withheld: No ratio",)]
        desk.refresh()

    for _, finding, _ in moved:
        desk.resolve(finding, "--use-suggestion")
    desk.resolve(stale[1], "--accept")
    desk.refresh()
    assert [row[3:] for row in desk.sql(DECIDED)[2:]] == [(85, "corrected"), (77, "corrected")]
    assert (desk.sql(OPEN), len(desk.entries())) == ([], 5)


def test_an_entry_waits_for_the_answer_that_its_cell_now_needs(upgraded):
    desk = upgraded("breaking")
    desk.refresh()
    [(_, _, message)] = desk.sql(OPEN)
    assert "gives no value now" in message
    desk.space.profile("breaking").write_text('[labels]\n"Torque limit (Nm)" = "rated_torque_nm"\n')
    desk.refresh()
    assert (desk.sql(DECIDED), desk.sql(OPEN)) == ([("ZU60", 10, None, 42, "corrected")], [])


@pytest.mark.slow
def test_rows_stay_withheld_when_their_finding_is_no_longer_raised(upgraded):
    desk = upgraded("versions")
    desk.refresh()
    assert [row[3:] for row in desk.sql(DECIDED)] == [(n, "withheld") for n in (24, 40, 48, 80)]
    [(_, finding, _)] = desk.sql(OPEN)
    desk.resolve(finding, "--accept")
    desk.refresh()
    assert desk.sql("SELECT DISTINCT status FROM facts") == [("ok",)]


@pytest.mark.slow
def test_a_followed_entry_outlasts_an_edition_until_its_cell_is_reprinted(upgraded):
    desk = upgraded("page")
    desk.reprint("<h2>", "<p>Second edition</p><h2>")
    desk.refresh()
    assert ("LK50", 10, 900, 82, "withheld") in desk.sql(DECIDED)
    assert desk.sql("SELECT severity FROM findings WHERE printed = '160'") == [("info",)]
    desk.reprint(">82<", ">83<")
    for _ in range(2):
        desk.refresh()
        assert desk.sql("SELECT status FROM facts WHERE printed = '83'") == [("ok",)]
        assert sum("expects “82”" in message for *_, message in desk.sql(OPEN)) == 1


def test_a_new_decision_takes_the_earlier_entrys_place(upgraded):
    desk = upgraded("models")
    desk.resolve("--size", "RT60", "--ratio", 10, "--quantity", "rated_torque_nm", "--value", 43)
    mass = ("--quantity", "mass_kg", "--value", 4, "--unit", "kg")
    desk.resolve("--size", "RT90", "--supply", *mass)
    assert [(e["size"], e["value"]) for e in desk.entries()] == [("RT60", 43), ("RT90", 4)]


@pytest.mark.slow
def test_a_damaged_warehouse_is_done_without(upgraded):
    desk = upgraded("orders")
    for file in desk.space.parquet.iterdir():
        file.write_bytes(file.read_bytes()[:100])
    desk.refresh()
    assert desk.sql(DECIDED) == EXPECTED["orders"]
