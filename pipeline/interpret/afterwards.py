"""What shows only when all the tables have been read."""

import re
from collections import defaultdict
from collections.abc import Callable
from statistics import median

from pipeline.interpret.facts.asking import about_decimal, about_series, about_speed
from pipeline.interpret.facts.keys import RATED, KeyReader
from pipeline.interpret.facts.variants import forms_of_sizes, masses_of_parts
from pipeline.interpret.labels import lexicon
from pipeline.interpret.profile import rule_to_ignore
from pipeline.interpret.repair.continued.borrowed_context import refuse_wrong_loans
from pipeline.interpret.repair.geared_slides import put_back_geared
from pipeline.interpret.table.account import Work
from pipeline.interpret.table.grid import Row, Slot, figures_among

NO_REDUCER_DATA = (
    "No reducer data was found, so nothing is published. If it is a catalog of reducers, say so "
    "with gear_type in profile.toml, and name its columns under [labels]."
)

_NO_LABEL = "No label says what the table's figures are."
_TWO_VALUES = (
    "It has several values for one size and ratio, so a label that is not understood is a key."
)
_USUAL_EFFICIENCY = 0.85
_FRAME = re.compile(r"(?:56|63|71|80|90|100|112|132|160|180|200|225|250|280|315)(?!\d).*")


def tables_by_motor_frame(works: list[Work], reader: KeyReader) -> None:
    """Figures under a row of motor frames are those with an adapter, and no key says which."""
    for work in works:
        assert work.layout is not None
        frames = next(filter(None, map(_motor_frames, work.rows)), None)
        if frames and all(fact.mark for fact in work.facts) and "ratio" not in work.layout.keys:
            work.facts = []
            log, why = work.log, "These figures go by the motor's frame, and are not kept."
            log.findings, log.doubts, log.unknown, log.unassigned = [], [], {}, set()
            log.leave_out(frames, figures_among(work.rows), why)


def _motor_frames(row: Row) -> list[Slot]:
    """The frames in a row such as `IEC | 63 | 71 | 80`."""
    if not any(slot.text == "IEC" for slot in row.values()):
        return []
    frames = [slot for slot in row.values() if slot.text[0].isdigit()]
    return frames if len(frames) > 1 and all(_FRAME.fullmatch(s.text) for s in frames) else []


def unclear_tables(works: list[Work], reader: KeyReader) -> None:
    """Of a table that is not understood, publish nothing and report only that."""
    for work in works:
        assert work.layout is not None
        log, figures = work.log, figures_among(work.rows)
        is_keyless = (
            (log.unknown or log.unrelated)
            and work.layout.shape == "rating grid"
            and _has_two_values(work)
        )
        is_empty = all(fact.mark for fact in work.facts) and (log.unknown or not work.facts)
        is_ignored = any(h.label.ignored for row in work.layout.head for h in row)
        if not figures or not (is_keyless or is_empty):
            continue
        work.facts = []
        if log.unknown or is_keyless:
            log.unassigned.update(slot.cell for slot in figures_among(work.layout.body))
        if not log.unknown and (is_keyless or not (log.unrelated or is_ignored or work.is_sheet)):
            first = next(slot for row in work.rows for slot in row.values())
            cause = _TWO_VALUES if is_keyless else next(iter(log.causes), _NO_LABEL)
            log.findings = []
            log.give_up(first, figures, cause, rule_to_ignore("header", first.text))


def _has_two_values(work: Work) -> bool:
    values: dict[object, set[float | None]] = defaultdict(set)
    for fact in (f for f in work.facts if not lexicon.quantities()[f.quantity].several):
        values[fact.key, fact.form, fact.motor_kw, fact.code, fact.printed_unit].add(fact.value)
    return 10 * sum(len(found) > 1 for found in values.values()) > len(values)


def missing_speeds(works: list[Work], reader: KeyReader) -> None:
    """A rating with an input power holds at one speed, and is of little use without it."""
    for work in works:
        powers = [
            f for f in work.facts if f.quantity == "input_power_kw" and not f.input_rpm and f.ratio
        ]
        series = reader.profile.series.get(powers[0].series or "") if powers else None
        if not powers or (series and series.rated_input_rpm):
            continue
        torques = {(f.size, f.ratio): f.value for f in work.facts if f.quantity in RATED}
        shares = {(f.size, f.ratio): f.value for f in work.facts if f.quantity == "efficiency"}
        implied = [
            9550 * f.value * (shares.get((f.size, f.ratio)) or _USUAL_EFFICIENCY) * f.ratio / torque
            for f in powers
            if f.value and f.ratio and (torque := torques.get((f.size, f.ratio)))
        ]
        doubt = about_speed(work.context, median(implied) if implied else None)
        work.log.ask(doubt, work.slots_of(powers[:1])[0], [])


def speeds_against_the_profile(works: list[Work], reader: KeyReader) -> None:
    """Where the document rates at one speed and the profile says another, the document holds."""
    for work in works:
        facts = [f for f in work.facts if f.quantity in RATED and f.input_rpm]
        series = reader.profile.series.get(facts[0].series or "") if facts else None
        speeds = {fact.input_rpm for fact in facts}
        if (
            series
            and series.rated_input_rpm
            and len(speeds) == 1
            and series.rated_input_rpm not in speeds
        ):
            message = (
                f"The document rates these torques at {speeds.pop():g} rpm, and profile.toml says "
                f"rated_input_rpm = {series.rated_input_rpm:g}. The document holds."
            )
            work.log.add("profile_speed", "warning", work.slots_of(facts[:1])[0], message)


def open_decimal_mark(works: list[Work], reader: KeyReader) -> None:
    """With no cell to show the decimal mark, `1,250` waits for an answer."""
    for work in works if reader.decimal == "?" else ():
        facts = [
            f for f in work.facts if f.value is None and re.match(r"\d{1,3}[.,]\d{3}", f.text or "")
        ]
        if slots := work.slots_of(facts):
            work.facts = [fact for fact in work.facts if fact not in facts]
            work.log.ask(about_decimal([slot.text for slot in slots], None), slots[0], slots)


def unnamed_series(works: list[Work], reader: KeyReader) -> None:
    """Two tables that rate the same bare sizes otherwise are of two series."""
    seen: dict[tuple[object, ...], float | None] = {}
    for work in works:
        rated = {
            f.key: f.value for f in work.facts if f.quantity in RATED and f.series == f.catalog_id
        }
        clashes = sum(seen.get(key, value) != value for key, value in rated.items())
        if clashes > max(len(rated) / 2, 1) and "size" not in work.context.borrowed:
            caption = work.context.own_caption or ""
            slots = work.slots_of(work.facts)
            work.facts = []
            names = [*re.findall(r"\b[A-Z][A-Z\d-]+\b", caption), *filter(None, [caption[:40]])]
            work.log.ask(about_series(work.context, names), slots[0], slots)
        else:
            seen |= rated


RULES: tuple[Callable[[list[Work], KeyReader], None], ...] = (
    open_decimal_mark,
    tables_by_motor_frame,
    unclear_tables,
    missing_speeds,
    speeds_against_the_profile,
    lambda works, _: refuse_wrong_loans(works),
    lambda works, _: put_back_geared(works),
    unnamed_series,
    forms_of_sizes,
    masses_of_parts,
)


def drop_if_no_reducer_data(works: list[Work], reader: KeyReader) -> bool:
    """Whether the document has no reducer data. If nothing shows a gear, its facts are dropped."""
    profile = reader.profile
    facts = [fact for work in works for fact in work.facts]
    has_ratio = any(fact.ratio for fact in facts) or any(_names_ratio(work) for work in works)
    is_gear = any(work.context.product in ("gear", "geared motor") for work in works)
    is_said = profile.gear_type or profile.series or profile.labels
    if has_ratio or is_gear or is_said:
        return not (facts or any(work.log.unassigned for work in works))
    for work in works:
        work.log.unrelated.update(slot.cell for slot in figures_among(work.rows))
        work.facts, work.log.findings, work.log.doubts = [], [], []
        work.log.unknown, work.log.unassigned = {}, set()
    return True


def _names_ratio(work: Work) -> bool:
    """Whether a label names a ratio, or a question may."""
    assert work.layout is not None
    slots = (slot for row in work.rows[:40] for slot in row.values() if slot.value.kind == "text")
    is_named = any("ratio" in work.layout.labeller(slot.text).keys for slot in slots)
    return (
        is_named
        or "ratio" in work.layout.keys
        or any(d.choices[0] == "ratio" for d, _, _ in work.log.doubts)
    )
