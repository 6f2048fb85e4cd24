"""Which product and which model a heading names, where no profile says what they look like."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from pipeline.interpret.labels import lexicon, phrases
from pipeline.interpret.labels.wording import parse_label
from pipeline.interpret.text.model_codes import letters_of, model_in_name, models_in
from pipeline.interpret.text.normalise import plain
from pipeline.read.document import Line, Table

Product = Literal["gear", "geared motor", "motor", "other", "example"]

_FEW_WORDS, _TITLE_LENGTH = 5, 120
_STAMP = re.compile(r"\d\d?[./-]\d\d?[./-]\d{4}|\d{4}[./-]\d\d?[./-]\d\d?|://|www\.|©")


class Named(NamedTuple):
    """A heading that names a model. With `model` None it names several, so that no one holds."""

    line: Line
    model: str | None


def product_named(text: str) -> Product | None:
    """What a heading is about, if it says."""
    if _STAMP.search(text):
        return None
    if phrases.holds("examples", text):
        return "example"
    if phrases.holds("geared_motors", text):
        return "geared motor"
    is_gear = phrases.holds("gear_units", text) or lexicon.named_in("gear_types", text)
    if is_gear:
        return "gear"
    if phrases.holds("other_products", text):
        return "other"
    return "motor" if phrases.holds("motors", text) else None


def model_named(headings: list[Line], titled: set[str]) -> Named | None:
    """The last model that is named beside a word for a gear or in a marked title; else in passing.

    `titled` are the texts that the document marks as headings.
    """
    found: list[tuple[bool, Named]] = []
    for line in headings:
        product, models = product_named(line.text), models_in(line.text)
        if not models or product == "other" or _STAMP.search(line.text) or is_entry(line.text):
            continue
        is_title = product is not None or line.text in titled or bool(parse_label(line.text).keys)
        if (
            is_title
            or len(line.text.split()) <= _FEW_WORDS
            or line.text.startswith(f"{models[0]},")
        ):
            found.append((is_title and product != "motor", Named(line, _one(models))))
    if not found:
        return None
    # A motor's sheet may follow a list of all the parts, the gear among them.
    strong = [at for at, (is_strong, _) in enumerate(found) if is_strong]
    later = [n for _, n in found[strong[-1] + 1 :] if _opens_with_model(n)] if strong else []
    return (later or [found[(strong or [-1])[-1]][1]])[-1]


def _opens_with_model(named: Named) -> bool:
    """A line that is a long code and little else is a title, though nothing marks it."""
    is_long = len(letters_of(named.model or "")) > 2
    return is_long and (
        named.line.text.startswith(named.model or "") or bool(product_named(named.line.text))
    )


def _one(models: list[str]) -> str | None:
    """The first code, unless a later one is of its family: then they are a list or a range."""
    first, *others = models
    is_list = any(letters_of(other) == letters_of(first) and other not in first for other in others)
    return None if is_list else first


def is_entry(text: str) -> bool:
    """Whether a line is `Made to order: P250`, which lists a model, and not `Model: P250`."""
    name, colon, _ = text.partition(": ")
    if not colon or re.search(r"\d", name) or product_named(name) not in (None, "other"):
        return False
    label = parse_label(name.strip())
    return bool(label.unknown and not label.keys)


def model_elsewhere(
    table: Table, tables: Iterable[Table], catalog_id: str
) -> tuple[str, str] | None:
    """The model of a table whose headings name none, and the place that names it."""
    in_sheet = models_in(plain(table.sheet or ""))
    if len(in_sheet) == 1:
        return in_sheet[0], "the sheet's name"
    near = (t for t in tables if (t.file, t.sheet, t.page) == (table.file, table.sheet, table.page))
    # Only a page has a title block.
    near = (t if t.page else replace(t, cells=()) for t in near)
    texts = (text for text in texts_around(near) if product_named(text) in ("gear", "geared motor"))
    titles = {models[0] if _one(models) else None for t in texts if (models := models_in(t))}
    if len(titles) == 1 and (model := titles.pop()):
        return model, "a title on the page"
    model = model_in_name(table.file or catalog_id)
    return (model, "the file's name") if model else None


def texts_around(tables: Iterable[Table]) -> Iterator[str]:
    """The short texts in and around some tables that hold a digit, as a model code does."""
    for table in tables:
        lines = (line.text for line in (*table.above, *table.below))
        for text in (*lines, *(cell.printed for cell in table.cells)):
            if (
                3 < len(text) < _TITLE_LENGTH
                and re.search(r"\d", text)
                and re.search(r"[^\W\d]", text)
            ):
                yield from [] if _STAMP.search(text) else [plain(text)]
