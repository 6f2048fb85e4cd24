"""Ratios that a reducer, or one of its type and stages, cannot have."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from math import inf

from pipeline.check.engine.figures import reducer_name, reducer_of
from pipeline.check.plausibility.bounds import LIMITS, RATINGS, RATIOS, STAGE_RATIOS, Span
from pipeline.interpret.labels import lexicon
from pipeline.records import Fact, Finding

_STATED = ("gear_type", "stage_count")


def ratio_findings(facts: list[Fact], gear_type: str | None) -> Iterator[Finding]:
    """A warning on each such row, or one on a table that has mostly such rows.

    `gear_type` is the catalog's. It may be a guess from a heading, so it is given up for a table
    that mostly contradicts it.
    """
    stated: dict[Hashable, Fact] = {
        (f.quantity, *reducer_of(f)): f for f in facts if f.quantity in _STATED
    }
    tables: dict[str | None, dict[Hashable, Fact]] = defaultdict(dict)
    for fact in facts:
        if fact.quantity in (*RATINGS, *LIMITS) and fact.ratio is not None and fact.value:
            tables[fact.table_id].setdefault(reducer_of(fact), fact)
    for rows in tables.values():
        odd = _odd(list(rows.values()), stated, gear_type)
        if 2 * len(odd) > len(rows):
            odd = _odd(list(rows.values()), stated, None)
        if 2 * len(odd) > len(rows) > 1:
            fact, message = odd[0]
            message += f" So are {len(odd)} of this table's {len(rows)}: is the column the ratio?"
            yield Finding.at(fact, "ratio_column", "warning", message)
        else:
            yield from (Finding.at(fact, "ratio_range", "warning", text) for fact, text in odd)


def _odd(
    rows: list[Fact], stated: dict[Hashable, Fact], gear_type: str | None
) -> list[tuple[Fact, str]]:
    found = []
    for fact in rows:
        named, stages = (
            stated.get((name, *reducer_of(fact)))
            or stated.get((name, fact.series, fact.size, None))
            for name in _STATED
        )
        kind = lexicon.named_in("gear_types", named.text or "") if named else gear_type
        count = min(stages.value or 0, 10) if stages else 0
        low, high = _span(kind, count)
        if not low <= (fact.ratio or 0) <= high:
            what = f"{count:g}-stage " * bool(count) + f"{kind or 'reduction'} gear".replace(
                "_", "-"
            )
            way = f"below {low:g}" if (fact.ratio or 0) < low else f"above {high:g}"
            name = reducer_name((fact.series, fact.size, None))
            found.append((fact, f"The ratio {fact.ratio:g} of {name} is {way}, as no {what}'s is."))
    return found


def _span(kind: str | None, stages: float) -> Span:
    low, high = RATIOS.get(kind, RATIOS[None])
    by_stages = STAGE_RATIOS.get(kind or "", inf) ** stages if stages else inf
    return low, min(high, by_stages, RATIOS[None][1])
