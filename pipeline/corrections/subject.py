"""The meaning by which a correction finds its value, wherever that is printed."""

from collections.abc import Iterable
from operator import attrgetter
from typing import Any, NamedTuple

from pipeline.records import Fact

LISTS = ("series", "size", "ratio", "input_rpm", "variant")
"""The keys that may be lists, as one merged cell speaks for several reducers."""


class Subject(NamedTuple):
    """What a value is about."""

    series: str | None
    size: str | None
    ratio: float | None
    input_rpm: float | None
    variant: str | None
    quantity: str | None
    part: str | None
    symbol: str | None
    condition: str | None
    bound: str | None

    @classmethod
    def of(cls, fact: Fact) -> "Subject":
        """A fact's subject."""
        return cls._make(KEYS_OF(fact))

    def __str__(self) -> str:
        ratio = None if self.ratio is None else f"ratio {self.ratio:g}"
        speed = None if self.input_rpm is None else f"{self.input_rpm:g} rpm"
        reducer = " ".join(filter(None, [self.series, self.size, ratio]))
        what = " ".join(filter(None, [self.quantity, self.part, self.symbol, self.bound]))
        return ", ".join(filter(None, [reducer, speed, self.variant, what, self.condition]))


KEYS_OF = attrgetter(*Subject._fields)


def keys_for(subjects: Iterable[Subject]) -> list[dict[str, Any]]:
    """The keys of as few entries as name just these subjects."""
    rows: list[tuple[tuple[Any, ...], ...]] = [
        tuple((key,) for key in subject) for subject in dict.fromkeys(subjects)
    ]
    for at in reversed(range(len(LISTS))) if len(rows) > 1 else ():
        merged: dict[object, tuple[tuple[Any, ...], ...]] = {}
        for row in rows:
            others = (row[:at], row[at] == (None,), row[at + 1 :])
            earlier = merged[others][at] if others in merged else ()
            merged[others] = (*row[:at], earlier + row[at], *row[at + 1 :])
        rows = list(merged.values())
    return [
        {
            name: list(keys) if name in LISTS else keys[0]
            for name, keys in zip(Subject._fields, row, strict=True)
            if keys != (None,)
        }
        for row in rows
    ]
