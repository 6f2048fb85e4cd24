"""Whether a fact can be the value that an entry names by the keys of an earlier release.

A later release may understand more of the same cell, and so give it other keys. Each rule allows
one such change, and none lets one reducer stand for another that an edition has withdrawn.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property

from pipeline.corrections.entries import Correction
from pipeline.corrections.match import FactIndex, as_read, figure_of, is_expected
from pipeline.corrections.subject import Subject
from pipeline.records import Fact, SourceCell

_TORQUES = ("rated_torque_nm", "output_torque_nm", "geared_torque_nm")
"""Which of these a rating is depends on whether a speed or a motor is known."""

_OF_A_MOTOR = re.compile(r"[\d.e+]+ (kW|Hz)")


def tokens(text: str | None) -> list[str]:
    """The runs of digits and of letters in a name."""
    found = re.findall(r"\d+|[^\W\d_]+", (text or "").casefold())
    return [token.lstrip("0") or "0" for token in found]


def _variant_parts(variant: str | None) -> dict[str, list[str]]:
    """A variant's power, frequency and form, each apart."""
    parts: dict[str, list[str]] = {}
    for part in variant.split(", ") if variant else ():
        match = _OF_A_MOTOR.fullmatch(part)
        parts.setdefault(match[1] if match else "form", []).extend(tokens(part))
    return parts


def _keys_are_kept(old: Subject, new: Fact) -> bool:
    """A key may be gained, as a speed from a note, but none may change."""
    gained = ("ratio", "input_rpm", "condition")
    is_kept = all(getattr(old, name) in (None, getattr(new, name)) for name in gained)
    is_same_end = old.bound == new.bound or None in (old.bound, new.bound)
    return is_kept and is_same_end and (old.part, old.symbol) == (new.part, new.symbol)


def _quantity_follows_its_keys(old: Subject, new: Fact) -> bool:
    if old.quantity == "geared_torque_nm" and new.motor_kw is None:
        return new.quantity in _TORQUES
    is_gained = old.input_rpm is None and (new.motor_kw or new.input_rpm)
    if old.quantity == "rated_torque_nm" and is_gained:
        return new.quantity in _TORQUES
    return old.quantity == new.quantity


def _size_is_cut_from_the_order_number(old: Subject, new: Fact) -> bool:
    """What follows the size in the old name must now be the ratio or the form."""
    rest = tokens(old.size)
    for token in tokens(new.size):
        if token not in rest or any(map(str.isdigit, rest[: rest.index(token)])):
            return False
        rest = rest[rest.index(token) + 1 :]
    form, ratio = tokens(new.form), tokens(f"{new.ratio:g}" if new.ratio else None)
    is_accounted_for = {*rest} <= {*ratio, *form} and {*form} <= {*rest, *tokens(old.variant)}
    return bool(new.size) and is_accounted_for


def _size_has_taken_in_other_keys(old: Subject, new: Fact) -> bool:
    """Size 60 of the model PX60 is now size PX60."""
    known = {*tokens(old.size), *tokens(old.series), *tokens(old.variant)}
    return bool(old.size) and {*tokens(old.size)} < {*tokens(new.size)} <= known


def _series_was_only_derived(old: Subject, new: Fact) -> bool:
    """With none stated, the series is the catalog's id or the start of the size."""

    def is_derived(series: str | None, size: str | None) -> bool:
        return series in (None, new.catalog_id) or {*tokens(series)} <= {*tokens(size)}

    is_same = old.series == new.series
    return is_same or (is_derived(old.series, old.size) and is_derived(new.series, new.size))


def _variant_is_not_contradicted(old: Subject, new: Fact) -> bool:
    """A motor or a form may be gained or lost, but not exchanged for another."""
    before, after = _variant_parts(old.variant), _variant_parts(new.variant)
    named = {*tokens(old.size), *before.get("form", ())}
    return all(
        {*after[kind]} <= named if kind == "form" else before[kind] == after[kind]
        for kind in before.keys() & after.keys()
    )


_RULES: tuple[Callable[[Subject, Fact], bool], ...] = (
    _keys_are_kept,
    _quantity_follows_its_keys,
    _variant_is_not_contradicted,
)


def has_other_meaning(old: Subject, new: Fact) -> bool:
    """Whether a cell is now read as another reducer's or another quantity, not just renamed."""
    before, after = (
        {token for token in tokens(size) if token.isdigit()} for size in (old.size, new.size)
    )
    motors = (_variant_parts(old.variant), _variant_parts(new.variant))
    return (
        not (before <= after or after <= before)
        or any(getattr(old, n) not in (None, getattr(new, n)) for n in ("ratio", "input_rpm"))
        or any(
            motors[0][n] != motors[1][n] for n in ("kW", "Hz") if n in {*motors[0]} & {*motors[1]}
        )
        or old.symbol != new.symbol
        or (old.quantity != new.quantity and not {old.quantity, new.quantity} <= {*_TORQUES})
    )


class Rekeying:
    """Finds earlier keys among the facts and cells of the present reading."""

    def __init__(self, index: FactIndex, cells: list[SourceCell]) -> None:
        self._index = index
        self._cells = cells

    def values(self, entry: Correction, subject: Subject) -> list[Fact]:
        """For a subject that is gone, the facts of the one cell that can be it under new keys."""
        index = self._index
        # `resolve` writes the unit. With none, keys that fit several values were left out by hand.
        is_vague = entry.unit is None and len(set(map(Subject.of, index.like(subject)))) > 1
        if is_vague or index.at(subject):
            return []
        found = [
            fact
            for quantity in (_TORQUES if subject.quantity in _TORQUES else [subject.quantity])
            for fact in index.by_quantity[quantity]
            if subject.ratio in (None, fact.ratio)
            and is_expected(fact, entry)
            and all(rule(subject, fact) for rule in _RULES)
            and self._is_of_the_size(subject, fact)
            and not self._is_still_read_so(subject, fact)
        ]
        # A value that is printed twice was one subject then, and is one now.
        subjects: dict[object, set[Subject]] = defaultdict(set)
        for fact in found:
            subjects[figure_of(fact)].add(Subject.of(fact))
        is_one = len(set(map(frozenset, subjects.values()))) == 1
        return found if is_one and len(set(map(as_read, found))) == 1 else []

    def of_reducer(self, subject: Subject) -> list[Fact]:
        """The facts of what may be a subject's size, under a new name."""
        return [
            fact
            for fact in (self._index if subject.size else ())
            if self._is_of_the_size(subject, fact) and _variant_is_not_contradicted(subject, fact)
        ]

    def _is_still_read_so(self, old: Subject, new: Fact) -> bool:
        """If its fellows keep keys of the old kind, it is the document that has lost a value."""

        def kind(keys: Subject | Fact) -> list[bool]:
            return [key is None for key in (keys.input_rpm, keys.variant, keys.condition)]

        is_motors = (old.quantity == "geared_torque_nm") != (new.quantity == "geared_torque_nm")
        return any(
            fact.series == old.series and (is_motors or fact.size == old.size)
            for fact in self._index.by_quantity[old.quantity]
            if kind(fact) == kind(old) != kind(new)
        )

    def _is_of_the_size(self, old: Subject, new: Fact) -> bool:
        rules = (
            _size_is_cut_from_the_order_number,
            _size_has_taken_in_other_keys,
            self._old_size_is_printed_in_its_row,
            self._size_was_cut_from_its_heading,
        )
        is_it = old.size == new.size or any(rule(old, new) for rule in rules)
        return is_it and _series_was_only_derived(old, new)

    @cached_property
    def _labels(self) -> dict[tuple[str, ...], set[tuple[object, object]]]:
        """The table and line of each name that is printed."""
        found: dict[tuple[str, ...], set[tuple[object, object]]] = defaultdict(set)
        for cell in (cell for cell in self._cells if cell.role == "label"):
            found[tuple(tokens(cell.printed))].add((cell.table_id, cell.line))
        return found

    def _old_size_is_printed_in_its_row(self, old: Subject, new: Fact) -> bool:
        before, after = {*tokens(old.size)}, {*tokens(new.size)}
        is_akin = bool(before and after) and (before < after or after < before)
        return is_akin and (new.table_id, new.line) in self._labels[tuple(tokens(old.size))]

    def _size_was_cut_from_its_heading(self, old: Subject, new: Fact) -> bool:
        """A name in a cell was always read whole, but one in a heading ended at a slash."""
        if not (old.size and re.search(rf"(^|/){re.escape(old.size)}(/|$)", new.size or "")):
            return False
        return all(table != new.table_id for table, _ in self._labels[tuple(tokens(new.size))])
