"""Cells to facts. Nothing here knows a file format or a maker."""
