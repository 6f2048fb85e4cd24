"""What the text above a table says about it: series, size, form, quantity and unit."""

import re
from dataclasses import dataclass, field

from pipeline.interpret.labels import lexicon, phrases
from pipeline.interpret.labels.label import Label, by_formula
from pipeline.interpret.labels.labeller import expand, find_forms
from pipeline.interpret.labels.stated_keys import take_stated_keys
from pipeline.interpret.labels.wording import parse_label
from pipeline.interpret.profile import Profile, Rule
from pipeline.interpret.table.notes import Note
from pipeline.interpret.table.titles import Product, is_entry, model_named, product_named
from pipeline.interpret.text.model_codes import models_in
from pipeline.interpret.text.normalise import is_cjk, plain
from pipeline.interpret.text.ratios import figure_of, ratio_in
from pipeline.interpret.text.units import Unit, parse_unit
from pipeline.read.document import Line, Table

# A sentence, a note, a list item, a line of a formula's legend, or a model code spelt out.
_SENTENCE = re.compile(
    r"。|、.*[ぁ-ん]$|[a-z]{2}[.?]$|\b[a-z]{2,} [a-z]{2,}\b.*\.$|\b[Ss]ee |参照|ご覧|"
    r"^(?:[※*・·]|- |\(?注|\(Note)"
    r"|^[A-Za-z]\w{0,5} ?: [^ -~]|^\D{0,8}\d+ ?/\D.*/"
)
_CODES = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|(?<![A-Za-z])[A-Z]{1,4}(?![A-Za-z])|[\d~・■●◆/,.:-]")
_SERIES_HEADING = re.compile(
    r"(?<![\w-])([A-Z][A-Z0-9-]{0,9})\s?(?:系列|シリーズ|[- ](?i:series|baureihe)\b)"
    r"|\b(?i:series|baureihe):? ([A-Z][A-Z0-9-]{0,9})\b"
)
_NO_RATING_SPEED = re.compile(r"(?i)max|average|mean|limit|up to|above|mittl|\bbis\b|最|平均|以下")
_SERIES_LINE = re.compile(r"(?i)series|シリーズ|系列|r/min|rpm")
_TYPE = re.compile(r"(?i:type?|bauart)|[A-Z]+\d+")
_MOTOR_POWER = re.compile(r"(?i)(?<![\d.,~-])\d[\d.,]* ?(?:kW|hp)\b")
_MAX_HEADING, _OPENING = 120, 60


@dataclass
class Context:
    """What holds for a whole table. `lines` are the numbers of the lines that say so.

    `section_lines` are those of them that also hold for the tables after it. `other_unit` and
    `other_quantity` are parts of a caption that is not understood; they only show what the values
    are not. `doubt` is a caption by which its ratings may not be a reducer's.
    `product` is what the last heading that named one is about; `borrowed` has "product" if that
    stands before an earlier table. `across` is the key of unnamed figures over the columns.
    `borrowed` also says which of "size", "quantity" and "unit" come from the table before.
    """

    caption: str | None = None
    series: str | None = None
    size: str | None = None
    forms: tuple[str, ...] = ()
    quantity: str | None = None
    bound: str | None = None
    unit: Unit | None = None
    other_unit: Unit | None = None
    other_quantity: str | None = None
    doubt: str | None = None
    given: dict[str, str] = field(default_factory=dict)
    part: str | None = None
    condition: str | None = None
    bracketed: str | None = None
    motor_maker: str | None = None
    motor_series: str | None = None
    ignore: str | None = None
    meanings: dict[str, str] = field(default_factory=dict)
    header_words: tuple[str, ...] = ()
    adjacent_forms: tuple[str, ...] = ()
    product: Product | None = None
    notes: list[Note] = field(default_factory=list)
    across: str | None = None
    models_near: list[str] = field(default_factory=list)
    size_evidence: str | None = None
    is_vouched_for: bool = False
    opening: str = ""
    own_caption: str | None = None
    borrowed: set[str] = field(default_factory=set)
    lines: set[int] = field(default_factory=set)
    section_lines: set[int] = field(default_factory=set)

    @property
    def rule(self) -> dict[str, str]:
        """The patterns of a profile's rule for this table, and for those that look the same."""
        caption = {"caption": f"^{re.escape(self.own_caption)}$"} if self.own_caption else {}
        return caption | {"header": f"^{re.escape(self.opening)}"}


def is_heading(text: str) -> bool:
    """Whether a plain line can be a heading, caption or unit label. Prose has no say."""
    return 0 < len(text) <= _MAX_HEADING and not _SENTENCE.search(text)


class ContextReader:
    """Reads a document's tables in order. Series, size and motor maker hold until replaced."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._series = next(iter(profile.series)) if len(profile.series) == 1 else None
        self._size: str | None = None
        self._motor_maker: str | None = None
        self._previous = Context()
        self._product: Product | None = None
        self._table: Table | None = None
        self._was_sheet = False

    def read(
        self,
        table: Table,
        above: list[Line],
        header: str,
        header_words: tuple[str, ...],
        is_sheet: bool,
    ) -> Context:
        """The context of the next table; `header` is the text of its first rows."""
        self._move_on(
            table, header_words == self._previous.header_words or (is_sheet and self._was_sheet)
        )
        self._was_sheet = is_sheet
        plains = (Line(line.number, plain(line.text[: 4 * _MAX_HEADING])) for line in above)
        titled = {plain(line.text) for line in above if line.text.startswith("#")}
        titled = set() if self._profile.series else titled
        headings = [line for line in plains if is_heading(line.text) or line.text in titled]
        context = Context(meanings=dict(self._profile.labels), header_words=header_words)
        context.opening = " | ".join(header.split(" | ")[: max(len(header_words), 1)])[:_OPENING]
        of_motors = any("motor_model" in parse_label(word).keys for word in header_words)
        marked = {line.number for line in above if line.number and line.text.startswith("#")}
        self._follow(headings, marked, context, of_motors and not self._profile.series)
        if not self._profile.series:
            self._follow_titles(headings, titled, context, of_motors)
        self._read_topic(headings, context)
        self._read_forms(headings, context)
        _read_doubts(headings, context)
        for rule in self._profile.rules:
            self._apply(rule, headings, header, context)
        said = [line for line in headings if line.number in context.lines and not _is_unit(line)]
        captions = said or [line for line in headings if not _is_unit(line)]
        if captions:
            context.caption = context.own_caption = captions[-1].text
            context.lines.add(captions[-1].number)
        if ending := re.search(r"[/(\[] ?([^/()\[\]]{2,12})[)\]]?$", context.caption or ""):
            context.other_unit = parse_unit(ending[1])
        # Where some lines read like a series' name, the others are page numbers and stamps.
        likely = [line for line in headings if _SERIES_LINE.search(line.text)]
        for line in reversed((likely or headings) if of_motors else []):
            context.motor_series = _latin_words(line.text)
            if context.motor_series or lexicon.named_in("motor_makers", line.text):
                context.lines.add(line.number)
                break
        if any(phrases.is_one_of("contents", line.text) for line in headings[-1:]):
            context.ignore = context.ignore or "Table of contents."
        self._inherit(context, bool(captions))
        if context.ignore:
            # A table that is only a legend can still open a series' section.
            self._series = self._series_named(header) or self._series
        else:
            self._previous = context
        return context

    def resume(self, context: Context) -> None:
        """Go on from an earlier context, as the last table read was only more of its table."""
        self._previous = context

    def _move_on(self, table: Table, runs_on: bool) -> None:
        """A code that only looks like a model is not trusted beyond its page, sheet or file."""
        last, self._table = self._table, table
        if last is None or self._profile.series:
            return
        is_elsewhere = (last.file, last.sheet) != (table.file, table.sheet)
        if (is_elsewhere or last.page != table.page) and not runs_on:
            self._size = None
        if is_elsewhere:
            self._product = None
            self._size = None if table.above or table.sheet else self._size

    def _follow_titles(
        self, headings: list[Line], titled: set[str], context: Context, of_motors: bool
    ) -> None:
        """With no profile: take up the product and the model that the headings name."""
        named = None if of_motors else model_named(headings, titled)
        for line in headings:
            if (product := product_named(line.text)) or (named and line is named.line):
                self._product = product
                context.borrowed.discard("product")
            elif line.text in titled and self._product == "example":
                self._product = None
        if named:
            self._size = named.model
            context.borrowed.discard("size")
            context.section_lines.add(named.line.number)
            context.lines.add(named.line.number)
            if named.model and (notation := ratio_in(named.line.text)):
                context.given["ratio"] = figure_of(notation)
        context.size, context.product = self._size, self._product

    def _follow(
        self, headings: list[Line], marked: set[int], context: Context, of_motors: bool
    ) -> None:
        """Take up series, size and motor maker; headings `of_motors` name no reducer.

        After a `marked` heading has named a size, a plain line only mentions another.
        """
        last: dict[str, int] = {}
        for line in headings:
            if not of_motors and (series := self._series_named(line.text)):
                self._size = self._size if series == self._series else None
                self._series, last["series"] = series, line.number
            is_mention = last.get("size") in marked and line.number not in marked
            is_mention |= is_entry(line.text)
            if not (of_motors or is_mention) and (size := self._size_named(line.text)):
                self._size, last["size"] = size, line.number
            if maker := lexicon.named_in("motor_makers", line.text):
                self._motor_maker, last["maker"] = maker, line.number
        context.borrowed |= {"size"} if self._size and "size" not in last else set()
        context.borrowed |= {"product"} if self._product else set()
        context.section_lines = set(last.values())
        context.lines |= context.section_lines
        context.series, context.size = self._series, self._size
        context.motor_maker = self._motor_maker

    def _series_named(self, text: str) -> str | None:
        for name, series in self._profile.series.items():
            if series.heading and re.search(series.heading, text):
                return name
        match = None if self._profile.series else _SERIES_HEADING.search(text)
        return (match[1] or match[2]).strip("-") if match else None

    def _size_named(self, text: str) -> str | None:
        if given := _understood(text).given.get("size"):
            return given
        patterns = [series.model for series in self._profile.series.values() if series.model]
        sizes = {m["size"] for pattern in patterns for m in re.finditer(pattern, text)}
        if self._profile.series and not patterns:
            sizes = set(models_in(text))
        return sizes.pop() if len(sizes) == 1 else None

    def _read_topic(self, headings: list[Line], context: Context) -> None:
        for line in reversed(headings):
            whole, words = _understood(line.text), _topic(line.text)
            if context.unit is None and (_is_unit(line) or words.quantity):
                context.unit = parse_label(line.text).unit or words.unit
                context.lines.update([line.number] if context.unit else [])
            if context.quantity is None and words.quantity:
                context.quantity, context.bound = words.quantity, words.bound
                context.lines.add(line.number)
            stated = whole.given | _stated_speed(line.text)
            if _NO_RATING_SPEED.search(line.text):
                stated.pop("input_rpm", None)
            for key in ("input_rpm", "ratio"):
                if key in stated and key not in context.given:
                    context.given[key] = stated[key]
                    context.lines.add(line.number)

    def _read_forms(self, headings: list[Line], context: Context) -> None:
        for pattern, template in self._profile.forms.items():
            lines = [line for line in headings if re.search(pattern, line.text)]
            if lines:
                context.forms = find_forms({pattern: template}, [line.text for line in lines])
                context.lines.update(line.number for line in lines)
                return

    def _apply(self, rule: Rule, headings: list[Line], header: str, context: Context) -> None:
        match = re.search(rule.header or "", header)
        if match and rule.caption:
            hits = [(line, re.search(rule.caption, line.text)) for line in reversed(headings)]
            line, match = next((hit for hit in hits if hit[1]), (None, None))
            context.lines.update([line.number] if line else [])
        if match is None:
            return
        if not rule.is_answer:
            context.doubt = context.other_quantity = None
            context.is_vouched_for = True
        context.size = rule.size or context.size
        context.borrowed -= {"size"} if rule.size else set()
        context.series = rule.series or context.series
        context.across = rule.across or context.across
        context.given |= {"input_rpm": f"{rule.input_rpm:g}"} if rule.input_rpm else {}
        context.meanings |= rule.labels
        context.ignore = context.ignore or rule.ignore
        context.quantity = rule.quantity or context.quantity
        context.bracketed = rule.bracketed or context.bracketed
        if rule.form is not None:
            context.forms = (expand(match, rule.form),)
        if rule.part:
            context.part = expand(match, rule.part)
        if rule.condition:
            context.condition = expand(match, rule.condition)
        if rule.all_series:
            context.series = "*"

    def _inherit(self, context: Context, has_caption: bool) -> None:
        """A table with the previous one's header and no topic of its own continues it."""
        previous = self._previous
        context.adjacent_forms = previous.forms
        if not has_caption:
            context.caption = previous.caption
        is_other = context.other_quantity or context.other_unit
        has_topic = context.quantity or (is_other and context.caption != previous.caption)
        if context.header_words == previous.header_words and not has_topic:
            context.borrowed.add("quantity")
            context.quantity, context.bound = previous.quantity, previous.bound
            context.borrowed |= {"unit"} if previous.unit and not context.unit else set()
            context.unit = context.unit or previous.unit
            context.forms = context.forms or previous.forms
            context.given = context.given or previous.given


def _read_doubts(headings: list[Line], context: Context) -> None:
    for line in [line for line in headings if not _is_unit(line)][-1:]:
        text = line.text
        context.other_quantity = parse_label(text).quantity
        if product_named(text) == "other":
            context.doubt = text
        powers = _MOTOR_POWER.findall(text)
        if len(powers) == 1 and phrases.holds("geared_motors", text):
            context.given["motor_kw"] = powers[0]


def _understood(text: str) -> Label:
    """The end of a wrapped sentence can be loose words too, so a heading needs a whole term."""
    label = parse_label(text)
    label = by_formula(label) if label.unit and label.formula and len(label.text) > 3 else label
    return Label(text) if label.unknown or label.composed else label


def _topic(text: str) -> Label:
    """A heading less its model codes, numbering and asides, if the rest is all known words."""
    if phrases.holds("workings", text):
        # The title or the legend of a formula names a quantity too.
        return Label(text)
    attempts = (text, " ".join(_CODES.sub(" ", text).split()), _without_product(text))
    return next((label for label in map(_understood, attempts) if label.quantity), Label(text))


def _without_product(text: str) -> str:
    """A heading less the words at its start that only name the product: "Gearhead H3 …"."""
    words = text.split()
    while words and (phrases.is_one_of("gear_units", words[0]) or _TYPE.fullmatch(words[0])):
        del words[0]
    return " ".join(words)


def _stated_speed(text: str) -> dict[str, str]:
    """The one input speed that a caption states, as in "Ratings at n1 = 1400 rpm"."""
    pattern = (
        r"(?i)(?:\bn[1e]|input speed|antriebsdrehzahl|输入转速)\s?(?:n1)?\s?[=:]?\s?(\d{3,5})\b"
    )
    speeds = re.findall(pattern, text)
    stated = take_stated_keys(text)[1].get("input_rpm")
    speed = stated or (speeds[0] if speeds else None)
    return {"input_rpm": speed} if speed and len(speeds) < 2 else {}


def _is_unit(line: Line) -> bool:
    label = _understood(line.text)
    bare = not (label.is_words or label.symbol or set(label.keys) - {"item"})
    return label.unit is not None and bare


def _latin_words(text: str) -> str | None:
    """The words in Latin or Greek letters outside brackets: in Japanese text, a product's name."""
    words = re.sub(r"\([^()]*\)", " ", text).split()
    return " ".join(w for w in words if not is_cjk(w) and any(map(str.isalpha, w))) or None
