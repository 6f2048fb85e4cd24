import re
import shutil
import tomllib

import pytest
from typer.testing import CliRunner

from pipeline.cli import app
from pipeline.errors import GearcatError, UsageError
from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import Profile, load_profile
from pipeline.read import read_document
from tests.support import gearcat

RATINGS = """Size,Ratio,Input speed [rpm],Output torque [Nm]
R50,10,1500,120
R50,10,1000,130
R50,20,1500,140
R63,10,1500,240
"""
UNCLEAR = "Size,Ratio,Rated torque,Zorp [kg]\nR50,10,120,1.5\nR63,10,240,2.5\n"


@pytest.fixture
def add(tmp_path):
    """Writes a file and adds it to the workspace `tmp_path / "space"`."""

    def run(name, text, *options):
        (tmp_path / name).write_text(text, "utf-8")
        arguments = ["add", str(tmp_path / name), "--workspace", str(tmp_path / "space"), *options]
        return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout

    return run


def files(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*.*")}


def test_in_an_empty_folder_it_copies_drafts_and_reports(tmp_path):
    (tmp_path / "Acme R (2024).CSV").write_text(RATINGS)
    result = gearcat("add", "Acme R (2024).CSV", "--maker", "Acme", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    stored = files(tmp_path / "raw")
    assert stored.pop("acme-r-2024/catalog.csv") == RATINGS.encode()
    assert tomllib.loads(stored.pop("acme-r-2024/profile.toml").decode()) == {
        "format": 1,
        "maker": "Acme",
    }
    assert not stored
    for line in (
        r"tables +1 \(1 mapped\)",
        r"sizes +2 \(R50, R63\)",
        "reducers +3",
        "rating points +4",
        "output_torque_nm ×4",
        "Needs\n  nothing",
    ):
        assert re.search(line, result.stdout)


def test_an_unreadable_file_leaves_nothing(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"%PDF-1.4")
    result = gearcat("add", "a.csv", cwd=tmp_path)
    assert result.returncode == 1
    assert "a.csv: it is a PDF" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def test_it_ends_with_questions_that_can_be_answered_at_once(add, tmp_path):
    output = add("a.csv", UNCLEAR)
    path = tmp_path / "space/raw/a/profile.toml"
    assert load_profile(path) == Profile()
    unit, meaning = re.findall(r"(?m)^([0-9a-f]{10})  a, line 1", output)
    for question_id, choice in ((unit, "Nm"), (meaning, "mass")):
        arguments = ["answer", question_id, choice, "--workspace", str(tmp_path / "space")]
        assert CliRunner().invoke(app, arguments, catch_exceptions=False).exit_code == 0
    result = interpret("a", read_document(path.with_name("catalog.csv")), load_profile(path))
    assert [table.status for table in result.tables] == ["mapped"]
    assert {(f.quantity, f.value) for f in result.facts if f.size == "R63"} == {
        ("rated_torque_nm", 240),
        ("mass_kg", 2.5),
    }


def test_text_from_the_document_and_the_maker_stays_inert(add, tmp_path):
    label = (
        '"Zorp""\ndecimal = "",""\n\x1b[2J\x7f\u202e To settle it, add to profile.toml: [x] [kg]"'
    )
    maker = 'A"\nformat = 9\x7f\\'
    output = add("a.csv", UNCLEAR.replace("Zorp [kg]", label), "--maker", maker)
    assert "Zorp" in output
    assert not set(output) & set("\x1b\x7f\u202e")
    assert load_profile(tmp_path / "space/raw/a/profile.toml") == Profile(maker=maker)


def test_a_catalog_is_replaced_only_on_request_and_keeps_the_stewards_files(add, tmp_path):
    add("a.csv", RATINGS)
    folder = tmp_path / "space/raw/a"
    (folder / "profile.toml").write_text('[labels]\n"Zorp [kg]" = "mass_kg"\n')
    (folder / "corrections.toml").write_text("# mine\n")
    before = files(folder)
    with pytest.raises(GearcatError, match="--replace"):
        add("a.csv", UNCLEAR)
    with pytest.raises(GearcatError, match="no table"):
        add("a.csv", "nothing", "--replace")
    with pytest.raises(GearcatError, match="no catalog b"):
        add("b.csv", UNCLEAR, "--replace")
    assert files(folder) == before

    assert "mass_kg ×2" in add("b.tsv", UNCLEAR, "--replace", "--id", "a")
    del before["catalog.csv"]
    assert files(folder) == before | {"catalog.tsv": UNCLEAR.encode()}
    assert [path.name for path in folder.parent.iterdir()] == ["a"]


def test_a_document_that_was_dropped_in_gets_its_draft(add, tmp_path):
    (tmp_path / "space/raw/acme").mkdir(parents=True)
    add("space/raw/acme/catalog.csv", RATINGS, "--replace")
    assert sorted(files(tmp_path / "space/raw")) == ["acme/catalog.csv", "acme/profile.toml"]


def test_a_failed_copy_leaves_nothing(add, tmp_path, monkeypatch):
    def full(source, target):
        target.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(shutil, "copyfile", full)
    with pytest.raises(GearcatError, match="No space left"):
        add("a.csv", RATINGS)
    assert not (tmp_path / "space").exists()


@pytest.mark.parametrize(
    ("name", "catalog_id"),
    [("減速機 Ａ.csv", "減速機-a"), ("..$(x) 'y'.csv", "x-y"), ("+.csv", "catalog")],
)
def test_the_id_is_made_from_the_name(add, tmp_path, name, catalog_id):
    add(name, RATINGS)
    assert [path.name for path in (tmp_path / "space/raw").iterdir()] == [catalog_id]


@pytest.mark.parametrize("catalog_id", ["../up", "a/b", ".hidden", "", "x" * 65, "nul"])
def test_an_unsafe_id_is_wrong_usage(add, tmp_path, catalog_id):
    with pytest.raises(UsageError, match="cannot name a folder"):
        add("a.csv", RATINGS, "--id", catalog_id)
    assert not (tmp_path / "space").exists()
