"""The witness of a lane's unit: N·m leaves only the torques, and rad/s only the speeds."""

from collections.abc import Iterator

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.witnesses.lanes import CORE, UNRELATED, VETO, Lane, Panel, Testimony

_CROWDED = ("torque", "speed", "power")
"""A unit of these kinds says little, as it suits figures that must never be mixed up."""


def units(panel: Panel) -> Iterator[Testimony]:
    """A unit speaks for the readings of its kind, and rules out the others."""
    for lane in panel.lanes:
        if lane.unit is None:
            continue
        named = [each.reading for each in lane.heard if each.reading != UNRELATED]
        suited = [name for name in CORE if lexicon.entry(name).kind == lane.unit.kind]
        for reading in dict.fromkeys([*named, *([] if lane.understood else suited)]):
            kind = lexicon.entry(reading).kind
            if kind and lane.has_kind(kind):
                reason = f"{lane.unit.printed} is a unit of {kind}"
                yield Testimony(lane, reading, 1 if kind in _CROWDED else 2, reason)
            elif _is_ruled_out(lane, reading, kind):
                reason = f"{lane.unit.printed} does not suit the {lexicon.says(reading)}"
                yield Testimony(lane, reading, VETO, reason)
                reason = f"{lane.unit.printed} is a unit of {lane.unit.kind}"
                yield from (Testimony(lane, name, 1, reason) for name in suited)


def _is_ruled_out(lane: Lane, reading: str, kind: str | None) -> bool:
    """A lone letter may be no unit; a text, a count or a drawing's letter may have any."""
    assert lane.unit is not None
    quantity = lexicon.quantities().get(reading)
    in_labels = any(a.unit and kind and a.unit.of_kind(kind) for a in lane.worded)
    is_letter = len(lane.unit.printed) == 1 and any(a.unit is lane.unit for a in lane.worded)
    is_letter = is_letter and reading not in CORE
    if in_labels or is_letter or (quantity and quantity.lettered):
        return False
    return reading == "ratio" or kind not in (None, "text", "number")
