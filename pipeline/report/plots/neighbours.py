"""A suspect value among its neighbours: by input speed, by ratio and by size."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from duckdb import DuckDBPyConnection

from pipeline.report.plots.charts import Axis, Chart, Line, Mark, draw
from pipeline.report.published import IN_SCOPE, Figure
from pipeline.report.words import natural, number

_AXES = {"input_rpm": "input speed, rpm", "ratio": "ratio", "size": "size"}
_SHARED = Figure._fields[: Figure._fields.index("size")]
_EITHER_SIDE = 6
_WIDTH, _HEIGHT = 320, 170


def _line_of(figure: Figure, axis: str) -> tuple[object, ...]:
    """What the values along an axis have in common."""
    others = (getattr(figure, name) for name in _AXES if name != axis)
    return (axis, figure[: len(_SHARED)], *others)


class Neighbours:
    """The values that differ from some suspects in one key only."""

    def __init__(
        self, db: DuckDBPyConnection, scope: str | None, suspects: Collection[Figure]
    ) -> None:
        self._lines: dict[tuple[object, ...], dict[Any, float]] = {
            _line_of(suspect, axis): {} for suspect in suspects for axis in _AXES
        }
        self._keys: dict[tuple[object, ...], list[Any]] = defaultdict(list)
        alike = " AND ".join(f"f.{name} IS NOT DISTINCT FROM s.{name}" for name in _SHARED)
        found = db.execute(
            f"""
            WITH f AS NOT MATERIALIZED (FROM facts WHERE {IN_SCOPE})
            SELECT {", ".join(_SHARED)}, input_rpm, ratio, size, value
            FROM f SEMI JOIN (
                FROM f WHERE fact_id IN (SELECT unnest(string_split($ids, ' ')))
            ) AS s ON {alike}
            WHERE value IS NOT NULL AND status <> 'withheld'
            ORDER BY fact_id
            """,
            {"scope": scope, "ids": " ".join(suspect.fact_id for suspect in suspects)},
        )
        for row in found.fetchall():
            shared, (rpm, ratio, size, value) = row[:-4], row[-4:]
            for line, key in (
                (("input_rpm", shared, ratio, size), rpm),
                (("ratio", shared, rpm, size), ratio),
                (("size", shared, rpm, ratio), size),
            ):
                if key and line in self._lines:
                    self._lines[line].setdefault(key, value)

    def plots(self, suspect: Figure, suggested: float | None) -> list[Chart]:
        """A chart in the printed unit for each key along which the suspect has neighbours."""
        charts = (self._plot(suspect, suggested, axis) for axis in _AXES)
        return [chart for chart in charts if chart]

    def _plot(self, suspect: Figure, suggested: float | None, axis: str) -> Chart | None:
        own, values = getattr(suspect, axis), self._lines[_line_of(suspect, axis)]
        if not own or suspect.value is None or not values.keys() - {own}:
            return None
        keys: list[Any] = sorted({own, *values}, key=natural if axis == "size" else float)
        at = keys.index(own)
        keys = keys[max(0, at - _EITHER_SIDE) : at + _EITHER_SIDE + 1]
        xs = {key: float(index) if axis == "size" else key for index, key in enumerate(keys)}
        figure = suspect.value / suspect.scale
        marks = [Mark("suspect", xs[own], figure, number(figure))]
        if suspect.printed_value not in (None, suspect.value):
            printed = (suspect.printed_value or 0) / suspect.scale
            marks = [Mark("suspect", xs[own], printed, number(printed))]
            marks.append(Mark("suggested", xs[own], figure, number(figure)))
        elif suggested is not None:
            marks.append(Mark("suggested", xs[own], suggested, number(suggested)))
        line = Line("", [(xs[key], values[key] / suspect.scale) for key in keys if key != own])
        labels = {x: key if axis == "size" else number(key) for key, x in xs.items()}
        return draw([line], marks, Axis(_AXES[axis], labels, axis == "ratio"), _WIDTH, _HEIGHT)
