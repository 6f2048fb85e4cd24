"""A catalog's printed numbers, one figure for each, however many facts a merged cell gives."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from math import exp, log
from statistics import median

from pipeline.interpret.facts.keys import RATED
from pipeline.records import Fact

ReducerKey = tuple[str | None, str | None, float | None]

_UNIT_SUFFIX = re.compile(r"_(nm_per_rad|kgm2|arcmin|rpm|nm|kw|kg|mm|m2|db|[nlhsav])$")
# A printed zero has no logarithm; it stands this far below its last place.
_ZERO = 1e-3
# No figure of a gear lies beyond this, and products of a few such stay finite.
_VAST = 1e25
_ORDER_NUMBER = 10_000


@dataclass(slots=True, eq=False)
class Figure:
    """One printed number. `level` is its logarithm, which the weighing may try other values for.

    `step` is one unit in its last place, and `blur` half of that as a share of the value.
    """

    fact: Fact
    value: float
    step: float
    printed_level: float
    level: float
    blur: float

    @classmethod
    def of(cls, fact: Fact) -> "Figure":
        """The figure of a fact that has a value."""
        value = fact.value or 0.0
        step = fact.resolution or 0.0
        level = log(min(max(value if value > 0 else (step or 1) * _ZERO, 1 / _VAST), _VAST))
        return cls(fact, value, step, level, level, step / 2 / max(value, step, 1e-300))

    def sharpen(self, step: float) -> None:
        """Take the number to be known to a finer place than it shows."""
        self.step = step
        self.blur = step / 2 / max(self.value, step)

    @property
    def present(self) -> float:
        """The value at the present level."""
        return self.value if self.level == self.printed_level else float(f"{exp(self.level):.9g}")

    def shown(self, value: float | None = None) -> str:
        """The number, or another in its stead, in the printed unit."""
        fact = self.fact
        number = f"{(self.value if value is None else value) / fact.scale:.8g}"
        unit = fact.printed_unit or ""
        return f"{number}{'' if unit in ('', '%') else ' '}{unit}"

    @property
    def name(self) -> str:
        """What it is, in words."""
        return name_of(self.fact)

    @property
    def place(self) -> str:
        """Where it is printed."""
        return f"{self.fact.line}:{self.fact.col}"


Entry = tuple[Fact, Figure]


class Figures:
    """The usable numbers of a catalog, by quantity, in reading order."""

    def __init__(self, facts: Iterable[Fact]) -> None:
        self.by_quantity: dict[str, list[Entry]] = defaultdict(list)
        made: dict[object, Figure] = {}
        for fact in facts:
            key = (fact.table_id, fact.line, fact.col, fact.bound, fact.value, fact.quantity)
            figure = made.get(key)
            if figure is None:
                figure = made[key] = Figure.of(fact)
            self.by_quantity[fact.quantity].append((fact, figure))
        self._runs = self._size_runs()

    def run_of(self, fact: Fact) -> int:
        """Sizes that form one growing range share a number. Only those have a trend over size."""
        return self._runs.get((fact.series, fact.size), -1)

    def _size_runs(self) -> dict[tuple[str | None, str | None], int]:
        torques: dict[tuple[str | None, str | None], list[float]] = {}
        for quantity, entries in self.by_quantity.items():
            for fact, figure in entries:
                own = torques.setdefault((fact.series, fact.size), [])
                if quantity in RATED:
                    own.append(figure.value)
        runs, run, last_shape, last_torque = {}, 0, None, 0.0
        for key in sorted(torques, key=lambda key: (key[0] or "", size_order(key[1]))):
            pieces = size_order(key[1])
            shape = (key[0], [text for text, _ in pieces])
            torque = median(torques[key]) if torques[key] else last_torque
            # Several numbers, or a long one, make a model code, whose order means nothing.
            numbers = [number for _, number in pieces if number > 0]
            is_code = len(numbers) != 1 or numbers[0] >= _ORDER_NUMBER
            if is_code or shape != last_shape or torque < last_torque:
                run += 1
            runs[key], last_shape, last_torque = run, shape, torque
        return runs

    def of(self, quantity: str) -> list[Entry]:
        """Each fact of a quantity with its figure."""
        return self.by_quantity.get(quantity, [])


def reducer_of(fact: Fact) -> ReducerKey:
    """The reducer that a fact is about."""
    return (fact.series, fact.size, fact.ratio)


def reducer_name(key: ReducerKey) -> str:
    """A reducer, or a whole size, in words."""
    series, size = key[0] or "", key[1] or ""
    name = size if size.startswith(series) else f"{series} {size}".strip()
    return f"{name}, ratio {key[2]:g}" if key[2] else name


def name_of(fact: Fact) -> str:
    """A fact's quantity in words, with its drawing letter."""
    words = _UNIT_SUFFIX.sub("", fact.quantity).replace("_", " ")
    words += " speed" if fact.quantity.endswith("input_rpm") else ""
    with_part = fact.part if (fact.part or "").startswith("with ") else None
    return " ".join(filter(None, [fact.bound, words, fact.symbol, with_part]))


@lru_cache(maxsize=4096)
def size_order(size: str | None) -> tuple[tuple[str, float], ...]:
    """Sorts sizes as a reader would: 50 before 100, P240 before P250."""
    pieces = re.findall(r"(\D*)(\d{1,9}(?:\.\d+)?)?", size or "")
    return tuple((text, float(number or 0)) for text, number in pieces)
