"""Notes that give a unit, a scale or a speed, and the table that each belongs to.

A note belongs to the table above it and a caption to the table below, but a bare line such as
`n1 = 900 rpm` can be either. Then the document's habit decides: where its first or last one stands.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

from pipeline.interpret.labels import lexicon, phrases
from pipeline.interpret.labels.stated_keys import SPEED_UNIT
from pipeline.interpret.labels.wording import parse_label
from pipeline.interpret.text.model_codes import models_in
from pipeline.interpret.text.normalise import CJK, plain
from pipeline.interpret.text.units import Unit, parse_unit
from pipeline.read.document import Line, Table

_KINDS = ("torque", "force", "power", "mass", "length", "inertia", "angle")
_NEAR, _LONG = 8, 240
_MARK = re.compile(r"[*※†]|\(?\d\)|\[\^|\(?注")
_SCALE = re.compile(
    r"(?<![\w)] )(?<![\w)])[x×] ?(10+|1[,.' ]000|0[.,]0*1)(?![\d.,]?\d|\^)"
    r"|(?<=[^\W\d]{3} )[x×] ?(10+|1[,.' ]000|0[.,]0*1)(?![\d.,]?\d|\^)"
    r"|(?i:multipl\w+|divid\w+|умнож\w+|moltiplic\w+)\D{0,30}?(10+|1[,.' ]000)(?![\d.,]?\d)"
    r"|(10+) ?倍|(?i:in (thousands|tausend|hundreds|tens))"
)
_IN_WORDS = {"thousands": 1000.0, "tausend": 1000.0, "hundreds": 100.0, "tens": 10.0}
_SPEED = re.compile(rf"(?<![\d.,])(\d[\d.,' ]{{1,5}}\d) ?{SPEED_UNIT}|\bn1 ?= ?(\d{{3,5}})\b", re.I)
_BOUNDED = re.compile(
    r"(?i)up to|or (?:below|less|more|above)|above \d|below \d|exceed|other|\bbis\b|以[下上]|[<>≤≥]"
)
_MORE_SIZES = re.compile(
    r"(?i)\d\d|\b(?:from|to|up|above|below|larger|smaller|except|ab|bis)\b|[~以]"
)
_LEGEND = re.compile(r"[A-Za-z]\w{0,4} ?[:=]")


@dataclass(frozen=True, slots=True)
class Note:
    """What a line says of a table's figures: one of `unit`, `factor` and `speed`.

    `kind` is the kind of quantity that it names, and `sizes` the models; else it speaks of all.
    It `is_vague` if it may mean more sizes than it names, as in "from size 90".
    """

    text: str
    unit: Unit | None = None
    factor: float | None = None
    speed: str | None = None
    kind: str | None = None
    sizes: tuple[str, ...] = ()
    is_vague: bool = False

    @property
    def gives(self) -> str:
        """unit, factor or speed."""
        return "unit" if self.unit else "factor" if self.factor else "speed"


@lru_cache(maxsize=16384)
def read_note(printed: str) -> Note | None:
    """What a line of text says of a unit, a scale or a speed; None if nothing."""
    text = plain(printed) if len(printed) < _LONG else ""
    said = (rule(text) for rule in (_scale, _speed, _unit))
    note = next(filter(None, said), None)
    if note is None or phrases.holds("bracketed", text):
        return None
    sizes = models_in(text)
    rest = _SPEED.sub("", _SCALE.sub("", _MARK.sub("", text, count=1)))
    for size in sizes:
        rest = rest.replace(size, "")
    is_vague = bool(sizes) and _MORE_SIZES.search(rest) is not None
    return replace(note, sizes=tuple(sizes), is_vague=is_vague)


def _kind_named(text: str) -> str | None:
    name = parse_label(text).quantity
    return lexicon.quantities()[name].kind if name else None


def _scale(text: str) -> Note | None:
    match = _SCALE.search(text)
    if match is None or "=" in text or parse_unit(text[match.start() :].strip(" .)]")):
        return None
    if not (_kind_named(text) or phrases.holds("figures", text)):
        return None
    figure = next(filter(None, match.groups())).lower()
    factor = _IN_WORDS.get(figure) or float(
        re.sub(r"(?<=1)[,.' ](?=000)", "", figure).replace(",", ".")
    )
    return Note(text, factor=factor, kind=_kind_named(text))


def _speed(text: str) -> Note | None:
    speeds = list(_SPEED.finditer(text))
    if len(speeds) != 1 or _BOUNDED.search(text):
        return None
    label = parse_label(text)
    is_input = "input" in label.qualifiers or re.search(r"\bn[1e]\b", text)
    is_rating = _kind_named(text) in ("torque", "power") or phrases.holds("figures", text)
    is_limit = label.qualifiers & {"max", "limit", "average", "no_load"} or re.search(
        r"(?i)n1[a-z]", text
    )
    if is_limit or not (is_input or (is_rating and "output" not in label.qualifiers)):
        return None
    return Note(text, speed=re.sub(r"\D", "", speeds[0][1] or speeds[0][2]))


def _unit(text: str) -> Note | None:
    """One unit with no figure before it, in a line that speaks of units or of a quantity."""
    words = re.split(rf"[\s:,;()\[\]{CJK}]+", text.rstrip(".。"))
    units = [
        unit
        for before, word in zip(["", *words], words, strict=False)
        if len(word) > 1 and word != "in" and not before[-1:].isdigit()
        if (unit := parse_unit(word)) and unit.kind in _KINDS
    ]
    is_legend = _LEGEND.match(text) and not any(phrases.holds(n, text) for n in ("units", "notes"))
    if len(units) != 1 or is_legend or re.search(r"[=×^]|\d ?x", text):
        return None
    is_about = phrases.holds("units", text) or phrases.holds("figures", text)
    is_about = is_about or _kind_named(text) == units[0].kind
    return Note(text, unit=units[0], kind=units[0].kind) if is_about else None


def divide(
    tables: Sequence[Table], is_heading: Callable[[str], bool]
) -> Iterator[tuple[Table, list[Note]]]:
    """Each table with its notes, and with the notes of the one before taken from above it."""
    for _, group in groupby(tables, lambda table: (table.file, table.sheet)):
        run = list(group)
        habit = _given(run[-1].below[:_NEAR]) - _given(run[0].above[-_NEAR:])
        taken: list[Line] = []
        for table, following in zip(run, [*run[1:], None], strict=True):
            above = tuple(line for line in table.above if not any(line is t for t in taken))
            taken = list(_notes_after(table, following, habit, is_heading))
            # The context reads the captions that are headings; a scale is none of its business.
            captions = [
                note
                for line in above[-_NEAR // 2 :]
                if (note := read_note(line.text)) and line.page in (None, table.page)
                if note.factor or not is_heading(plain(line.text))
            ]
            notes = [note for line in taken if (note := read_note(line.text))]
            yield replace(table, above=above), [*captions, *notes]


def _given(lines: Sequence[Line]) -> set[str]:
    return {note.gives for line in lines if (note := read_note(line.text))}


def _notes_after(
    table: Table, following: Table | None, habit: set[str], is_heading: Callable[[str], bool]
) -> Iterator[Line]:
    lines = following.above if following else table.below
    ends_section = following is None or following.page != table.page
    for at, line in enumerate(lines[:_NEAR]):
        if line.text.startswith("#") or line.page not in (None, table.page):
            return
        note = read_note(line.text)
        if note is None or phrases.holds("following", line.text):
            continue
        is_closed = ends_section or any(each.text.startswith("#") for each in lines[at:])
        is_marked = _MARK.match(line.text) or any(
            phrases.holds(n, line.text) for n in ("notes", "above")
        )
        is_sentence = not is_heading(note.text) and not note.text.endswith(":")
        if is_closed or note.gives in habit or (is_sentence and is_marked):
            yield line
