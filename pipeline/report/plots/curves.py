"""Rating curves: a line for each size, against input speed or else against ratio."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from pipeline.report.plots.charts import Axis, Chart, Line, Mark, draw
from pipeline.report.published import IN_SCOPE, Figure, Row, rows
from pipeline.report.words import natural, number, quantity_name

_BY_SPEED = {"output_torque_nm": "N·m", "input_power_kw": "kW"}
_BY_RATIO = dict.fromkeys(("rated_torque_nm", "peak_torque_nm", "emergency_torque_nm"), "N·m")
_MAX_CHARTS = 80
_MAX_LINES = 20
_WIDTH, _HEIGHT = 400, 310

_Flags = Mapping[tuple[object, ...], tuple[Row, Figure]]


class Curve(NamedTuple):
    """One chart, and the two choices that lead to it."""

    quantity: str
    subset: str
    chart: Chart


@dataclass(frozen=True)
class SeriesCurves:
    """A series' charts. `is_cut` says that it has more than are drawn."""

    catalog_id: str
    series: str
    curves: list[Curve]
    is_cut: bool


def rating_curves(
    db: DuckDBPyConnection, scope: str | None, open_findings: Iterable[tuple[Row, Figure]]
) -> list[SeriesCurves]:
    """The curves of each series. A value under one of `open_findings` is marked and links to it."""
    flags: dict[tuple[object, ...], tuple[Row, Figure]] = {}
    for finding, f in open_findings:
        key = (f.catalog_id, f.series, f.size, f.ratio, f.input_rpm, f.quantity)
        flags.setdefault(key, (finding, f))
    keys = "catalog_id, series, size, ratio"
    points = rows(
        db,
        f"""
        SELECT {keys}, input_rpm, {", ".join(_BY_SPEED)} FROM ratings WHERE {IN_SCOPE}
        UNION ALL BY NAME
        SELECT {keys}, {", ".join(_BY_RATIO)} FROM reducers WHERE {IN_SCOPE}
        ORDER BY {keys}, input_rpm
        """,
        scope=scope,
    )
    found = []
    for (catalog_id, series), own in _grouped(points, "catalog_id", "series").items():
        curves = list(islice(_curves(own, flags), _MAX_CHARTS + 1))
        if curves:
            is_cut = len(curves) > _MAX_CHARTS
            found.append(SeriesCurves(catalog_id, series, curves[:_MAX_CHARTS], is_cut))
    return sorted(found, key=lambda each: (each.catalog_id, natural(each.series)))


def _grouped(points: Iterable[Row], *names: str) -> dict[tuple[Any, ...], list[Row]]:
    groups = defaultdict(list)
    for point in points:
        groups[tuple([point[name] for name in names])].append(point)
    return groups


def _curves(points: list[Row], flags: _Flags) -> Iterator[Curve]:
    rated = [point for point in points if point["input_rpm"]]
    speeds = _grouped(rated, "input_rpm")
    # Two speeds make no curve; their many ratios do.
    if len(speeds) > 2:
        along = "input_rpm"
        subsets = {f"ratio {number(r)}": p for (r,), p in sorted(_grouped(rated, "ratio").items())}
    else:
        along = "ratio"
        subsets = {f"{number(n)} rpm": own for (n,), own in sorted(speeds.items())}
    plans = [(quantity, along, subsets) for quantity in _BY_SPEED]
    single = {"": [point for point in points if not point["input_rpm"]]}
    plans += [(quantity, "ratio", single) for quantity in _BY_RATIO]
    for quantity, x, parts in plans:
        title = f"{quantity_name(quantity).capitalize()}, {(_BY_SPEED | _BY_RATIO)[quantity]}"
        for subset, own in parts.items():
            if all(point[quantity] is None for point in own):
                continue
            sizes = sorted(_grouped(own, "size").items(), key=lambda item: natural(item[0][0]))
            step = _MAX_LINES if len(sizes) <= _MAX_LINES else _MAX_LINES // 2
            for start in range(0, len(sizes), step):
                some = {size: line for (size,), line in sizes[start : start + step]}
                which = f"sizes from {next(iter(some))}" if len(sizes) > _MAX_LINES else ""
                if chart := _chart(some, quantity, x, flags):
                    yield Curve(title, ", ".join(filter(None, [subset, which])), chart)


def _chart(sizes: dict[str, list[Row]], quantity: str, x: str, flags: _Flags) -> Chart | None:
    lines, marks = [], []
    for size, points in sizes.items():
        lines.append(Line(size, [(point[x], point[quantity]) for point in points]))
        for p in points:
            key = (p["catalog_id"], p["series"], size, p["ratio"], p["input_rpm"], quantity)
            if key in flags and (value := flags[key][1].value) is not None:
                finding = flags[key][0]
                marks.append(
                    Mark(finding["kind"], p[x], value, finding["message"], finding["finding_id"])
                )
    labels = {at: number(at) for at in sorted({at for line in lines for at, _ in line.points})}
    axis = Axis("ratio", labels, True) if x == "ratio" else Axis("input speed, rpm", labels)
    return draw(lines, marks, axis, _WIDTH, _HEIGHT)
