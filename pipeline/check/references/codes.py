"""Codes such as M8 or an adapter's: with a look-alike character, or given in two ways."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from pipeline.check.engine.figures import name_of, reducer_name, reducer_of
from pipeline.records import Fact, Finding

_LOOK_ALIKE = re.compile(r"[OoIl|]")
_DIGITS = re.compile(r"[\d.]+")
_CODED = ("dimension_mm", "thread", "bolt_size", "motor_fit")
_LEAST_CODES, _USUAL_SHARE = 4, 0.7


def odd_codes(facts: list[Fact]) -> Iterator[Finding]:
    """Report each code that alone departs from its column's shape, by a look-alike character.

    The interpreter mends a code whose right spelling is printed elsewhere; these have none.
    """
    columns: dict[object, dict[object, Fact]] = defaultdict(dict)
    for fact in _codes(facts):
        columns[fact.table_id, fact.quantity, fact.part, fact.symbol].setdefault(fact.cell, fact)
    for column in columns.values():
        codes = list(column.values())
        shapes = [_shape(fact) for fact in codes]
        counts = Counter(shapes)
        usual, count = counts.most_common(1)[0]
        if count < max(_LEAST_CODES, _USUAL_SHARE * len(codes)) or "9" not in usual:
            continue
        peers = [fact for fact, shape in zip(codes, shapes, strict=True) if shape == usual][:3]
        longest = max(len(peer.text or "") for peer in peers) + 1
        for fact, shape in zip(codes, shapes, strict=True):
            text = fact.text or ""
            odd = _LOOK_ALIKE.search(text, 1)
            if odd and shape != usual and len(text) <= longest and odd[0] not in usual:
                message = (
                    f"“{text}” has the look-alike character {odd[0]}, and is unlike the other "
                    f"codes of its column ({', '.join(peer.text or '' for peer in peers)})."
                )
                yield Finding.at(fact, "look_alike", "error", message, None, peers)


def conflicting_codes(facts: list[Fact]) -> Iterator[Finding]:
    """Report both cells where one key has two codes."""
    first: dict[object, Fact] = {}
    reported = set()
    for fact in _codes(facts):
        other = first.setdefault(fact.key, fact)
        if other is not fact and _plain(other) != _plain(fact):
            message = (
                f"The {name_of(fact)} of {reducer_name(reducer_of(fact))} is {other.text} at "
                f"{other.line}:{other.col} and {fact.text} at {fact.line}:{fact.col}. No single "
                "cell can be blamed."
            )
            for one, two in ((other, fact), (fact, other)):
                if one.cell not in reported:
                    reported.add(one.cell)
                    yield Finding.at(one, "two_values", "error", message, None, [two])


def _codes(facts: list[Fact]) -> Iterator[Fact]:
    for fact in facts:
        is_code = fact.value is None and fact.text and fact.quantity in _CODED
        if is_code and fact.status != "withheld":
            yield fact


def _plain(fact: Fact) -> str:
    return (fact.text or "").replace(" ", "").replace("×", "x").lower()


def _shape(fact: Fact) -> str:
    """The code with each number as 9. An adapter's first letter varies, and a thread's does not."""
    shape = _DIGITS.sub("9", (fact.text or "").replace(" ", ""))
    return re.sub(r"^[A-Z]", "A", shape) if fact.quantity == "motor_fit" else shape
