"""Dagster's entry point. `gearcat ui` loads it, and so can Dagster's own commands."""

import os
from pathlib import Path

import dagster as dg

from pipeline.orchestration.definitions import build_definitions
from pipeline.workspace import WORKSPACE_VARIABLE, Workspace


@dg.definitions
def defs() -> dg.Definitions:
    """The definitions for the workspace that the environment names, or the current folder."""
    return build_definitions(Workspace.open(Path(os.environ.get(WORKSPACE_VARIABLE, "."))))
