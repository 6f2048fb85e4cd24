"""Lines such as `Rated torque: 9 Nm` in running text, as the data sheet that they are."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from pipeline.interpret.labels.wording import parse_label
from pipeline.interpret.text.model_codes import models_in
from pipeline.interpret.text.normalise import plain
from pipeline.read.document import Cell, Line, Table

_ENTRY = re.compile(r"\s*(?:[-*•・]\s+)?([^:：|]{2,60}?)\s*[:：]\s*(\S.{0,80})")
_BETWEEN = re.compile(r" / (?=[^\d\s:：]+[:：])")
_WORTH = 2
"""How many figures of a reducer make a run of such lines a data sheet."""


def with_written_sheets(tables: Sequence[Table]) -> Iterator[Table]:
    """The tables, and between them each run of such lines as one more."""
    for table in tables:
        before, rest = _sheets(table.above, table)
        after, last = _sheets(table.below, table)
        yield from before
        yield replace(table, above=rest, below=() if after else last)
        yield from after[:-1]
        yield from (replace(sheet, below=last) for sheet in after[-1:])


def _sheets(lines: tuple[Line, ...], near: Table) -> tuple[list[Table], tuple[Line, ...]]:
    """The sheets among some lines, each with the lines above it, and the lines that are left."""
    sheets: list[Table] = []
    above: list[Line] = []
    for (is_entry, page), group in groupby(lines, lambda line: (bool(_pairs(line)), line.page)):
        run = list(group)
        figures = sum(_gives_figure(*pair) for line in run for pair in _pairs(line))
        if is_entry and figures + _names_model(above, page) >= _WORTH:
            cells = _cells(run)
            sheet = Table(
                cells, cells[0].line, cells[-1].line, tuple(above), page, exact_spans=True
            )
            sheets.append(replace(sheet, sheet=near.sheet, file=near.file))
            above = []
        else:
            above += run
    return sheets, tuple(above)


def _names_model(above: list[Line], page: int | None) -> bool:
    """On a page, a model alone on its line heads the figure that follows it."""
    near = (line.text for line in above[-2:] if page and line.page == page)
    return any(models_in(text) == [text] for text in near)


def _pairs(line: Line) -> list[tuple[str, str]]:
    has_colon = ":" in line.text or "：" in line.text
    parts = _BETWEEN.split(line.text) if has_colon and not line.text.startswith("#") else []
    return [(match[1], match[2]) for part in parts if (match := _ENTRY.fullmatch(part))]


def _gives_figure(label: str, value: str) -> bool:
    meant = parse_label(plain(label))
    is_named = meant.quantity or meant.keys == ("ratio",)
    return bool(is_named and not meant.unknown and re.match(r"[<≤=~ ]*\d", plain(value)))


def _cells(run: list[Line]) -> tuple[Cell, ...]:
    """Label and value, in the line's own number if the format has any."""
    return tuple(
        Cell(line.number or at, col, text, page=line.page)
        for at, line in enumerate(run, start=1)
        for col, text in enumerate((text for pair in _pairs(line) for text in pair), start=1)
    )
