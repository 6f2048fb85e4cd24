"""Data sheets that stand side by side, with no rule to say that their rows are unrelated."""

import re
from statistics import median

from pipeline.read.pdf.phrases import Phrase
from pipeline.read.pdf.shapes import Word, mid_x
from pipeline.read.pdf.tables.columns import Lines, columns_of, gutters

_WORD = re.compile(r"[^\W\d_]{4}|[\u3040-\ud7ff]{2}")
_VALUE = re.compile(r"(?:max\.|min\.|ca\.|[-–−+±<>≤≥~])? ?\d")
_FEWEST_ROWS = 3

# The phrases of a column, by the number of their line.
Column = dict[int, Phrase]


def sheets_in(lines: Lines) -> list[list[Word]]:
    """The words on either side of where labels start again after values; none if they do not."""
    between = gutters(lines)
    columns: list[Column] = [{} for _ in range(len(between) + 1)]
    for number, line in enumerate(lines):
        for phrase in line:
            columns[columns_of(phrase, between)[0]][number] = phrase
    lead = int(_counts_up(columns[0]))
    if len(columns) < 4 or not _holds_labels(columns[lead]):
        return []
    for at in range(lead + 2, len(columns) - 1):
        cut = at - (lead and _counts_up(columns[at - 1]))
        left, right = columns[lead:cut], columns[at:]
        if _holds_labels(columns[at]) and _are_unrelated(left, right):
            phrases = [phrase for line in lines for phrase in line]
            x = between[cut - 1]
            return [
                [word for p in phrases if (mid_x(p) < x) == first for word in p.words]
                for first in (True, False)
            ]
    return []


def _counts_up(column: Column) -> bool:
    """Whether the column numbers the rows."""
    numbers = [int(p.text) for p in column.values() if p.text.isdecimal() and len(p.text) < 4]
    return len(numbers) >= _FEWEST_ROWS and numbers == list(range(numbers[0], numbers[-1] + 1))


def _holds_labels(column: Column) -> bool:
    """Whether the column names something else in each row, as units and remarks do not."""
    texts = [phrase.text for phrase in column.values()]
    wordy = [text for text in texts if _WORD.search(text)]
    return (
        len(wordy) >= max(_FEWEST_ROWS, 0.8 * len(texts))
        and len(set(texts)) >= 0.8 * len(texts)
        and median(len(text.encode()) for text in texts) >= 7
    )


def _holds_values(column: Column) -> bool:
    values = sum(bool(_VALUE.match(phrase.text)) for phrase in column.values())
    return values >= max(2, len(column) / 2)


def _are_unrelated(left: list[Column], right: list[Column]) -> bool:
    """Whether both sides have values, and no row of headings makes them one list."""
    values = [[column for column in side[1:] if _holds_values(column)] for side in (left, right)]
    if not all(values):
        return False
    ones, others = ({phrase.text for phrase in side[0].values()} for side in (left, right))
    if len(ones & others) >= 0.7 * len(others):
        return True
    top = min(*left[0], *right[0])
    tops = [column[top].text for side in values for column in side if top in column]
    headed = all(any(top in column for column in side) for side in values)
    return min(right[0]) <= top + 2 and not (headed and not any(map(_VALUE.match, tops)))
