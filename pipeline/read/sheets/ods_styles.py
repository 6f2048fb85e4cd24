"""What an OpenDocument spreadsheet's styles do to its cells, in the terms of an Excel workbook."""

import re
from collections.abc import Iterator
from functools import cache

import odfdo
from odfdo import Element

from pipeline.read.sheets.sheet import Style

_POINTS = {"cm": 28.35, "mm": 2.835, "in": 72, "pt": 1, "pc": 12}
_LEAST_POINTS = 2
_SIZES = {"row": "style:row-height", "column": "style:column-width"}
_FIELDS = {"day": "d", "month": "m", "year": "yy", "hours": "h", "minutes": "mm", "seconds": "ss"}
_ANCESTORS = 20


class Styles:
    """A document's styles, each worked out once."""

    def __init__(self, document: odfdo.Document) -> None:
        parts = [document.styles] if "styles.xml" in document.get_parts() else []
        self._by_name = {
            (style.get_attribute_string("style:family"), name): style
            for part in (*parts, document.content)
            for style in part.root.get_elements("office:styles/*|office:automatic-styles/*")
            if (name := style.get_attribute_string("style:name"))
        }
        self._properties = cache(self._inherited)
        self.of_cell = cache(self._of_cell)
        self.strikes_by_rule = cache(self._strikes_by_rule)

    def _inherited(self, family: str, name: str | None) -> dict[str, str]:
        found: dict[str, str] = {}
        for _ in range(_ANCESTORS):
            if (style := self._by_name.get((family, name or ""))) is None:
                break
            for element in (style, *style.children):
                found = element.attributes | found
            name = style.get_attribute_string("style:parent-style-name")
        return found

    def hides_sheet(self, name: str | None) -> bool:
        """Whether a sheet of this style is hidden."""
        return self._properties("table", name).get("table:display") == "false"

    def is_tiny(self, kind: str, name: str | None) -> bool:
        """Whether a row or a column of this style is too small to show a digit."""
        found = self._properties(f"table-{kind}", name)
        size = re.fullmatch(r"(\d*\.?\d+)(cm|mm|in|pt|pc)", found.get(_SIZES[kind], ""))
        is_fixed = found.get("style:use-optimal-row-height") != "true"
        return bool(is_fixed and size and float(size[1]) * _POINTS[size[2]] < _LEAST_POINTS)

    def mark(self, name: str | None, outer: str | None) -> str | None:
        """`del`, `sup`, `sub` or None for a span of text, within text that is marked `outer`."""
        found = self._properties("text", name)
        if _is_struck(found, outer == "del"):
            return "del"
        position = found.get("style:text-position", "").partition(" ")[0]
        if position.startswith(("sub", "-")):
            return "sub"
        if position.strip("0%"):
            return "sup"
        return None if position or outer == "del" else outer

    def _of_cell(self, name: str | None) -> Style:
        found = self._properties("table-cell", name or "Default")
        paper = found.get("fo:background-color", "transparent").replace("transparent", "#ffffff")
        is_unseen = found.get("fo:color", "").lower() == paper.lower()
        return Style(self._code(found.get("style:data-style-name")), _is_struck(found), is_unseen)

    def _strikes_by_rule(self, name: str | None) -> bool:
        style = self._by_name.get(("table-cell", name or ""))
        applied = (each for _, each in _conditions(style)) if style is not None else ()
        return any(_is_struck(self._properties("table-cell", each)) for each in applied)

    def _code(self, name: str | None) -> str:
        """A data style as an Excel format: sections for positive, negative and zero numbers."""
        style = self._by_name.get((None, name or ""))
        if style is None:
            return "General"
        cases = {test: self._by_name.get((None, each)) for test, each in _conditions(style)}
        if not set(cases) <= {">=0", ">0", "<0", "=0"} or None in cases.values():
            return "General"
        order = (cases.get(test) for test in (">=0", ">0", "<0", "=0"))
        sections = [each for each in (*order, style) if each is not None]
        return ";".join("".join(_tokens(each)) for each in sections) or ";"


def _conditions(style: Element) -> Iterator[tuple[str, str]]:
    """Each test on a cell's value, with the name of the style that it brings."""
    for rule in style.get_elements("style:map"):
        test = (rule.get_attribute_string("style:condition") or "").removeprefix("value()")
        yield test, rule.get_attribute_string("style:apply-style-name") or ""


def _is_struck(found: dict[str, str], inherited: bool = False) -> bool:
    line = found.get("style:text-line-through-style", found.get("style:text-line-through-type"))
    return inherited if line is None else line != "none"


def _tokens(style: Element) -> Iterator[str]:
    for part in style.children:
        kind = part.tag.removeprefix("number:")
        given = {name.partition(":")[2]: value for name, value in part.attributes.items()}
        if kind in ("text", "currency-symbol"):
            text = part.text_recursive.replace('"', "″")
            is_percent = style.tag == "number:percentage-style"
            yield '"' + (text.replace("%", '"%"') if is_percent else text) + '"'
        elif kind in ("number", "scientific-number"):
            yield _digits(given) + "E+00" * (kind != "number")
        elif kind == "fraction":
            yield "# " * ("min-integer-digits" in given) + "?/??"
        elif kind in _FIELDS:
            yield "mmm" if given.get("textual") == "true" else _FIELDS[kind]
        elif kind == "text-content":
            yield "@"


def _digits(given: dict[str, str]) -> str:
    if "decimal-places" not in given:
        return "General"
    whole = min(int(given.get("min-integer-digits", 1)), 30)
    places = min(int(given.get("min-decimal-places", given["decimal-places"])), 30)
    thousands = given.get("display-factor", "1").count("000")
    return ("0" * whole or "#") + "." * bool(places) + "0" * places + "," * thousands
