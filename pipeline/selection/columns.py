"""Rows as aligned text that fits a terminal."""

import unicodedata
from collections.abc import Mapping, Sequence
from itertools import zip_longest

WIDTH = 80
_GAP = "  "
_NARROWEST = 4


def aligned(columns: Mapping[str, Sequence[str]], numbers: set[str]) -> list[list[str]]:
    """The lines of the headings, then of each row. Text is wrapped to fit; numbers never are."""
    cells = {heading: [heading, *texts] for heading, texts in columns.items() if any(texts)}
    widths = {heading: max(map(_width, texts)) for heading, texts in cells.items()}
    for _ in range(sum(widths.values()) + len(_GAP) * (len(widths) - 1) - WIDTH):
        widest = max(widths, key=lambda heading: (heading not in numbers, widths[heading]))
        widths[widest] = max(widths[widest] - 1, _NARROWEST)

    def line(parts: Sequence[str]) -> str:
        padded = []
        for heading, part in zip(cells, parts, strict=True):
            pad = " " * (widths[heading] - _width(part))
            padded.append(pad + part if heading in numbers else part + pad)
        return _GAP.join(padded).rstrip()

    rows = zip(*cells.values(), strict=True)
    folded = (map(wrapped, row, widths.values()) for row in rows)
    return [[line(parts) for parts in zip_longest(*row, fillvalue="")] for row in folded]


def wrapped(text: str, width: int) -> list[str]:
    """Text as lines. Unlike `textwrap`, this counts a CJK character as two columns."""
    lines = [""]
    # A catalog's text must not steer the terminal.
    for word in "".join(c for c in " ".join(text.split()) if c.isprintable()).split():
        if lines[-1] and _width(f"{lines[-1]} {word}") > width:
            lines.append("")
        for character in f" {word}" if lines[-1] else word:
            if _width(lines[-1] + character) > width:
                lines.append("")
            lines[-1] += character
    return lines


def hanging(lead: str, text: str) -> list[str]:
    """Text after a lead, with its further lines indented to match."""
    first, *others = wrapped(text, WIDTH - len(lead))
    return [lead + first, *(" " * len(lead) + other for other in others)]


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else c.isprintable() for c in text)
