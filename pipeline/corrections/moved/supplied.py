"""The present keys of a supplied value. It has no cell of its own, so it follows its reducer's."""

from typing import NamedTuple

from pipeline.corrections.entries import Correction
from pipeline.corrections.match import FactIndex, having, narrowed
from pipeline.corrections.moved.earlier import Earlier
from pipeline.corrections.moved.rekeyed import Rekeying, tokens
from pipeline.corrections.subject import Subject
from pipeline.records import Fact

_NUMBERS = ("input_rpm", "ratio")


class Keys(NamedTuple):
    """`is_guess`: only a likeness of names speaks for them."""

    subjects: list[Subject]
    is_guess: bool = False


def present_keys(
    entry: Correction, subject: Subject, index: FactIndex, earlier: Earlier, rekeying: Rekeying
) -> Keys:
    """Those of one of an entry's subjects: its own, unless its reducer is now read otherwise."""
    trail = earlier.trail(entry, subject)
    last = [*map(Subject.of, earlier.evidence_of(trail))] or [subject]
    found = [
        Keys([old]) if _is_known(old, index) else _renamed(old, index, earlier, rekeying)
        for old in last
    ]
    is_guess = any(keys.is_guess for keys in found) or bool(trail and not trail.resolution)
    return Keys([each for keys in found for each in keys.subjects], is_guess)


def _has_variant(subject: Subject, index: FactIndex) -> bool:
    return subject.variant is None or any(fact.variant == subject.variant for fact in index)


def _is_known(subject: Subject, index: FactIndex) -> bool:
    speeds = (fact.input_rpm for fact in index if fact.key[:2] == subject[:2])
    has_speed = subject.input_rpm is None or subject.input_rpm in speeds
    return index.knows(subject) and has_speed and _has_variant(subject, index)


def _renamed(old: Subject, index: FactIndex, earlier: Earlier, rekeying: Rekeying) -> Keys:
    before = narrowed(
        [fact for fact in earlier.facts if _is_of(fact, old)],
        *(having(name, key) for name in ("variant", *_NUMBERS) if (key := getattr(old, name))),
    )
    before = [fact for fact in before if earlier.facts_now(fact.cell)]
    cells = [earlier.facts_now(fact.cell) for fact in before] or [rekeying.of_reducer(old)]
    # A merged cell speaks for other sizes too, but no other size has all these cells.
    names = set.intersection(*({(f.series, old.size and f.size) for f in cell} for cell in cells))
    if len(names) != 1:
        return Keys([old])
    [(series, size)] = names
    new = old._replace(series=series, size=size)
    now = [fact for cell in cells for fact in cell if _is_of(fact, new)]
    for name in _NUMBERS:
        was, found = getattr(old, name), {getattr(fact, name) for fact in now} - {None}
        if was and len(found) == 1 and any(map(having(name, was), before)):
            new = new._replace(**{name: found.pop()})
    variants = {fact.variant for fact in now}
    was_read = any(map(having("variant", old.variant), before))
    is_in_size = {*tokens(old.variant)} <= {*tokens(size)}
    if len(variants) == 1 and (was_read or is_in_size) and not _has_variant(old, index):
        new = new._replace(variant=variants.pop())
    is_guess = not before and not {*tokens(size)} <= {*tokens(old.size), *tokens(old.variant)}
    whole = [fact for fact in index if _is_of(fact, new)]
    return Keys([new] if old.size == size else _no_wider(old, new, before, now, whole), is_guess)


def _is_of(fact: Fact, subject: Subject) -> bool:
    return fact.series == subject.series and subject.size in (None, fact.size)


def _no_wider(
    old: Subject, new: Subject, before: list[Fact], now: list[Fact], whole: list[Fact]
) -> list[Subject]:
    """An order number also named a ratio and a form; the size that is cut from it does not."""

    def ratios(facts: list[Fact]) -> set[float]:
        return {fact.ratio for fact in facts if fact.ratio}

    forms = {fact.form for fact in now}
    if new.variant is None and len(forms) == 1 and forms != {fact.form for fact in whole}:
        new = new._replace(variant=forms.pop())
    own = ratios(before) & ratios(now) or ratios(now)
    numbers = [sum(map(str.isdigit, tokens(keys.size))) for keys in (old, new)]
    if old.ratio or numbers[0] <= numbers[1] or own in (set(), ratios(whole)):
        return [new]
    return [new._replace(ratio=ratio) for ratio in sorted(own)]
