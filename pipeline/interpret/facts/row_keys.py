"""Lanes that turned out to be keys, given to the values beside them.

A further column of a flat list is an attribute, and a key only if rows need it to differ.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from statistics import median

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.witnesses.arithmetic import rows, sources
from pipeline.interpret.labels.witnesses.lanes import RATING, Lane, Panel, Verdict
from pipeline.interpret.labels.witnesses.roles import GEARED
from pipeline.interpret.table.entries import OUTPUT_SPEED, Entry
from pipeline.interpret.text.model_codes import letters_of, models_in, split_order_code
from pipeline.interpret.text.ratios import figure_of, ratio_in, spoilt_by_sheet

_SPEEDS = ("rated_input_rpm", "avg_input_rpm")
_MOST = 0.6
_SHORT = 40


def give_keys(panel: Panel) -> None:
    """Add to each value's keys those that stand in other lanes."""
    for step in _STEPS:
        step(panel)


def value_lanes(panel: Panel) -> list[Lane]:
    """The lanes that are proven to hold a quantity."""
    return panel.proven(*lexicon.quantities())


def _entries(panel: Panel) -> Iterator[Entry]:
    return (entry for lane in value_lanes(panel) for entry in lane.entries)


def _promote(panel: Panel, lane: Lane, key: str, prefix: str = "") -> None:
    lane.verdict = Verdict("proven", "aside", lane.verdict.evidence)
    for entry in _entries(panel):
        own = lane.beside(entry)
        if own and key not in entry.keys and not (own.slot.value.mark and key != "ratio"):
            has_unit = lane.unit and own.slot.value.numbers and not own.slot.value.unit
            unit = (
                f" {lane.unit.printed}"
                if lane.unit and has_unit and key not in ("size", "ratio")
                else ""
            )
            entry.keys[key] = prefix + own.slot.text + unit
            entry.record.key_slots.setdefault(key, own.slot)
    panel.keys.add(key)
    lane.layout.found_keys.add(key)
    if lane.verdict.evidence:
        panel.key_evidence.append(
            f"“{lane.name}” is the {key.replace('_rpm', ' speed')}: {lane.verdict.evidence}"
        )


def _ratio(panel: Panel) -> None:
    """Of several ratios in a row, the one whose label says no more, or says "total"."""
    lanes = sorted(
        panel.proven("ratio"), key=lambda o: ("standard" not in o.qualifiers, -len(o.entries))
    )
    if lanes and not any("ratio" in entry.keys for entry in _entries(panel)):
        lane = lanes[0]
        _promote(panel, lane, "ratio")
        if made := spoilt_by_sheet(lane.texts) if lane.texts else None:
            for entry in (each for each in _entries(panel) if "ratio" in each.keys):
                entry.keys["ratio"] += f" (a {made})"


def _size(panel: Panel) -> None:
    """The size's own column, unless only a model's code tells rows apart or names the series."""
    lanes = [lane for lane in panel.proven("size", "model", "order_code") if _names_something(lane)]
    if "ratio" in panel.keys:
        lanes = lanes or [o for o in panel.proven("motor_model") if _names_something(o)]
    if not lanes or "size" in panel.keys:
        return
    context = lanes[0].layout.context
    is_bare = all(not models_in(text) for lane in lanes for text in lane.texts)
    if is_bare and context.size and lanes[0].layout.shape == "data sheet":
        return
    best = min(lanes, key=lambda lane: _rank(lane, panel))
    for lane in (o for o in lanes if o is not best and _is_unique(o)):
        _promote(panel, lane, "order_code")
    is_number = best.layout.shape == "data sheet" and best.numbers
    for entry in best.entries if is_number else ():
        entry.slot = replace(entry.slot, text=f"{best.numbers[0]:g}")
    _promote(panel, best, "size")


def _names_something(lane: Lane) -> bool:
    """In a data sheet, "Type: standard" names no model."""
    has_digits = any(re.search(r"\d", text) for text in lane.texts)
    return bool(lane.texts) and (
        has_digits or (len(set(lane.texts)) > 1 and lane.layout.shape != "data sheet")
    )


def _is_unique(lane: Lane) -> bool:
    is_codes = all(models_in(text) or len(text) > 5 for text in lane.texts)
    return is_codes and len(set(lane.texts)) == len(lane.texts) > 1


def _rank(lane: Lane, panel: Panel) -> tuple[object, ...]:
    is_size = lane.verdict.reading == "size"
    is_geared = bool(panel.proven(GEARED))
    codes = sum(bool(models_in(text)) for text in lane.texts) / len(lane.texts)
    has_series = bool(panel.proven("series") or lane.layout.context.series)
    is_name = codes > _MOST or (is_size and has_series)
    clashes = 0 if is_geared and is_size else _clashes(panel, lane)
    return (
        not is_name,
        clashes > 0 and not is_size,
        not is_size,
        len(set(lane.texts)),
        median(map(len, lane.texts)),
    )


def _clashes(panel: Panel, extra: Lane | None = None) -> int:
    """How many values differ from another with the same keys, and the same cell in `extra`."""
    count = 0
    for lane in (o for o in value_lanes(panel) if o is not extra and o.numbers):
        seen: dict[object, str] = {}
        for entry in lane.entries:
            beside = extra.beside(entry) if extra else None
            keys = (item for item in entry.keys.items() if item[0] != "order_code")
            key = (*keys, entry.bound, beside.slot.text if beside else None)
            count += seen.setdefault(key, entry.slot.text) != entry.slot.text
    return count


def _series(panel: Panel) -> None:
    lanes = [o for o in panel.proven("series") if all(len(text) < _SHORT for text in o.texts)]
    if lanes and "series" not in panel.keys:
        _promote(panel, lanes[0], "series")


def _motor_and_speed(panel: Panel) -> None:
    """A motor's power beside a torque that is called rated only recommends that motor."""
    for lane in panel.proven("input_rpm")[:1] if "input_rpm" not in panel.keys else ():
        if len(lane.numbers) == len(lane.texts) and all(
            e.slot.value.kind != "range" for e in lane.entries
        ):
            _promote(panel, lane, "input_rpm")
    is_rated = any(
        o.qualifiers & {"rated", "nominal", "allowed", "max"} for o in panel.proven(RATING)
    )
    is_rated = is_rated and not panel.proven(GEARED)
    has_torque = bool(panel.proven(RATING, GEARED))
    for lane in panel.proven("motor_kw")[:1] if has_torque and not is_rated else ():
        if lane.has_kind("power") or not panel.is_driven:
            _promote(panel, lane, "motor_kw")


def _output_speed(panel: Panel) -> None:
    """A list of geared motors that gives no ratio tells them apart by their output speed."""
    is_list = panel.lanes[0].layout.shape == "flat list"
    if is_list and panel.proven(GEARED) and "ratio" not in panel.keys:
        for lane in panel.proven("output_rpm", "rated_output_rpm")[:1]:
            _promote(panel, lane, OUTPUT_SPEED)


def _order_codes(panel: Panel) -> None:
    """`CSF-32-50-2A` is size CSF-32 in form 2A, if most codes of its family hold their ratio."""
    if panel.reader.knows_models or panel.reader.profile.series:
        return
    is_list = panel.lanes[0].layout.shape == "flat list"
    found = {}
    for lane in value_lanes(panel):
        context = lane.layout.context
        for entry in lane.entries:
            code, ratio = (
                entry.keys.get("size", context.size),
                (context.given | entry.keys).get("ratio"),
            )
            if code and not ratio and (notation := ratio_in(code.replace("_", " "))):
                ratio = entry.keys["ratio"] = figure_of(notation)
            if code and ratio:
                found[entry] = code, split_order_code(code, tuple(panel.reader.ratios(ratio)))
    families = defaultdict(list)
    for code, parts in set(found.values()):
        families[letters_of(code)].append(parts is not None)
    for entry, (code, parts) in found.items():
        family = families[letters_of(code)]
        if parts and sum(family) > _MOST * len(family):
            entry.keys["size"] = parts.size
            if len(panel.reader.ratios(entry.keys.get("ratio", "1"))) == 1:
                entry.keys.setdefault("order_code", code)
            if parts.rest and not parts.rest.isdigit() and not is_list:
                entry.keys.setdefault("form", re.sub(r"[\s()]+", "-", parts.rest).strip("-"))


def _telling_apart(panel: Panel) -> None:
    """Rows with the same keys and other figures are variants, named by what tells them apart."""
    if panel.lanes[0].layout.shape != "flat list":
        return
    keys = [
        key for key in lexicon.all_keys() if key not in ("aside", "item", "ratio", "output_rpm")
    ]
    candidates = [
        *panel.proven(*_SPEEDS),
        *panel.proven("motor_kw"),
        *panel.proven(*keys, "rated_output_rpm", "output_rpm"),
        *(
            o
            for o in panel.lanes
            if o.verdict.state == "unrelated" and max(map(len, o.texts), default=0) < _SHORT
        ),
    ]
    left = _clashes(panel)
    if left and any("order_code" in entry.keys for entry in _entries(panel)):
        for entry in (each for each in _entries(panel) if "order_code" in each.keys):
            entry.keys["code"] = entry.keys["order_code"]
        left = _clashes(panel)
    for lane in dict.fromkeys(candidates) if left else ():
        key, prefix = _as_key(lane)
        remaining = _clashes(panel, lane)
        if key not in panel.keys and remaining <= (1 - _MOST) * left:
            _promote(panel, lane, key, prefix)
            left = remaining
        if not left:
            return


def _as_key(lane: Lane) -> tuple[str, str]:
    reading = lane.verdict.reading
    if reading in _SPEEDS:
        return "input_rpm", ""
    if reading == "rated_output_rpm" and not lane.verdict.is_revised:
        return OUTPUT_SPEED, ""
    if reading in lexicon.all_keys() and reading not in ("size", "model", "output_rpm"):
        return reading, ""
    return "code", f"{lane.name} " if lane.numbers else ""


def _one_speed(panel: Panel) -> None:
    """A speed that only the power's heading states, or that output speeds imply, holds for all."""
    stated = {e.keys.get("input_rpm") for o in panel.proven("input_power_kw") for e in o.entries}
    speed = stated.pop() if len(stated) == 1 else None
    if "input_rpm" not in panel.keys and (implied := _implied_speed(panel)):
        speed = f"{implied:g}"
        panel.key_evidence.append(f"output speed × ratio is {speed} rpm in every row")
    for entry in _entries(panel) if speed else ():
        entry.keys.setdefault("input_rpm", speed or "")


def _implied_speed(panel: Panel) -> float | None:
    torques = panel.proven(RATING)
    if not torques or OUTPUT_SPEED in panel.keys or "motor_kw" in panel.keys:
        return None
    speeds = [
        s
        for s in sources(panel, "output_rpm", "speed")
        if not s.lane or s.lane.is_proven("output_rpm")
    ]
    found = [
        r
        for s in speeds[:1]
        for i in sources(panel, "ratio", None)[:1]
        for r in rows(torques[0], s, i)
    ]
    if len({ratio for _, ratio in found}) < 3:
        return None
    usual = round(median(n * i for n, i in found) / 50) * 50
    close = sum(
        abs(n * i - usual) <= 0.015 * usual + 0.5 * i * (n >= 10 and n.is_integer())
        for n, i in found
    )
    return usual if usual and close >= 0.9 * len(found) else None


_STEPS: tuple[Callable[[Panel], None], ...] = (
    _ratio,
    _size,
    _series,
    _motor_and_speed,
    _output_speed,
    _order_codes,
    _telling_apart,
    _one_speed,
)
