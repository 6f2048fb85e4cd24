"""No import runs back, and only the outermost layers know Dagster and the command line."""

import ast
from importlib.util import resolve_name

from tests.support import ROOT

LAYERS = [
    *("schemas", "errors", "records", "processes", "workspace"),
    *("read", "interpret", "check", "corrections", "publish", "report", "selection"),
    *(
        "stages",
        "answers",
        "intake",
        "orchestration",
        "definitions",
        "review",
        "commands",
        "cli",
        "__main__",
    ),
]
"""Each may import from those before it."""

FIRST_TO_IMPORT = {"dagster": "orchestration", "dagster_dask": "orchestration", "typer": "commands"}
SOURCES = sorted(path for name in ("pipeline", "schemas") for path in (ROOT / name).rglob("*.py"))


def imports(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def layer(module):
    top, second, *_ = [*module.split("."), None]
    return second if top == "pipeline" else FIRST_TO_IMPORT.get(top, top)


def own_layer(path):
    return layer(".".join(path.relative_to(ROOT).with_suffix("").parts))


def test_every_part_has_its_place_in_the_order():
    assert {own_layer(path) for path in SOURCES} - {"__init__"} <= set(LAYERS)


def test_no_import_runs_back():
    place = {name: index for index, name in enumerate(LAYERS)}
    assert [
        f"{path.relative_to(ROOT)} imports {name}"
        for path in SOURCES
        for name in imports(path)
        if place.get(layer(name), -1) > place.get(own_layer(path), -1)
    ] == []
