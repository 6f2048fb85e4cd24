"""`questions` and `answer`, from an unclear catalog to its published values."""

import json

import pytest
from typer.testing import CliRunner

from pipeline.cli import app
from pipeline.errors import GearcatError
from tests.tiny import publish, query

UNCLEAR = "Size,Ratio,Zorp (Nm),Mass\nG40,5,16,0.4\nG40,10,14,0.5\nG60,5,40,1.1\nG60,10,38,1.2\n"
COMMENT = "# Asked of the maker in May.\n"


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "raw" / "acme"
    folder.mkdir(parents=True)
    (folder / "catalog.csv").write_text(UNCLEAR)
    (folder / "profile.toml").write_text(f'{COMMENT}maker = "Acme"\n')
    return folder


def run(root, *arguments):
    arguments = [*arguments, "--workspace", str(root)]
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


def listed(root, *options):
    return json.loads(run(root, "questions", "--format", "json", *options))


def test_an_answer_releases_what_waited(tmp_path, folder):
    publish(tmp_path)
    torque, mass = listed(tmp_path)
    assert "Zorp (Nm)" in torque["text"] and "16" in torque["text"]
    assert (torque["choices"][0], mass["choices"][0]) == ("rated torque", "kg")
    assert query(tmp_path, "SELECT count(*) FROM questions") == [(2,)]

    run(tmp_path, "answer", torque["question_id"], "rated torque")
    assert [q["question_id"] for q in listed(tmp_path)] == [mass["question_id"]]
    run(tmp_path, "answer", mass["question_id"], "kg")
    publish(tmp_path)

    sql = "SELECT rated_torque_nm, mass_kg FROM reducers WHERE size = 'G60' AND ratio = 10"
    assert query(tmp_path, sql) == [(38, 1.2)]
    assert query(tmp_path, "SELECT count(*) FROM questions") == [(0,)]
    assert (folder / "profile.toml").read_text().startswith(COMMENT)


@pytest.mark.parametrize(
    ("choice", "cause"),
    [("rated torqe", "Did you mean 'rated torque'"), ("rated torque [kW]", "unit of power")],
)
def test_a_wrong_choice_changes_nothing(tmp_path, folder, choice, cause):
    before = (folder / "profile.toml").read_bytes()
    with pytest.raises(GearcatError, match=cause):
        run(tmp_path, "answer", listed(tmp_path)[0]["question_id"], choice)
    assert (folder / "profile.toml").read_bytes() == before


def test_a_question_of_an_earlier_edition_is_refused(tmp_path, folder):
    publish(tmp_path)
    stale = listed(tmp_path)[0]["question_id"]
    (folder / "catalog.csv").write_text(UNCLEAR.replace("Zorp", "Rated torque"))
    before = (folder / "profile.toml").read_bytes()
    with pytest.raises(GearcatError, match="no open question"):
        run(tmp_path, "answer", stale, "peak torque")
    assert (folder / "profile.toml").read_bytes() == before


def test_an_answer_in_one_catalog_is_the_first_choice_in_the_next(tmp_path, folder):
    run(tmp_path, "answer", listed(tmp_path)[0]["question_id"], "peak torque")
    (tmp_path / "raw" / "next").mkdir()
    (tmp_path / "raw" / "next" / "catalog.csv").write_text(UNCLEAR)
    assert listed(tmp_path, "--catalog", "next")[0]["choices"][0].startswith("peak torque")
