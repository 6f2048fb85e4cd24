"""A Word paragraph as HTML: the runs that show, marked as their fonts and styles say."""

import re
from collections.abc import Iterator
from functools import cache
from html import escape
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

from docx.document import Document as WordDocument
from docx.oxml.ns import nsmap, qn

Element: TypeAlias = Any
"""An lxml element."""

_NOT_SHOWN = {"del", "moveFrom", "pPr", "rt", "drawing", "pict", "object", "AlternateContent"}
_SIGNS = {"tab": " ", "ptab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_SCRIPTS = {"superscript": "sup", "subscript": "sub"}
_GREEK = "αβχδεφγηιϕκλμνοπθρστυϖωξψζΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ"
_SYMBOL_FONT = str.maketrans(
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ£³´¸×·»Æ¢²", f"{_GREEK}≤≥×÷·•≈∅′″"
)
_COLOUR = re.compile("[0-9A-Fa-f]{6}")
_OFF = (None, "0", "false", "off")
_ANCESTORS = 20


class _Look(NamedTuple):
    """What sets a run apart: HTML tags, and a colour on a background."""

    tags: tuple[str, ...] = ()
    css: str = ""


def name_of(element: Element) -> str:
    """An element's name, without its namespace."""
    return str(element.tag).rpartition("}")[2]


def value_of(element: Element, path: str, attribute: str = "w:val") -> str | None:
    """A property's value: "" if it is there without one, and None if it is not there."""
    # Several times as fast as `find`, and every cell is asked for a dozen properties.
    for tag in _tags(path):
        if (element := next(element.iterchildren(tag), None)) is None:
            return None
    return str(element.get(qn(attribute), ""))


@cache
def _tags(path: str) -> list[str]:
    return [qn(step) for step in path.split("/")]


def shading(element: Element, properties: str) -> str | None:
    """The colour behind a table, a cell, a paragraph or a run, if it states one."""
    side = "w:color" if value_of(element, f"{properties}/w:shd") == "solid" else "w:fill"
    colour = value_of(element, f"{properties}/w:shd", side) or ""
    return colour if _COLOUR.fullmatch(colour) else None


class Styles:
    """A document's styles. python-docx gives a run's own font only, not what it inherits."""

    def __init__(self, document: WordDocument) -> None:
        self._by_id = {style.style_id: style.element for style in document.styles}
        self._lineage = cache(self._based_on)
        self.shades = cache(self._shades)

    def _based_on(self, style_id: str | None) -> list[Element]:
        found: list[Element] = []
        while style_id in self._by_id and len(found) < _ANCESTORS:
            found.append(self._by_id[style_id])
            style_id = value_of(found[-1], "w:basedOn")
        return found

    def _shades(self, style_id: str | None) -> bool:
        return any(each.find(".//w:shd", nsmap) is not None for each in self._lineage(style_id))

    def of_paragraph(self, paragraph: Element) -> list[Element]:
        """A paragraph's style, and those that it is based on."""
        return self._lineage(value_of(paragraph, "w:pPr/w:pStyle"))

    def font(self, run: Element) -> dict[str, Element]:
        """A run's properties by name: its own over its style's, and those over its paragraph's."""
        paragraph = next(run.iterancestors(qn("w:p")), run)
        own = self._lineage(value_of(run, "w:rPr/w:rStyle"))
        sources = reversed([run, *own, *self.of_paragraph(paragraph)])
        fonts = (font for source in sources for font in source.iterchildren(*_tags("w:rPr")))
        return {name_of(each): each for font in fonts for each in font}

    def hides(self, run: Element) -> bool:
        """Whether a run is hidden text."""
        return _stated(self.font(run), "vanish") not in _OFF


def paragraph_html(paragraph: Element, styles: Styles, in_colour: bool) -> str:
    """A paragraph. Without `in_colour`, its background is not known, so colours are left out."""
    lineage = styles.of_paragraph(paragraph)
    fill = next(filter(None, (shading(each, "w:pPr") for each in (paragraph, *lineage))), None)
    pieces = []
    for look, group in groupby(_runs(paragraph, styles), key=lambda run: run[1]):
        html = escape("".join(text for text, _ in group), quote=False).replace("\n", "<br>")
        for tag in look.tags:
            html = f"<{tag}>{html}</{tag}>"
        pieces.append(f'<span style="{look.css}">{html}</span>' if look.css and in_colour else html)
    names = (value_of(each, "w:name") or "" for each in lineage)
    tag = "h2" if any(re.fullmatch(r"title|heading \d", n, re.I) for n in names) else "div"
    style = f' style="background-color:#{fill}"' if fill else ""
    # An empty paragraph holds a place among figures that are stacked in a cell.
    return f"<{tag}{style}>{''.join(pieces) or '<br>'}</{tag}>"


def _runs(parent: Element, styles: Styles, script: str = "") -> Iterator[tuple[str, _Look]]:
    """Text may lie within links, fields, tracked insertions and equations."""
    for child in parent:
        name = name_of(child)
        if name == "r":
            yield from _pieces(child, styles, script)
        elif name not in _NOT_SHOWN:
            yield from [("/", _Look())] if name == "den" else []
            yield from _runs(child, styles, name if name in ("sub", "sup") else script)


def _pieces(run: Element, styles: Styles, script: str) -> Iterator[tuple[str, _Look]]:
    font = styles.font(run)
    if _stated(font, "vanish") not in _OFF:
        return
    look = _look(font, run, script)
    is_symbol = _stated(font, "rFonts", "w:ascii") == "Symbol"
    for child in run:
        name = name_of(child)
        if name == "t" and child.text:
            yield _from_symbol_font(child.text) if is_symbol else child.text, look
        elif name == "sym":
            sign = chr(0xF000 | int(child.get(qn("w:char"), "0"), 16) & 0xFF)
            yield _from_symbol_font(sign) if child.get(qn("w:font")) == "Symbol" else sign, look
        elif name in _SIGNS:
            yield _SIGNS[name], look
        elif name in ("footnoteReference", "endnoteReference"):
            yield f"{child.get(qn('w:id'))})", _Look(("sup",))
        elif name == "ruby":
            yield from _runs(child, styles)


def _stated(font: dict[str, Element], name: str, attribute: str = "w:val") -> str | None:
    return str(font[name].get(qn(attribute), "")) if name in font else None


def _look(font: dict[str, Element], run: Element, script: str) -> _Look:
    shift = re.match(r"(-?)0*([4-9]|[1-9]\d)", _stated(font, "position") or "")
    by_hand = ("sub" if shift[1] else "sup") if shift else ""
    script = script or _SCRIPTS.get(_stated(font, "vertAlign") or "", by_hand)
    is_struck = any(_stated(font, name) not in _OFF for name in ("strike", "dstrike"))
    ink, fill = _stated(font, "color") or "", shading(run, "w:rPr")
    css = ""
    if _COLOUR.fullmatch(ink) and _stated(font, "highlight") in (None, "none"):
        css = f"color:#{ink}" + (f";background-color:#{fill}" if fill else "")
    return _Look(tuple(filter(None, [script, "del" * is_struck])), css)


def _from_symbol_font(text: str) -> str:
    """The font draws η for h, and Word may store either at 0xF000 above its code."""
    codes = (ord(char) - 0xF000 * ("\uf020" <= char <= "\uf0ff") for char in text)
    return "".join(map(chr, codes)).translate(_SYMBOL_FONT)
