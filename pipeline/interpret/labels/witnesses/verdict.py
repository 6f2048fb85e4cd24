"""The witnesses' points to a verdict: proven, likely or unrelated."""

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.witnesses.figures import MOTOR_SPEEDS
from pipeline.interpret.labels.witnesses.lanes import (
    CORE,
    PROOF,
    RATING,
    UNRELATED,
    VETO,
    WHOLE,
    Lane,
    Panel,
    Verdict,
    matters,
)

_LEAD = 2.0
"""By how many points a proven reading must be ahead of the next."""

_CHOICES = 5
_NAMES = ("size", "model")
_KEYS = ("ratio", *_NAMES, "input_rpm")


def weigh(lane: Lane, panel: Panel) -> Verdict:
    """Wholly understood words prove a reading; so do witnesses that agree and have no rival."""
    points = {each.reading: lane.points(each.reading) for each in lane.heard}
    ranked = sorted((r for r in points if points[r] > 0), key=lambda reading: -points[reading])
    best, lead = _leader(ranked, points)
    if best == UNRELATED:
        return Verdict("unrelated", evidence=evidence(lane, best) if lane.heard else "")
    if best == lane.understood:
        return Verdict("proven", best)
    is_taken = best in panel.keys or (best != "model" and bool(panel.understood(best)))
    if points[best] >= PROOF and lead >= _LEAD and not (is_taken and _is_single(lane, best)):
        return Verdict("proven", best, evidence(lane, best))
    was_named = any(
        each.points == WHOLE and matters(each.reading) and points[each.reading] == VETO
        for each in lane.heard
    )
    if not (was_named or _is_worth_asking(lane, panel, best, is_taken)):
        return Verdict("unrelated")
    is_rated = best == RATING and points[best] < _LEAD and _is_rated_elsewhere(lane, panel)
    return Verdict(
        "likely",
        best,
        evidence(lane, best),
        _choices(ranked, panel, was_named or is_rated or not lead),
    )


def _is_worth_asking(lane: Lane, panel: Panel, best: str, is_taken: bool) -> bool:
    """A key is, if figures wait for it. A quantity is, if it matters and looks like a measure."""
    if best in _KEYS:
        waiting = (o for o in panel.lanes if o is not lane and o.numbers)
        is_needed = any(matters(o.understood or "") or o.has_kind("torque") for o in waiting)
        is_like = lane.points(best) >= _LEAD and (
            best != "input_rpm" or set(lane.numbers) <= set(MOTOR_SPEEDS)
        )
        if best in _NAMES and (lane.has_kind("length") or panel.understood(*_NAMES)):
            return False
        return is_needed and is_like and not is_taken and len(lane.texts) > (best != "input_rpm")
    has_ratio = "ratio" in panel.keys or any(o.points("ratio") >= _LEAD for o in panel.lanes)
    if not (has_ratio or any(label.quantity or label.formula for label in lane.labels)):
        return False
    is_measure = best != "output_rpm" and (
        lane.unit is not None or len(lane.numbers) > 1 or lane.points(best) >= _LEAD
    )
    return (
        bool(lane.numbers)
        and is_measure
        and matters(best)
        and not (is_taken and best in lexicon.all_keys())
    )


def _is_rated_elsewhere(lane: Lane, panel: Panel) -> bool:
    size = lane.entries[0].keys.get("size", lane.layout.context.size)
    return size in panel.reader.known.sizes(None)


def _leader(ranked: list[str], points: dict[str, float]) -> tuple[str, float]:
    if not ranked:
        return UNRELATED, 0
    return ranked[0], points[ranked[0]] - (points[ranked[1]] if len(ranked) > 1 else 0)


def _is_single(lane: Lane, reading: str) -> bool:
    """Whether a table can have only one such lane. Others are told apart by their condition."""
    is_worded = any(label.quantity for label in lane.worded)
    return reading in lexicon.all_keys() or not is_worded


def _choices(ranked: list[str], panel: Panel, is_doubted: bool) -> tuple[str, ...]:
    """A reading that another lane has already comes after leaving this one out."""
    free = [r for r in ranked if r != UNRELATED and r not in panel.keys and not panel.understood(r)]
    is_clear = bool(free) and free[0] == ranked[0] and not is_doubted
    taken = [r for r in ranked if r not in free and r in CORE]
    choices = [*free[:_CHOICES], UNRELATED] if is_clear else [UNRELATED, *free[:_CHOICES]]
    return (*choices, *taken)[: _CHOICES + 1]


def evidence(lane: Lane, reading: str) -> str:
    """What speaks for a reading, the strongest first."""
    said = sorted(
        (t for t in lane.heard if t.reading == reading and t.points > 0), key=lambda t: -t.points
    )
    return "; ".join(dict.fromkeys(each.reason for each in said))
