"""Whether a fact can be the value that an entry names by the keys of an earlier release.

A later release may understand more of the same cell, and so give it other keys. Each rule allows
one such change, and none lets one reducer stand for another that an edition has withdrawn.
"""

import re
from collections.abc import Callable

from pipeline.corrections.subject import Subject
from pipeline.records import Fact

TORQUES = ("rated_torque_nm", "output_torque_nm", "geared_torque_nm")
"""Which of these a rating is depends on whether a speed or a motor is known."""

_OF_A_MOTOR = re.compile(r"[\d.e+]+ (kW|Hz)")


def _tokens(text: str | None) -> list[str]:
    found = re.findall(r"\d+|[^\W\d_]+", (text or "").casefold())
    return [token.lstrip("0") or "0" for token in found]


def _variant_parts(variant: str | None) -> dict[str, list[str]]:
    """A variant's power, frequency and form, each apart."""
    parts: dict[str, list[str]] = {}
    for part in variant.split(", ") if variant else ():
        match = _OF_A_MOTOR.fullmatch(part)
        parts.setdefault(match[1] if match else "form", []).extend(_tokens(part))
    return parts


def _keys_are_kept(old: Subject, new: Fact) -> bool:
    """A key may be gained, as a speed from a note, but none may change."""
    gained = ("ratio", "input_rpm", "condition")
    is_kept = all(getattr(old, name) in (None, getattr(new, name)) for name in gained)
    is_same_end = old.bound == new.bound or None in (old.bound, new.bound)
    return is_kept and is_same_end and (old.part, old.symbol) == (new.part, new.symbol)


def _quantity_follows_its_keys(old: Subject, new: Fact) -> bool:
    if old.quantity == "geared_torque_nm" and new.motor_kw is None:
        return new.quantity in TORQUES
    if old.quantity == "rated_torque_nm" and old.input_rpm is None and new.input_rpm:
        return new.quantity in TORQUES[:2]
    return old.quantity == new.quantity


def _size_is_cut_from_the_order_number(old: Subject, new: Fact) -> bool:
    """What follows the size in the old name must now be the ratio or the form."""
    if old.size == new.size:
        return True
    rest = _tokens(old.size)
    for token in _tokens(new.size):
        if token not in rest or any(map(str.isdigit, rest[: rest.index(token)])):
            return False
        rest = rest[rest.index(token) + 1 :]
    form, ratio = _tokens(new.form), _tokens(f"{new.ratio:g}" if new.ratio else None)
    is_accounted_for = {*rest} <= {*ratio, *form} and {*form} <= {*rest, *_tokens(old.variant)}
    return bool(new.size) and is_accounted_for


def _series_was_only_derived(old: Subject, new: Fact) -> bool:
    """With none stated, the series is the catalog's id or the start of the size."""

    def is_derived(series: str | None, size: str | None) -> bool:
        return series in (None, new.catalog_id) or {*_tokens(series)} <= {*_tokens(size)}

    is_same = old.series == new.series
    return is_same or (is_derived(old.series, old.size) and is_derived(new.series, new.size))


def _variant_is_not_contradicted(old: Subject, new: Fact) -> bool:
    """A motor or a form may be gained or lost, but not exchanged for another."""
    before, after = _variant_parts(old.variant), _variant_parts(new.variant)
    named = {*_tokens(old.size), *before.get("form", ())}
    return all(
        {*after[kind]} <= named if kind == "form" else before[kind] == after[kind]
        for kind in before.keys() & after.keys()
    )


_RULES: tuple[Callable[[Subject, Fact], bool], ...] = (
    _keys_are_kept,
    _quantity_follows_its_keys,
    _size_is_cut_from_the_order_number,
    _series_was_only_derived,
    _variant_is_not_contradicted,
)


def may_be_rekeyed(old: Subject, new: Fact) -> bool:
    """Whether the fact's keys are a better reading of the subject, not those of another value."""
    return all(rule(old, new) for rule in _RULES)
