import tomllib

import duckdb
import pytest
from typer.testing import CliRunner

from pipeline.cli import app
from pipeline.errors import GearcatError, UsageError
from pipeline.stages.catalog import run_stage
from pipeline.stages.publication import publish_stage
from pipeline.workspace import Workspace
from tests.read.documents import html, joined, workbook, write_files

HEADER = ["Size", "Ratio", "Rated torque [Nm]"]
FILES = {
    "p1.csv": joined([HEADER, ["R50", "10", "120"], ["R50", "20", "13O"]]),
    "p2.xlsx": workbook([HEADER, ["R63", 10, 240]]),
    "more/p3.html": html([HEADER, ["R80", "10", "480"]]),
    "p4.pdf": "damaged",
}


@pytest.fixture
def space(tmp_path):
    write_files(tmp_path / "Acme v1.2", FILES)
    return Workspace(tmp_path / "space")


def run(space, *arguments):
    arguments = [*map(str, arguments), "--workspace", str(space.root)]
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


def add(space, name="Acme v1.2", *options):
    return run(space, "add", space.root.parent / name, "--id", "acme", *options)


def stored(space):
    files = (path for path in (space.raw / "acme").rglob("*") if path.is_file())
    return {path.relative_to(space.raw / "acme").as_posix() for path in files}


def test_a_folder_is_one_catalog_and_every_place_names_its_file(space):
    output = run(space, "add", space.root.parent / "Acme v1.2")
    assert "Added raw/acme-v1-2" in output
    assert "p4.pdf is left out: it is not a PDF" in output
    publish_stage(space)
    assert "p1.csv 3:3" in run(space, "findings")
    assert "p1.csv, line 3, col 3" in (space.reports / "index.html").read_text("utf-8")

    run(
        space,
        "resolve",
        "--quantity=rated_torque_nm",
        "--size=R50",
        "--ratio=20",
        "--value=130",
        "--reason=O",
    )
    (entry,) = tomllib.loads(space.corrections("acme-v1-2").read_text("utf-8"))["correction"]
    assert entry["file"] == "p1.csv"
    (space.raw / "acme-v1-2/p1.csv").rename(space.raw / "acme-v1-2/p5.csv")
    publish_stage(space)
    with duckdb.connect(space.database, read_only=True) as db:
        assert db.execute("SELECT value, file, status FROM facts ORDER BY value").fetchall() == [
            (120, "p5.csv", "ok"),
            (130, "p5.csv", "corrected"),
            (240, "p2.xlsx", "ok"),
            (480, "more/p3.html", "ok"),
        ]
        unread = "SELECT file FROM findings WHERE check_name = 'unreadable_page'"
        assert db.execute(unread).fetchall() == [("p4.pdf",)]


def test_only_a_changed_file_is_read_again(space):
    def read():
        _, summary = run_stage(space, "acme", "cells")
        return summary["files_read"], summary["files"], summary["tables"]

    add(space)
    assert read() == (0, 4, 3)
    write_files(space.raw / "acme", {"p2.xlsx": workbook([HEADER, ["R63", 10, 250]])})
    assert read() == (1, 4, 3)
    (space.raw / "acme/p1.csv").unlink()
    assert read() == (0, 3, 2)
    for path in space.cache.rglob("cells.parquet"):
        path.write_bytes(b"damaged")
    assert read() == (3, 3, 2)


def test_beside_catalog_ext_other_files_are_not_read(space):
    write_files(space.raw / "acme", FILES | {"catalog.csv": FILES["p1.csv"]})
    _, summary = run_stage(space, "acme", "cells")
    assert (summary["document"], summary["tables"]) == ("catalog.csv", 1)
    write_files(space.root.parent / "next", {"a.csv": FILES["p1.csv"]})
    with pytest.raises(GearcatError, match="would become part of the catalog"):
        add(space, "next", "--replace")


def test_a_file_named_catalog_does_not_hide_the_others(space):
    write_files(space.root.parent / "Acme v1.2", {"catalog.csv": FILES["p1.csv"]})
    add(space)
    assert run_stage(space, "acme", "cells")[1]["files"] == 5


def test_editions_replace_each_other_and_keep_the_stewards_files(space):
    write_files(space.root.parent, {"one.csv": FILES["p1.csv"], "next/p1.csv": FILES["p1.csv"]})
    add(space, "one.csv")
    write_files(space.raw / "acme", {"corrections.toml": "# mine\n"})
    own = {"profile.toml", "corrections.toml"}
    with pytest.raises(GearcatError, match="--replace"):
        add(space)
    add(space, "Acme v1.2", "--replace")
    add(space, "space/raw/acme", "--replace")
    with pytest.raises(GearcatError, match="would replace them all"):
        add(space, "next/p1.csv", "--replace")
    assert stored(space) == own | set(FILES)
    add(space, "next", "--replace")
    assert stored(space) == own | {"p1.csv"}
    add(space, "one.csv", "--replace")
    assert stored(space) == own | {"catalog.csv"}


def test_a_folder_that_cannot_be_a_catalog_leaves_nothing(space):
    write_files(space.root.parent / "bad", {"a.csv": ""})
    with pytest.raises(GearcatError, match="none of its files can be read"):
        add(space, "bad")
    with pytest.raises(UsageError, match="holds the workspace itself"):
        add(space, ".")
    assert not space.root.exists()
