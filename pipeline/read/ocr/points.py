"""A decimal point is a pixel or two. A number's neighbours show one lost, or one too many."""

import re
from collections.abc import Iterator

from pipeline.read.document import Cell

_NUMBER = re.compile(r"\d{1,9}(?:[.,]\d{1,9})?")
_REACH = 3
_NEAR, _FAR = 2.0, 4.0


def repointed(cells: list[Cell]) -> dict[Cell, str]:
    """For each number that fits its column or row only with a point put in or taken out: that."""
    numbers = {(cell.line, cell.col): cell for cell in cells if _NUMBER.fullmatch(cell.printed)}
    found = {}
    for (line, col), cell in numbers.items():
        ways = [
            [
                numbers[place].printed
                for step in sorted(range(-_REACH, _REACH + 1), key=abs)[1:]
                if (place := (line + step * down, col + step * across)) in numbers
            ][:_REACH]
            for down, across in ((1, 0), (0, 1))
        ]
        # A number that has its like beside it, either way, is no stranger.
        if not any(_is_like(cell.printed, peer) for peers in ways for peer in peers[:2]):
            for rival in (each for peers in ways for each in _rivals(cell.printed, peers)):
                found[cell] = rival
    return found


def _value(text: str) -> float:
    return float(text.replace(",", "."))


def _is_like(text: str, peer: str) -> bool:
    low, high = sorted((_value(text), _value(peer)))
    return high <= _NEAR * low


def _fits(text: str, peers: list[str]) -> bool:
    low, high = min(map(_value, peers)), max(map(_value, peers))
    return high <= _FAR * low and low / _NEAR <= _value(text) <= high * _NEAR


def _rivals(text: str, peers: list[str]) -> Iterator[str]:
    if len(peers) < _REACH or any(peer.isdigit() == text.isdigit() for peer in peers):
        return
    mark = "," if "," in peers[0] else "."
    pointed = [f"{text[:at]}{mark}{text[at:]}" for at in range(1, len(text))]
    for rival in pointed if text.isdigit() else [re.sub("[.,]", "", text)]:
        if _fits(rival, peers):
            yield rival
