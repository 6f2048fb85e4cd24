"""Imports point one way along the flow; the stages know neither Dagster nor the command line."""

import ast

import pytest

from tests.support import ROOT

FLOW = ["read", "interpret", "check", "publish", "report"]
WIRING = ["dagster", "typer", "pipeline.cli", "pipeline.commands", "pipeline.definitions"]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("stage", FLOW)
def test_a_stage_imports_only_from_earlier_ones(stage):
    barred = (*WIRING, *(f"pipeline.{later}" for later in FLOW[FLOW.index(stage) + 1 :]))
    paths = list((ROOT / "pipeline" / stage).rglob("*.py"))
    assert paths
    assert [(p.name, name) for p in paths for name in imports(p) if name.startswith(barred)] == []
