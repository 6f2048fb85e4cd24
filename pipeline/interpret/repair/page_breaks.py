"""A table that a page break cut in two, in a text that keeps no pages, made whole again."""

from difflib import SequenceMatcher
from itertools import product

from pipeline.interpret.labels.wording import Labeller
from pipeline.interpret.table.account import Work
from pipeline.interpret.table.context import is_heading
from pipeline.interpret.table.grid import Row, texts_of
from pipeline.interpret.table.header import split_header
from pipeline.interpret.text.units import in_another_unit

_SAID = (
    *("series", "size", "forms", "quantity", "unit", "given", "part", "condition", "bracketed"),
    *("motor_maker", "motor_series", "ignore", "doubt", "other_unit"),
)
_NEAR_ROWS = 9
_ALIKE = 0.5
_PAGE_NUMBER = 10
_ENDS = 40


def join_if_cut(first: Work, second: Work, labeller: Labeller) -> bool:
    """Add `second` to `first` if it only goes on with it, and say whether it did.

    It does if it has the same header or none, and nothing between them says anything new.
    """
    gap = second.table.first_line - (first.later or [first.table])[-1].last_line
    is_text = not (first.table.page or first.table.exact_spans or second.table.exact_spans)
    if not is_text or gap < 2 or first.context.ignore:
        return False
    # Only its two ends matter, and it may have grown long.
    ends = first.rows[:_ENDS] + first.rows[max(_ENDS, len(first.rows) - _ENDS) :]
    old, new = ([row for row in rows if row] for rows in (ends, second.rows))
    if not old or not new or _says_more(first, second):
        return False
    depth = split_header(old, labeller)
    is_repeated = list(map(texts_of, new[:depth])) == list(map(texts_of, old[:depth]))
    body, rest = old[depth:], new[depth:] if is_repeated else new
    if not (depth and body and rest and (is_repeated or _is_bare(new, old, labeller))):
        return False
    stated = {name for name in ("quantity", "unit") if getattr(second.context, name)}
    if 0 in rest[0] and (stated - second.context.borrowed or _are_siblings(first, second)):
        # With its own caption and its own first label, it needs nothing from the table before.
        return False
    before, after = _figures(body[-_NEAR_ROWS:]), _figures(rest[:_NEAR_ROWS])
    if _starts_over(body, rest) or in_another_unit(before, after):
        return False
    first.later.append(second.table)
    first.rows += rest
    first.context.lines |= second.context.lines
    first.breaks.append(next(iter(rest[0].values())))
    return True


def _says_more(first: Work, second: Work) -> bool:
    said = ((getattr(second.context, name), getattr(first.context, name)) for name in _SAID)
    is_named = second.context.other_quantity not in (None, first.context.other_quantity)
    return is_named or any(new and new != old for new, old in said)


def _are_siblings(first: Work, second: Work) -> bool:
    """Whether their captions are alike and not the same, as those of two tables of a kind are."""
    pairs = product(_captions(first), _captions(second))
    return any(_ALIKE < SequenceMatcher(None, *pair).ratio() < 1 for pair in pairs)


def _captions(work: Work) -> list[str]:
    texts = (line.text for line in work.table.above)
    return [text for text in texts if len(text) > _PAGE_NUMBER and is_heading(text)][-_NEAR_ROWS:]


def _is_bare(new: list[Row], old: list[Row], labeller: Labeller) -> bool:
    """Whether a table opens with a row of figures, no wider than the table before."""
    row, known = new[0], {slot.text for each in old[-_NEAR_ROWS:] for slot in each.values()}
    texts = {s.text for each in new[:2] for s in each.values() if s.value.kind == "text"} - known
    if any(labeller(text).quantity or labeller(text).keys for text in texts):
        return False
    figures = sum(slot.value.kind != "text" for slot in row.values())
    has_label = 0 in row and row[0].value.kind == "text" and row[0].text not in _firsts(old)
    is_code = has_label and any(map(str.isdigit, row[0].text))
    fits = max(row) <= max(col for each in old for col in each)
    return 2 * figures > len(row) and fits and (not has_label or is_code)


def _firsts(rows: list[Row]) -> set[str]:
    return {row[0].text for row in rows if 0 in row}


def _starts_over(body: list[Row], rest: list[Row]) -> bool:
    """Another table of the same form opens with the same label."""
    return 0 in body[0] and 0 in rest[0] and rest[0][0].text == body[0][0].text


def _figures(rows: list[Row]) -> list[float]:
    """The numbers past the first two columns, which may hold keys."""
    return [slot.number for row in rows for col, slot in row.items() if col > 1 and slot.number]
