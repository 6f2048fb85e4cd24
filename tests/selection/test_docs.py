"""The README and docs/selection.md: queries run, show what they give, and no name is left out."""

import re

import pytest

from tests.support import ROOT, gearcat

PAGE = (ROOT / "docs" / "selection.md").read_text("utf-8")
README = (ROOT / "README.md").read_text("utf-8")
RECIPES = re.findall(r"```sql\n(.*?)```\n(?:\n((?:\|[^\n]*\n)+))?", PAGE + README, re.S)


@pytest.mark.parametrize(("query", "shown"), RECIPES, ids=range(len(RECIPES)))
def test_recipe(db, query, shown):
    result = db.execute(query)
    header = [column[0] for column in result.description]
    found = [[f"{v:g}" if isinstance(v, float) else v for v in row] for row in result.fetchall()]
    assert found
    if shown:
        table = [line.strip("| ").split(" | ") for line in shown.splitlines()]
        assert [header, *found] == [table[0], *table[2:]]


def test_the_command_shown(refreshed):
    command, shown = re.search(r"```console\n\$ gearcat (.*?)\n(.*?)```", PAGE, re.S).groups()
    assert gearcat(*command.split(), cwd=refreshed).stdout == shown


@pytest.mark.parametrize(
    "query",
    [
        "SELECT unnest(parameters) FROM duckdb_functions() WHERE function_name = 'select_reducers'",
        "SELECT column_name FROM (DESCRIBE FROM select_reducers(1800, 30, 350))",
        "SELECT column_name FROM (DESCRIBE FROM explain_reducer('S/120/60', 1800, 30, 350))",
        "SELECT check_name FROM sizing.check_kinds",
        "SELECT DISTINCT name FROM series_constants",
    ],
)
def test_every_public_name_is_described(db, query):
    names = [name for (name,) in db.execute(query).fetchall()]
    assert names
    assert [name for name in names if f"`{name}`" not in PAGE] == []
