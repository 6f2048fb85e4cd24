"""Imported by the process that forks the `multiprocess` steps, so that each starts ready."""

import gc

import pipeline.interpret.interpreter
import pipeline.orchestration.executors
import pipeline.read
import pipeline.stages.publication
import pipeline.stages.tables  # noqa: F401
from pipeline.processes import collect_seldom
from schemas import TABLES

for _model in TABLES.values():
    _model.validate(_model.frame([]))
collect_seldom()
# A collection in a step would touch, and so copy, the memory that it shares with the others.
gc.freeze()
