"""The README and docs/selection.md: queries run, show what they give, and no name is left out."""

import re
import shutil
from importlib.resources import files

import pytest

from pipeline.publish import views
from tests.selection.asking import explain, figures, republished
from tests.support import ROOT, gearcat

PAGE = (ROOT / "docs" / "selection.md").read_text("utf-8")
README = (ROOT / "README.md").read_text("utf-8")
RECIPES = re.findall(r"```sql\n(.*?)```\n(?:\n((?:\|[^\n]*\n)+))?", PAGE + README, re.S)


def printed(value):
    return f"{value:g}" if isinstance(value, float) else value or "not stated"


@pytest.mark.parametrize(("query", "shown"), RECIPES, ids=range(len(RECIPES)))
def test_recipe(db, query, shown):
    result = db.execute(query)
    header = [column[0] for column in result.description]
    found = [list(map(printed, row)) for row in result.fetchall()]
    assert found
    if shown:
        table = [line.strip("| ").split(" | ") for line in shown.splitlines()]
        assert [header, *found] == [table[0], *table[2:]]


def test_the_procedure_shown_works_as_one_more_file(refreshed, tmp_path, monkeypatch):
    sql = shutil.copytree(ROOT / "pipeline" / "selection" / "sql", tmp_path / "sql")
    name, text = re.search(r'```sql title="(.*?)"\n(.*?)```', PAGE, re.S).groups()
    (sql / "2_procedures" / name).write_text(text, "utf-8")
    monkeypatch.setattr(
        views, "files", lambda package: tmp_path if "selection" in package else files(package)
    )
    changes = """UPDATE series SET procedure = 'cycloidal' WHERE series = 'JFR';
        INSERT INTO series_constants VALUES ('kamo-ball', 'JFR', 'loss_per_c', 0.02)"""
    with republished(refreshed, changes) as db:
        checks = explain(db, "JFR/90/20", 2000, 100, 25, ambient_c=40)
    assert figures(checks["warm_torque"]) == pytest.approx((25, 30.8 * 0.8))
    assert (checks["torque"]["outcome"], "max_ambient" in checks) == ("pass", False)


def test_the_command_shown(refreshed):
    command, shown = re.search(r"```console\n\$ gearcat (.*?)\n(.*?)```", PAGE, re.S).groups()
    assert gearcat(*command.split(), cwd=refreshed).stdout == shown


@pytest.mark.parametrize(
    "query",
    [
        "SELECT unnest(parameters) FROM duckdb_functions() WHERE function_name = 'select_reducers'",
        "SELECT column_name FROM (DESCRIBE FROM select_reducers(1800, 30, 350))",
        "SELECT column_name FROM (DESCRIBE FROM explain_reducer('S/120/60', 1800, 30, 350))",
        "SELECT column_name FROM (DESCRIBE FROM ratings_at(1500))",
        "SELECT check_name FROM sizing.check_kinds",
        "SELECT DISTINCT name FROM series_constants",
    ],
)
def test_every_public_name_is_described(db, query):
    names = [name for (name,) in db.execute(query).fetchall()]
    assert names
    assert [name for name in names if f"`{name}`" not in PAGE] == []
