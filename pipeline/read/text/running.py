"""Tab-separated, Markdown and HTML tables in running text."""

import re
from dataclasses import replace
from itertools import groupby, takewhile

from pipeline.read import limits
from pipeline.read.build import field_cells, make_table, with_below
from pipeline.read.decode import decode
from pipeline.read.document import Cell, Document, Line, Table
from pipeline.read.sheets.blocks import Block, SheetRow, kind_of
from pipeline.read.text.delimited import find_separator, read_delimited

_PIPE_ROW = re.compile(r"[\s>]*+(?:- )?\|(.*)")
_PIPE = re.compile(r"(?<!\\)\|")
_RULE = re.compile(r":?-{2,}:?")
_RULE_LINE = re.compile(r"[\s>]*+\|?(?:\s*+:?-++:?\s*+(?:\||$))++\s*+")
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')
_QUOTED_BREAK = re.compile(r'(?:^|\t)"[^"\t\n]++\n[^"\t]*+"(?:\t|$)', re.M)
_TABLE_TAG = re.compile(r"<(/?)table(?=[\s>]|$)", re.I)
_COMMENT = re.compile(r"^ *<!--(?:(?!<!--).)*?-->", re.S | re.M)
_LONE_KEY = re.compile(r"[A-Za-z-]{0,8}\d[\w./-]{0,12}", re.ASCII)
_LABELLED = re.compile(r" {0,8}(?:[-*•・] )?([^:：,;#]{2,60})(?:: |(?<=\D):|：)(\S.{0,80})")
_TRIMMED_RUN = 12
_FIGURES = 3


def read_text(data: bytes) -> Document:
    """The tables of a text or Markdown file."""
    return read_running_text(decode(data))


def read_txt(text: str) -> Document:
    """A .txt file is running text, or else a sheet that was saved under that name."""
    lines = [line for line in text[:200_000].split("\n") if line.strip(" ")]
    if all("\t" in line and "|" not in line for line in lines) or _QUOTED_BREAK.search(text):
        return read_delimited(text)
    document = read_running_text(text)
    if document.tables:
        return document
    separator = find_separator(text)
    # Prose has a space after its commas.
    separated = sum(separator in line.replace(", ", "") for line in lines)
    return read_delimited(text) if separated > max(1, len(lines) / 2) else document


def read_running_text(text: str) -> Document:
    """Each run of adjacent table rows is one table; the other lines are its context."""
    if "<!--" in text:
        text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    lines = text.split("\n")
    budget = limits.Budget()
    embedded = _take_html(lines) if _TABLE_TAG.search(text) else {}
    rows = _rows(lines, budget)
    _bridge_gaps(lines, rows)
    if not (rows or embedded):
        rows = _labelled_lines(lines)

    tables: list[Table] = []
    above: list[Line] = []
    cells: list[Cell] = []
    first = 0
    for number, line in enumerate([*lines, ""], start=1):
        if number in rows:
            first = first or number
            cells += rows[number]
            continue
        if cells:
            place = f"the table at line {first}"
            tables.append(make_table(cells, (first, number - 1), above, budget, place))
            cells, above = [], []
        first = 0
        if number in embedded:
            from pipeline.read.web import read_fragment

            found, below = read_fragment(embedded[number], budget)
            for table in found:
                own = (Line(number, each.text) for each in table.above)
                tables.append(replace(table, above=(*above, *own)))
                above = []
            above += (Line(number, each.text) for each in below)
        elif line and line.strip():
            above.append(Line(number, line.strip()))
    return Document(with_below(tables, above))


def _labelled_lines(lines: list[str]) -> dict[int, list[Cell]]:
    """In a text with no table, a run of lines such as `Ratio: 5` is one of two columns."""
    rows: dict[int, list[Cell]] = {}
    matches = ((number, _LABELLED.fullmatch(line)) for number, line in enumerate(lines, start=1))
    for _, group in groupby(matches, lambda each: each[1] is None):
        run = {number: match.groups() for number, match in group if match}
        if sum(value[0].isdigit() for _, value in run.values()) >= _FIGURES:
            rows |= {number: field_cells(number, pair) for number, pair in run.items()}
    return rows


def _take_html(lines: list[str]) -> dict[int, str]:
    """Take the HTML tables out of the lines; returns each under the number of its first line."""
    found: dict[int, list[str]] = {}
    depth = start = 0
    for index, line in enumerate(lines):
        if not depth:
            if not (line.lstrip().startswith("<") and _TABLE_TAG.search(line)):
                continue
            start = index + 1
            limits.check(len(found) + 1, limits.TABLES, "tables")
        for closing in _TABLE_TAG.findall(line):
            depth = max(0, depth + (-1 if closing else 1))
        found.setdefault(start, []).append(line)
        lines[index] = ""
    return {number: "\n".join(part) for number, part in found.items()}


def _rows(lines: list[str], budget: limits.Budget) -> dict[int, list[Cell]]:
    """The cells of each line that is a table's row, by line number."""
    rows: dict[int, list[Cell]] = {}
    in_markdown = False
    for number, line in enumerate(lines, start=1):
        if not line:
            in_markdown = False
            continue
        following = lines[number] if number < len(lines) else ""
        opens = not in_markdown and "|" in line and _is_rule(following)
        is_rule = in_markdown and number - 2 not in rows and _is_rule(line)
        in_markdown = (in_markdown or opens) and "|" in line
        fields = _fields(line, in_markdown)
        if fields is None:
            if not (number - 1 in rows and _is_trimmed_row(lines, number - 1)):
                continue
            fields = [line]
        cells = field_cells(number, fields)
        budget.cells(len(cells) or 1)
        rows[number] = [] if is_rule or all(_RULE.fullmatch(c.printed) for c in cells) else cells
    return rows


def _is_trimmed_row(lines: list[str], index: int) -> bool:
    """A row of one cell has no tab left once an editor trims its trailing ones.

    Lines between two rows are such rows if each is a number or a code. One line of words is too,
    unless it is a heading or stands over a header.
    """
    above = lines[max(0, index - _TRIMMED_RUN) : index][::-1]
    below = lines[index + 1 : index + 1 + _TRIMMED_RUN]
    before, after = (list(takewhile(lambda line: "\t" not in line, s)) for s in (above, below))
    if len(before) == len(above) or len(after) == len(below):
        return False
    run = [line.strip() for line in (*before, lines[index], *after)]
    if all(map(_LONE_KEY.fullmatch, run)):
        return True
    if len(run) > 1 or run[0][:1] in ("", "#"):
        return False
    label, *earlier = (line.partition("\t")[0].strip() for line in (below[0], *above))
    is_header = kind_of(label) == "word" and (label in earlier or kind_of(earlier[0]) != "word")
    return not is_header


def _is_rule(line: str) -> bool:
    return "|" in line and _RULE_LINE.fullmatch(line) is not None


def _fields(line: str, in_markdown: bool) -> list[str] | None:
    match = _PIPE_ROW.match(line)
    if match or in_markdown:
        fields = _PIPE.split(match[1] if match else line.lstrip("> "), limits.COLUMNS + 1)
        return [field.replace("\\|", "|") for field in fields] if "\\|" in line else fields
    if "\t" not in line:
        return None
    fields = line.rstrip("\t").split("\t", limits.COLUMNS + 1)
    return [_unquoted(field) for field in fields] if '"' in line else fields


def _unquoted(field: str) -> str:
    """Spreadsheets quote a field that has a comma in it, even between tabs."""
    match = _QUOTED.fullmatch(field)
    return match[1].replace('""', '"') if match else field


def _bridge_gaps(lines: list[str], rows: dict[int, list[Cell]]) -> None:
    """Make one or two blank lines rows of their table, where its figures carry on below them."""
    block, last = Block([]), 0
    for number, cells in list(rows.items()):
        row = SheetRow(number, cells)
        if number > last + 1:
            gap = range(last + 1, number)
            blank = len(gap) <= 2 and not any(lines[n - 1].strip() for n in gap)
            is_header = number < len(lines) and _is_rule(lines[number])
            if blank and block.rows and cells and not is_header and _carries_on(block, row):
                rows.update({n: [] for n in gap})
            else:
                block = Block([])
        if cells:
            block.add(row)
        last = number


def _carries_on(block: Block, row: SheetRow) -> bool:
    figures = any(kind_of(cell.printed) == "number" for cell in row.cells)
    return figures and row.cells[-1].col <= block.right and not block.starts_anew(row)
