"""A catalog's files may differ in their decimal mark. Each is then read with its own."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from pipeline.interpret.text.decimal_marks import votes_in
from pipeline.read.document import Cell, Document

_CLEAR = 3
_EITHER = re.compile(r"(?<![\w.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,])")
_IN_DOUBT = (
    "The catalog's files differ in their decimal mark, and this one does not show its own clearly, "
    'so the figure may be read 1,000 times too large or too small. Give it as decimal = "," or "." '
    "in profile.toml."
)


def file_marks(document: Document, given: str | None) -> dict[str | None, str]:
    """Each file's mark, `?` where it is not known; nothing if the files do not differ.

    The `given` mark holds for the files that show none clearly.
    """
    votes: dict[str | None, Counter[str]] = defaultdict(Counter)
    for table in document.tables:
        if table.file:
            votes[table.file].update(mark for _, mark in votes_in(table))
    leading = {file: own.most_common(1)[0][0] for file, own in votes.items() if own}
    if len(set(leading.values())) < 2:
        return {}
    clear = {
        file: mark
        for file, mark in leading.items()
        if votes[file][mark] >= _CLEAR * max(1, votes[file].total() - votes[file][mark])
    }
    # A stray figure in one file puts only that file in doubt.
    usual = shown.pop() if len(shown := set(clear.values())) == 1 else "?"
    return {
        file: clear.get(file) or given or (usual if leading.get(file, usual) == usual else "?")
        for file in votes
    }


def with_doubts(document: Document, marks: dict[str | None, str]) -> Document:
    """The document, with a doubt on `1.250` wherever its file's mark is not known."""

    def judged(cell: Cell) -> Cell:
        is_open = _EITHER.search(cell.printed) and not cell.doubt
        return replace(cell, doubt=_IN_DOUBT) if is_open else cell

    tables = (
        replace(t, cells=tuple(map(judged, t.cells))) if marks.get(t.file) == "?" else t
        for t in document.tables
    )
    return replace(document, tables=tuple(tables))
