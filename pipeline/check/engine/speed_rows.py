"""Ratings as rows over input speed, each with the plateau that it flattens at."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from math import floor, inf, log, log10

from pipeline.check.engine.figures import Entry, Figure, size_order
from pipeline.records import Fact

# Plateaus are printed a digit apart here and there: 823 beside 826.
_ON_CAP = 0.01
_COARSE, _CAPPED_SHARE = 0.01, 0.1
LEAST_SPEEDS = 3


@dataclass(slots=True, eq=False)
class Row:
    """One reducer's figures of one quantity, by speed, fastest first. `cap` is a level."""

    fact: Fact
    figures: dict[float, Figure]
    cap: float = inf

    def is_capped(self, figure: Figure) -> bool:
        """Whether a figure stands on the plateau, or above it."""
        return figure.level > self.cap - _ON_CAP


def family_of(fact: Fact) -> tuple[object, ...]:
    """What rows must share to be compared: everything but size, ratio and speed."""
    return (fact.series, fact.variant, fact.part, fact.symbol, fact.condition, fact.bound)


def rows_of(entries: list[Entry]) -> list[list[Row]]:
    """The rows of each family, by size and then by ratio."""
    families: dict[object, dict[object, Row]] = defaultdict(dict)
    for fact, figure in entries:
        if fact.input_rpm and fact.input_rpm > 0:
            rows = families[family_of(fact)]
            row = rows.get((fact.size, fact.ratio))
            if row is None:
                row = rows[fact.size, fact.ratio] = Row(fact, {})
            row.figures.setdefault(fact.input_rpm, figure)
    result = []
    for rows in families.values():
        for row in rows.values():
            row.figures = dict(sorted(row.figures.items(), reverse=True))
            _sharpen(list(row.figures.values()))
        result.append(
            sorted(rows.values(), key=lambda r: (size_order(r.fact.size), r.fact.ratio or 0))
        )
    return result


def _sharpen(figures: list[Figure]) -> None:
    """A number with fewer digits than the rest of its row has lost one: no wider margin for it."""
    if len(figures) < LEAST_SPEEDS or len({figure.step for figure in figures}) == 1:
        return
    for figure in figures:
        if figure.blur > _COARSE:
            # Smaller numbers may show more places and no more digits: 0.95 beside 1.1.
            least = 0.0 if figure.value < 10 * figure.step else 10 ** floor(log10(figure.value))
            steps = sorted(f.step for f in figures if f is not figure and f.value >= least)
            if len(steps) > 1 and 0 < steps[len(steps) // 2] < figure.step:
                figure.sharpen(steps[len(steps) // 2])


def find_caps(rows: list[Row]) -> None:
    """Give each row the value that it cannot exceed, where its size shows one."""
    sizes: dict[str | None, list[Row]] = defaultdict(list)
    for row in rows:
        sizes[row.fact.size].append(row)
    # In a table that has no caps, round figures still meet here and there by chance.
    if sum(map(_count_flat, sizes.values())) < _CAPPED_SHARE * len(rows):
        return
    for own in sizes.values():
        values = [[figure.present for figure in row.figures.values()] for row in own]
        plateaus = [_plateau(each) for each in values]
        ends = Counter(each[-1] for each in values)
        shared = {p for p in plateaus if p} | {end for end, n in ends.items() if n > 1 and end > 0}
        caps = [p or _reached(each, shared) for p, each in zip(plateaus, values, strict=True)]
        for at, row in enumerate(own):
            cap = caps[at] or _borrowed(caps, at, values[at])
            row.cap = log(cap) if cap else inf


def _count_flat(rows: list[Row]) -> int:
    """How many rows of a size have a plateau of their own, or end where most of them do."""
    values = [[figure.present for figure in row.figures.values()] for row in rows]
    ends = max(Counter(each[-1] for each in values).values())
    return ends if 2 * ends > len(rows) > 2 else sum(bool(_plateau(each)) for each in values)


def _above(values: list[float], cap: float) -> int:
    return sum(value > cap * (1 + _ON_CAP) for value in values)


def _plateau(values: list[float]) -> float | None:
    """A row's commonest value, if fewer of the row lie above it than on it."""
    value, count = max(Counter(values).items(), key=lambda item: (item[1], item[0]))
    return value if value > 0 and count > max(1, _above(values, value)) else None


def _reached(values: list[float], shared: set[float]) -> float | None:
    """The plateau of other rows that this one ends on."""
    for value in values[:-3:-1]:
        if value in shared and _above(values, value) <= 1:
            return value
    return None


def _borrowed(caps: list[float | None], at: int, values: list[float]) -> float | None:
    """For a row that ends on no plateau, the higher of the plateaus on either side of it."""
    before = [cap for cap in caps[max(at - 3, 0) : at] if cap]
    after = [cap for cap in caps[at + 1 : at + 4] if cap]
    if len(before) + len(after) < 2:
        return None
    cap = max(before[-1:] + after[:1])
    return cap if _above(values, cap) <= 1 else None
