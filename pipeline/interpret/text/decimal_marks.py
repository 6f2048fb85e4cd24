"""Whether a document, or one of its columns, marks its decimals with a point or a comma."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from pipeline.interpret.labels.label import by_formula
from pipeline.interpret.labels.wording import parse_label
from pipeline.interpret.text.normalise import plain
from pipeline.interpret.text.ratios import PAIR_OR_DECIMAL
from pipeline.interpret.text.units import parse_unit
from pipeline.read.document import Table

_OTHER = {".": ",", ",": "."}
_PROOF = {
    mark: re.compile(
        r"\d+M(?:\d\d?|\d{4,})|(?:0|\d{4,})M\d+|\d+(?:O\d{3})+M\d+|\d+(?:O\d{3}){2,}".replace(
            "M", re.escape(mark)
        ).replace("O", re.escape(other))
    )
    for mark, other in _OTHER.items()
}
_WITH_COMMA = re.compile(r"(?<!\d)(?<!\d[.,])(?:[1-9]\d{0,2}(?:\.\d{3})+|\d+)(?:,\d+)?(?![.,]?\d)")
_SWAP = str.maketrans(_OTHER)
_LIST = re.compile(r"\d{1,2}(?:,\d{1,2}){2,}")
_HEADER_ROWS, _FEW, _NARROW = 4, 4, 4
_FIGURE = re.compile(r"\d{1,3}[.,]\d{3}(?: |$)")
_EITHER = re.compile(r"[1-9]\d?([.,])\d{3}")
_SPEED_UNIT = r"(?i:rpm|/min|min\^?-1)"
_STATED_SPEED = re.compile(rf"(?<![\d.,]){_EITHER.pattern} ?[1rU]?{_SPEED_UNIT}")


def decimal_mark(tables: Sequence[Table]) -> str:
    """The mark, by vote of the cells that show it; `?` if none does."""
    votes = [mark for table in tables for _, mark in votes_in(table)]
    if not votes:
        votes = [_OTHER[mark] for table in tables for mark in _thousands_marks(table)]
        return votes[0] if len(set(votes)) == 1 else "?"
    return "," if votes.count(",") > votes.count(".") else "."


def odd_columns(table: Table, decimal: str) -> dict[int, bool]:
    """The columns that show the other mark, each with whether it shows no other.

    A lone cell among many is a slip, which is for a steward to settle.
    """
    other, votes = _OTHER.get(decimal), Counter(votes_in(table))
    cells = Counter(cell.col for cell in table.cells)
    is_habit = sum(count for (_, mark), count in votes.items() if mark == other) > 2
    return {
        col: not votes[col, decimal]
        for (col, mark), count in votes.items()
        if mark == other and (is_habit or count > 1 or cells[col] < _FEW or len(cells) < _NARROW)
    }


def with_mark(text: str, decimal: str, is_sure: bool) -> str:
    """A figure of such a column, in the document's marks. `1,250` is changed only if `is_sure`."""
    if _OTHER[decimal] in _shown(text) or (is_sure and _FIGURE.match(text)):
        return re.sub(r"(?<=\d)[.,](?=\d)", lambda mark: _OTHER[mark[0]], text)
    return text


def with_points(text: str) -> str:
    """Text from a file that has decimal commas, with its numbers as a point would have them."""
    return _WITH_COMMA.sub(lambda number: number[0].translate(_SWAP), text)


def votes_in(table: Table) -> Iterator[tuple[int, str]]:
    """The column and mark of each cell that shows one.

    Among ratios, `4,5` may be a list and shows nothing; `4,5,7` can only be one.
    """
    ratio_columns: set[int] = set()
    for cell in table.cells:
        text = plain(cell.printed)
        is_heading = cell.line < table.first_line + _HEADER_ROWS and not text[:1].isdigit()
        if is_heading and by_formula(parse_label(text)).keys == ("ratio",):
            ratio_columns.add(cell.col)
        pair = PAIR_OR_DECIMAL.fullmatch(text) if cell.col in ratio_columns else None
        if cell.col in ratio_columns and _LIST.fullmatch(text):
            yield cell.col, "."
        elif not (pair and 0 < int(pair[1]) < int(pair[2])):
            yield from ((cell.col, mark) for mark in _shown(text))


def _shown(text: str) -> list[str]:
    if "." not in text and "," not in text:
        return []
    match = re.fullmatch(r"[≤<≥> ]*(?:1:)?([\d.,]+)(?::1)? ?(.*)", text)
    if match and (not match[2] or parse_unit(match[2]) or match[2][0] in "(["):
        text = match[1]
    return [mark for mark, proof in _PROOF.items() if proof.fullmatch(text)]


def _thousands_marks(table: Table) -> Iterator[str]:
    """`1.400` is in thousands if it is a speed, or stands in line with a figure such as 980."""
    texts = [(cell, plain(cell.printed)) for cell in table.cells]
    speeds = [cell for cell, text in texts if re.search(_SPEED_UNIT, text)]
    hundreds = [c for c, text in texts if c.col > 2 and re.fullmatch(r"[3-9]\d\d", text)]
    top = min((cell.line for cell, text in texts if _EITHER.fullmatch(text)), default=0)
    columns = {c.col for c in speeds if c.line < top} | {cell.col for cell in hundreds}
    lines = {cell.line for cell in speeds}
    for cell, text in texts:
        if stated := _STATED_SPEED.search(text):
            yield stated[1]
        elif (either := _EITHER.fullmatch(text)) and (cell.col in columns or cell.line in lines):
            yield either[1]
