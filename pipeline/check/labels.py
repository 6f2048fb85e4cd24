"""Rating rows whose size or ratio may be mistyped, so that they would rate the wrong reducer.

A new reducer is normal. What gives a slip away is the reducer that it leaves without ratings:
one that the other tables name, and whose place in the table the stranger has taken.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import inf

from pipeline.check.figures import ReducerKey, reducer_name, reducer_of, size_order
from pipeline.check.slips import one_slip_apart
from pipeline.interpret import lexicon
from pipeline.records import Fact, Finding, Severity

SizeKey = tuple[str | None, str | None]
RATED = ("output_torque_nm", "rated_torque_nm")
_MOST_MISSING = 20


class Roll:
    """The reducers that the rating tables list, and those that the other tables name."""

    def __init__(self, facts: list[Fact]) -> None:
        self.rated: dict[ReducerKey, Fact] = {}
        self.named: dict[ReducerKey, list[Fact]] = defaultdict(list)
        self.ratios: dict[SizeKey, list[float]] = defaultdict(list)
        for fact in facts:
            is_rating = fact.quantity in RATED and fact.mark != "not_offered"
            if is_rating and fact.ratio and reducer_of(fact) not in self.rated:
                self.rated[reducer_of(fact)] = fact
                self.ratios[fact.series, fact.size].append(fact.ratio)
        self.ratios = dict(self.ratios)
        rows = {(f.table_id, reducer_of(f)) for f in facts if f.quantity in RATED}
        for fact in facts:
            if fact.size and (not fact.mark or fact.quantity == "motor_fit"):
                key = reducer_of(fact)
                if (fact.table_id, key) not in rows:
                    self.named[key].append(fact)
        self.named = dict(self.named)
        self.named_sizes = dict.fromkeys(key[:2] for key in self.named)


def label_findings(roll: Roll, facts: list[Fact]) -> tuple[list[Finding], set[ReducerKey]]:
    """The findings on labels, and the reducers whose lack of ratings they explain."""
    findings, explained = list(_repeated_rows(facts)), set()
    for finding, keys in (*_ratios(roll), *_sizes(roll)):
        findings.append(finding)
        explained.update(keys)
    return findings, explained


def _ratios(roll: Roll) -> Iterator[tuple[Finding, list[ReducerKey]]]:
    missing: dict[SizeKey, list[float]] = defaultdict(list)
    for key in roll.named:
        if key[2] and key not in roll.rated:
            missing[key[:2]].append(key[2])
    for size, lacking in missing.items():
        ratios = roll.ratios.get(size, [])
        for at, ratio in enumerate(ratios):
            around = ratios[max(at - 1, 0) : at] + ratios[at + 1 : at + 2]
            if (*size, ratio) in roll.named or not around:
                continue
            low, high = [0.0, *ratios][at], [*ratios, inf][at + 1]
            if len(ratios) > 2 and sorted(ratios[:at] + ratios[at + 1 :])[0] == ratios[-1]:
                low, high = [*ratios, 0.0][at + 1], [inf, *ratios][at]
            for meant in lacking[:_MOST_MISSING]:
                if low < meant < high and _stands_for(roll, size, ratio, meant, around):
                    fact, others = roll.rated[*size, ratio], roll.named[*size, meant]
                    message = (
                        f"This row rates {reducer_name((*size, ratio))}, which no other table "
                        f"names, in the place of ratio {meant:g}, which they do. Its ratio is "
                        "likely mistyped, so its values are withheld."
                    )
                    finding = Finding.at(fact, "mistyped_label", "error", message, None, others[:6])
                    yield finding, [(*size, meant)]
                    break


def _stands_for(roll: Roll, size: SizeKey, ratio: float, meant: float, around: list[float]) -> bool:
    """Whether the label is a slip from the missing one, or that one is as well known as any."""

    def tables(each: float) -> set[str | None]:
        return {fact.table_id for fact in roll.named.get((*size, each), [])}

    is_known = len(tables(meant)) >= min(len(tables(each)) for each in around)
    return is_known or one_slip_apart(f"{ratio:g}", f"{meant:g}")


def _sizes(roll: Roll) -> Iterator[tuple[Finding, list[ReducerKey]]]:
    missing: dict[str | None, list[str]] = defaultdict(list)
    for series, size in roll.named_sizes:
        if size and (series, size) not in roll.ratios:
            missing[series].append(size)
    for series, lacking in missing.items():
        sizes = [size or "" for owner, size in roll.ratios if owner == series]
        for at, size in enumerate(sizes):
            if (series, size) in roll.named_sizes:
                continue
            before, after = sizes[max(at - 1, 0) : at], sizes[at + 1 : at + 2]
            for meant in lacking[:_MOST_MISSING]:
                fits = _in_order([*before, meant, *after])
                is_slip = one_slip_apart(size, meant)
                if not (fits or is_slip):
                    continue
                # In its right place in the sequence, it may be a size that was renamed here first.
                is_clear = fits and is_slip and not _in_order([*before, size, *after])
                severity: Severity = "error" if is_clear else "warning"
                others = [key for key in roll.named if key[:2] == (series, meant)]
                message = (
                    f"These rows rate {reducer_name((series, size, None))}, which no other table "
                    f"names, while size {meant}, which they do name, has no ratings. The size is "
                    + (
                        "out of sequence and likely mistyped."
                        if is_clear
                        else "renamed or mistyped."
                    )
                )
                fact = roll.rated[series, size, roll.ratios[series, size][0]]
                evidence = roll.named[others[0]][:6]
                yield Finding.at(fact, "mistyped_size", severity, message, None, evidence), others
                break


def _in_order(sizes: list[str]) -> bool:
    return sizes == sorted(sizes, key=size_order)


def _repeated_rows(facts: list[Fact]) -> Iterator[Finding]:
    """A reducer that one table rates twice, differently: one of the two labels is wrong."""
    quantities = lexicon.quantities()
    first: dict[object, Fact] = {}
    clashes: dict[object, list[tuple[Fact, Fact]]] = defaultdict(list)
    for fact in facts:
        is_rating = quantities[fact.quantity].table in ("ratings", "reducers")
        if is_rating and fact.ratio and fact.value is not None:
            other = first.setdefault((fact.table_id, fact.key, fact.scale), fact)
            if other.value != fact.value:
                clashes[fact.table_id, reducer_of(fact)].append((other, fact))
    for pairs in clashes.values():
        if len(pairs) > 1:
            one, other = pairs[0]
            message = (
                f"This table gives {reducer_name(reducer_of(one))} twice, with different values "
                f"({one.printed} at {one.line}:{one.col}, {other.printed} at {other.line}:"
                f"{other.col}). No single cell can be blamed: one of the two sizes or ratios is "
                "mistyped, so both rows are withheld."
            )
            yield Finding.at(other, "repeated_row", "error", message, None, [p[0] for p in pairs])
