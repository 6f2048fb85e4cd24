"""A table that took its size or its unit from the one before, put to the test of its figures."""

from pipeline.interpret.profile import rule_to_ignore
from pipeline.interpret.table.account import Work
from pipeline.interpret.table.header import UNNAMED
from pipeline.interpret.text.units import in_another_unit


def refuse_wrong_loans(works: list[Work]) -> None:
    """Publish nothing of a table whose figures show that a heading or a unit line is missing."""
    seen: dict[object, float] = {}
    previous = stray = None
    for work in works:
        values = {(f.key, f.scale): f.value for f in work.facts if f.value is not None}
        clashes = sum(seen.get(key, value) != value for key, value in values.items())
        keys = work.layout.keys if work.layout else set()
        lacks_size = "size" in work.context.borrowed and not {"size", UNNAMED} & keys
        stray = work.context.size if _is_stray(work) else stray if lacks_size else None
        if stray and work.facts:
            cause = f"The name of size {stray} cuts a table in two, and may head nothing."
            _refuse(work, cause, "[series.NAME] model = 'PATTERN OF THE HEADING'")
        elif lacks_size and clashes > max(len(values) / 2, 3):
            cause = f"No heading names its size, and its figures are not {work.context.size}'s."
            _refuse(work, cause, "[series.NAME] model = 'PATTERN OF THE HEADING'")
        elif "unit" in work.context.borrowed and previous and _leaps(previous, work):
            cause = "No unit is printed above it, and that of the table before does not suit."
            _refuse(work, cause, rule_to_ignore("caption", work.context.caption or ""))
        else:
            seen |= values
            previous = work if values else previous


def _is_stray(work: Work) -> bool:
    """A size's own table starts its rows over. One with no header and only new rows goes on."""
    before, context = work.previous, work.context
    if not before or "header" not in context.borrowed or context.size == before.context.size:
        return False
    old, new = (
        {(f.ratio, f.code, f.motor_kw, f.motor_model) for f in each.facts}
        for each in (before, work)
    )
    is_own = all(fact.size == context.size for fact in work.facts)
    return is_own and (not old or len(old - new) > len(old & new))


def _leaps(previous: Work, work: Work) -> bool:
    before, after = (
        [f.value for f in each.facts if f.value and f.quantity == work.context.quantity]
        for each in (previous, work)
    )
    return in_another_unit(before, after)


def _refuse(work: Work, cause: str, fix: str) -> None:
    used = {(fact.line, fact.col) for fact in work.facts}
    slots = [s for row in work.rows for s in row.values() if (s.cell.line, s.cell.col) in used]
    work.facts, work.log.findings, work.log.doubts = [], [], []
    work.log.give_up(slots[0], slots, cause, fix)
