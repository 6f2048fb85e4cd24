import os
import sys

import pytest

from pipeline.errors import CatalogError
from pipeline.read import limits, read_document
from pipeline.read.folder import files_in
from tests.read.documents import ROWS, grids, html, joined, workbook, write_files

CSV = joined(ROWS)


def test_files_come_in_natural_order_without_the_litter(tmp_path):
    wanted = [
        "a/p9.csv",
        "a/p10.csv",
        "a2.md",
        "P1.txt",
        "p2.html",
        "p2-1.csv",
        "p１０.csv",
        "r_files/x",
    ]
    litter = [".DS_Store", "~$a.xlsx", "a.csv~", "profile.toml", "Thumbs.db", "p2_files/logo.png"]
    write_files(tmp_path, dict.fromkeys([*litter, *reversed(wanted), ".git/a.csv"], ""))
    assert [path.relative_to(tmp_path).as_posix() for path in files_in(tmp_path)] == wanted


def test_mixed_formats_give_one_document_whose_tables_name_their_files(tmp_path):
    write_files(
        tmp_path, {"1.csv": CSV + "A note\n", "2.xlsx": workbook(ROWS), "b/3.html": html(ROWS)}
    )
    document = read_document(tmp_path)
    assert grids(document) == [ROWS] * 3
    assert [table.file for table in document.tables] == ["1.csv", "2.xlsx", "b/3.html"]
    assert [(len(t.above), len(t.below)) for t in document.tables] == [(0, 1), (0, 0), (0, 0)]
    assert not document.problems


def test_an_unreadable_file_is_named_and_the_others_are_read(tmp_path):
    write_files(
        tmp_path, {"1.xlsx": workbook(ROWS)[:-99], "2.csv": CSV, "3.step": "x", "4.csv": ""}
    )
    document = read_document(tmp_path)
    assert grids(document) == [ROWS]
    causes = {"1.xlsx": "damaged", "3.step": "does not read .step", "4.csv": "empty"}
    for problem, (name, cause) in zip(document.problems, causes.items(), strict=True):
        assert problem.startswith(f"{name} is left out: ")
        assert cause in problem
        assert str(tmp_path) not in problem


def test_with_no_readable_file_the_folder_is_refused(tmp_path):
    write_files(tmp_path, {f"{n}.csv": "" for n in range(7)})
    with pytest.raises(CatalogError, match=r"(?s)none of its files.*0\.csv.*empty.*2 more"):
        read_document(tmp_path)


@pytest.mark.skipif(sys.platform != "linux", reason="needs links, pipes and names of any bytes")
def test_odd_entries_are_named_and_never_opened(tmp_path):
    write_files(tmp_path, {os.fsdecode(b"\x8c^.csv"): CSV})
    (tmp_path / "circle").symlink_to(tmp_path)
    (tmp_path / "gone.csv").symlink_to(tmp_path / "nothing")
    os.mkfifo(tmp_path / "pipe.csv")
    document = read_document(tmp_path)
    assert [table.file for table in document.tables] == ["\\x8c^.csv"]
    assert [problem.split()[0] for problem in document.problems] == [
        "circle",
        "gone.csv",
        "pipe.csv",
    ]


@pytest.mark.parametrize(("limit", "most"), [("FILES", 2), ("TABLES", 2), ("CELLS", 40)])
def test_the_limits_hold_for_all_files_together(tmp_path, monkeypatch, limit, most):
    write_files(tmp_path, {f"{n}.csv": CSV for n in range(3)})
    monkeypatch.setattr(limits, limit, most)
    with pytest.raises(CatalogError, match=f"more than {most} {limit.lower()}"):
        read_document(tmp_path)
