"""Rating rows whose size or ratio may be mistyped, so that they would rate the wrong reducer.

A new reducer is normal. What gives a slip away is the reducer that it leaves without ratings:
one that the other tables name, and whose place in the table the stranger has taken.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf

from pipeline.check.engine.figures import ReducerKey, reducer_name, reducer_of, size_order
from pipeline.check.engine.hard_rules import FLOOD
from pipeline.check.engine.slips import one_slip_apart
from pipeline.interpret.facts.keys import RATED
from pipeline.interpret.labels import lexicon
from pipeline.records import Fact, Finding, Severity, SourceCell

SizeKey = tuple[str | None, str | None]
_MOST_MISSING = 20
# The share of a neighbour's tables that must name a missing ratio for it to be missed.
_WELL_KNOWN = 0.7
# A reducer takes up to this many lines where its quantities run down the rows.
_ROW_HEIGHT = 3


class Roll:
    """The reducers that the rating tables list, and those that the other tables name."""

    def __init__(self, facts: list[Fact], cells: Sequence[SourceCell]) -> None:
        self.rows: dict[tuple[str | None, SizeKey], dict[float, Fact]] = defaultdict(dict)
        self.rated: dict[ReducerKey, Fact] = {}
        self.ratios: dict[SizeKey, list[float]] = {}
        for fact in facts:
            if fact.quantity in RATED and fact.ratio and fact.mark != "not_offered":
                size = (fact.series, fact.size)
                self.rows[fact.table_id, size].setdefault(fact.ratio, fact)
                if self.rated.setdefault(reducer_of(fact), fact) is fact:
                    self.ratios.setdefault(size, []).append(fact.ratio)
        self.named: dict[ReducerKey, list[Fact]] = {}
        self.tables: dict[SizeKey, dict[float, set[str | None]]] = defaultdict(dict)
        for fact in facts:
            if fact.size and fact.mark != "not_offered":
                size = (fact.series, fact.size)
                if fact.ratio:
                    self.tables[size].setdefault(fact.ratio, set()).add(fact.table_id)
                if (fact.table_id, size) not in self.rows:
                    self.named.setdefault((*size, fact.ratio), []).append(fact)
        self.named_sizes: dict[SizeKey, list[ReducerKey]] = {}
        for key in self.named:
            self.named_sizes.setdefault(key[:2], []).append(key)
        lost = {(cell.table_id, cell.line) for cell in cells if cell.role == "unassigned"}
        self.cut_short: set[SizeKey] = set()
        for (table, size), row in self.rows.items():
            lines = [fact.line or 0 for fact in row.values()]
            after = range(lines[-1] + 1, lines[-1] + 1 + _ROW_HEIGHT)
            if len(set(lines)) == len(lines) and any((table, line) in lost for line in after):
                self.cut_short.add(size)


def label_findings(roll: Roll, facts: list[Fact]) -> tuple[list[Finding], set[ReducerKey]]:
    """The findings on labels, and the reducers whose lack of ratings they explain."""
    findings: list[Finding] = []
    explained: set[ReducerKey] = set()
    for finding, keys in (*_repeated_rows(roll, facts), *_ratios(roll), *_sizes(roll)):
        findings.append(finding)
        explained.update(keys)
    return findings, explained


def _ratios(roll: Roll) -> Iterator[tuple[Finding, list[ReducerKey]]]:
    for (table, size), row in roll.rows.items():
        tables, ratios = roll.tables[size], list(row)
        lacking = [ratio for ratio in tables if ratio not in row][:_MOST_MISSING]
        if sum(a > b for a, b in pairwise(ratios)) * 2 > len(ratios) - 1 > 1:
            ratios.reverse()
        for at, ratio in enumerate(ratios if lacking else ()):
            before, after = ratios[max(at - 1, 0) : at], ratios[at + 1 : at + 2]
            around = [tables[each] - {table} for each in (*before, *after)]
            for meant in lacking:
                if not max(before, default=0.0) < meant < min(after, default=inf):
                    continue
                # A label that repeats the next one makes the interpreter give up the rows after it.
                is_repeat = not after and size in roll.cut_short and meant < ratio
                is_stranger = len(tables[ratio] - {table}) < len(tables[meant])
                is_slip = is_stranger and one_slip_apart(f"{ratio:g}", f"{meant:g}")
                known = max((len(t & tables[meant]) / len(t) for t in around if t), default=0)
                if (known and (is_repeat or is_slip)) or (is_stranger and known > _WELL_KNOWN):
                    message = (
                        f"This row rates {reducer_name((*size, ratio))}, in the place of ratio "
                        f"{meant:g}, which the other tables have and this one lacks. Its ratio is "
                        "likely mistyped, so its values are withheld."
                    )
                    evidence = roll.named.get((*size, meant), [])[:6]
                    finding = Finding.at(
                        row[ratio], "mistyped_label", "error", message, None, evidence
                    )
                    yield finding, [(*size, meant)]
                    break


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
                if not ((fits and _letters(size) == _letters(meant)) or is_slip):
                    continue
                others = roll.named_sizes[series, meant]
                fact = roll.rated[series, size, roll.ratios[series, size][0]]
                # In one list, a product that has no rating is no sign of a slip in another's name.
                tables = {each.table_id for key in others for each in roll.named[key]}
                if tables == {fact.table_id}:
                    continue
                # In its right place in the sequence, it may be a size that was renamed here first.
                is_clear = fits and is_slip and not _in_order([*before, size, *after])
                severity: Severity = "error" if is_clear else "warning"
                message = (
                    f"These rows rate {reducer_name((series, size, None))}, which no other table "
                    f"names, while size {meant}, which they do name, has no ratings. The size is "
                    + (
                        "out of sequence and likely mistyped."
                        if is_clear
                        else "renamed or mistyped."
                    )
                )
                evidence = roll.named[others[0]][:6]
                finding = Finding.at(fact, "mistyped_size", severity, message, None, evidence)
                # One table against one, the fault may as well be the other's.
                yield finding, others if is_clear or len(tables) > 1 else []
                break


def _letters(size: str) -> list[str]:
    return [text for text, _ in size_order(size)]


def _in_order(sizes: list[str]) -> bool:
    return sizes == sorted(sizes, key=size_order)


def _lacking_beside(roll: Roll, size: SizeKey, ratio: float) -> list[float]:
    """The unrated ratios that other tables name between this ratio's rated neighbours."""
    rated = roll.ratios.get(size, [])
    low = max((each for each in rated if each < ratio), default=0)
    high = min((each for each in rated if each > ratio), default=inf)
    return [each for each in roll.tables[size] if low < each < high and each != ratio]


def _repeated_rows(roll: Roll, facts: list[Fact]) -> Iterator[tuple[Finding, list[ReducerKey]]]:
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
    twice: dict[str | None, list[tuple[Fact, Fact]]] = defaultdict(list)
    for pairs in clashes.values():
        twice[pairs[0][0].table_id] += pairs[:1] if len(pairs) > 1 else []
    rated = Counter(table for (table, _), row in roll.rows.items() for _ in row)
    flooded = {t: own for t, own in twice.items() if len(own) > max(FLOOD, rated[t] / 2)}
    for own in flooded.values():
        one, other = own[0]
        message = (
            f"This table gives {len(own)} reducers more than once, with different values, as "
            f"{reducer_name(reducer_of(one))} at {one.line}:{one.col} and {other.line}:{other.col}"
            ". A column that tells the rows apart is not understood, so the table is withheld."
        )
        yield Finding.at(other, "repeated_rows", "error", message, None, [one]), []
    for pairs in clashes.values():
        if len(pairs) > 1 and pairs[0][0].table_id not in flooded:
            one, other = pairs[0]
            message = (
                f"This table gives {reducer_name(reducer_of(one))} twice, with different values "
                f"({one.printed} at {one.line}:{one.col}, {other.printed} at {other.line}:"
                f"{other.col}). No single cell can be blamed: one of the two sizes or ratios is "
                "mistyped, so both rows are withheld."
            )
            size = (one.series, one.size)
            lacking = _lacking_beside(roll, size, one.ratio or 0)
            if len(lacking) == 1:
                message += f" The other tables have ratio {lacking[0]:g}, which this one lacks."
            evidence = [pair[0] for pair in pairs]
            finding = Finding.at(other, "repeated_row", "error", message, None, evidence)
            yield finding, [(*size, lacking[0])] if len(lacking) == 1 else []
