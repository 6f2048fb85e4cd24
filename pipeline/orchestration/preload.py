"""Imported by the process that forks the `multiprocess` steps, so that each starts ready."""

import gc

import dagster as dg

import pipeline.interpret.interpreter
import pipeline.orchestration.executors
import pipeline.read
import pipeline.stages.publication
import pipeline.stages.tables  # noqa: F401
from pipeline.interpret.labels.wording import parse_label
from pipeline.processes import collect_seldom
from schemas import TABLES

collect_seldom()
for _model in TABLES.values():
    _model.validate(_model.frame([]))
# These load the vocabulary, the units and Dagster's storage, which each step would do anew.
parse_label("Rated torqe [kgf·m]")
with dg.DagsterInstance.ephemeral():
    pass
# A collection in a step would touch, and so copy, the memory that it shares with the others.
gc.freeze()
