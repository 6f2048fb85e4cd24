"""A page's style sheets, and the declarations that win for each element."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.web import media

Declared = tuple[tuple[str, str], ...]

_SHEET_CHARACTERS = 5_000_000
_SELECTOR_CHARACTERS = 5_000
_DATA_URL = re.compile(r"data:[\w/+.;=-]{0,80};base64,[\w+/=]+")
_MATTERS = re.compile(
    r"--.*|display|(?:content-)?visibility|opacity|color|font-size|content|position|float|top"
    r"|bottom|left|right|clip(?:-path)?|overflow|(?:max-)?(?:width|height)|transform|scale"
    r"|text-(?:indent|decoration)|vertical-align|background-(?:color|image)|white-space"
    r"|(?:margin|padding)-(?:left|right)|flex-direction|grid-(?:template-columns|column|row)"
    r"|font-variant-position|animation|order"
)
_SAME_AS = {
    "text-decoration-line": "text-decoration",
    "-webkit-text-fill-color": "color",
    "animation-name": "animation",
    "overflow-x": "overflow",
    "overflow-y": "overflow",
    "grid-column-end": "grid-column",
    "grid-row-end": "grid-row",
    "margin-inline-start": "margin-left",
    "padding-inline-start": "padding-left",
}
# What the common frameworks mean by these names, for a page saved without its linked sheets.
_CUSTOMARY = """
.sr-only, .visually-hidden, .visuallyhidden, .screen-reader-text, .sortkey,
:is(.d-none, .hidden, .hide, .is-hidden):not(
    [class*="d-sm-"], [class*="d-md-"], [class*="d-lg-"], [class*="d-xl-"], [class*=":"]
), :is(.d-sm-none, .d-md-none):not([class*="d-lg-"], [class*="d-xl-"]),
.d-lg-none, .d-xl-none { display: none }
.invisible { visibility: hidden }
.line-through, .text-decoration-line-through { text-decoration: line-through }
.row, .d-flex, .flex { display: flex }
.flex-column, .flex-col { flex-direction: column }
"""
_CUSTOM, _LAYERED, _PLAIN, _INLINE = range(4)


class _Declaration(NamedTuple):
    name: str
    value: str
    important: bool


class Wrapper(cssselect2.ElementWrapper):  # type: ignore[misc]
    """The library keeps these two as tuples, which takes quadratic room in a long table."""

    @property
    def ancestors(self) -> Iterator["Wrapper"]:
        other = self
        while (other := other.parent) is not None:
            yield other

    @property
    def previous_siblings(self) -> Iterator["Wrapper"]:
        other = self
        while (other := other.previous) is not None:
            yield other


class Cascade:
    """The rules of a page's `style` elements. `partial` says that it links to further sheets."""

    def __init__(self, root: Element) -> None:
        self._matcher = cssselect2.Matcher()
        inert = {s for tag in ("noscript", "template") for e in root.iter(tag) for s in e.iter()}
        sheets = [
            _DATA_URL.sub("", style.text or "")
            for style in root.iter("style")
            if style not in inert and media.applies(style.get("media", ""))
        ]
        limits.check(sum(map(len, sheets)), _SHEET_CHARACTERS, "characters of style sheets")
        self.partial = any("@import" in sheet for sheet in sheets) or any(
            "stylesheet" in link.get("rel", "").lower() and media.applies(link.get("media", ""))
            for link in root.iter("link")
        )
        if self.partial:
            self._add(tinycss2.parse_stylesheet(_CUSTOMARY, True, True), "", _CUSTOM)
        try:
            for sheet in sheets:
                self._add(tinycss2.parse_stylesheet(sheet, True, True), "", _PLAIN)
        except RecursionError as error:
            raise CatalogError("its style sheets nest too deeply; print it to PDF") from error

    @property
    def has_rules(self) -> bool:
        return bool(self._matcher.order)

    def declared(self, element: Element, wrapper: Wrapper | None) -> dict[str | None, Declared]:
        """The winning values for an element, under None, and for its `before` and `after`."""
        matches = self._matcher.match(wrapper) if wrapper else ()
        found = [(pseudo, *payload) for _, _, pseudo, payload in matches]
        if inline := element.get("style"):
            found.append((None, _INLINE, _inline(inline)))
        if not found:
            return {}
        found.sort(key=lambda each: each[1])
        winners: dict[str | None, dict[str, str]] = {}
        for important in (False, True):
            for pseudo, _, declarations in found:
                values = {d.name: d.value for d in declarations if d.important == important}
                winners.setdefault(pseudo, {}).update(values)
        return {pseudo: tuple(values.items()) for pseudo, values in winners.items()}

    def _add(self, nodes: list[Any], selectors: str, rank: int) -> None:
        """Add a sheet, or the contents of a block that stands within `selectors`."""
        if selectors and (declarations := tuple(_declarations(nodes))):
            for selector in _compiled(selectors):
                self._matcher.add_selector(selector, (rank, declarations))
        for node in nodes:
            if node.type not in ("qualified-rule", "at-rule") or node.content is None:
                continue
            prelude = tinycss2.serialize(node.prelude).strip()
            inner = tinycss2.parse_blocks_contents(node.content, True, True)
            if node.type == "qualified-rule":
                self._add(inner, _nested(prelude, selectors), rank)
            elif node.lower_at_keyword == "layer":
                self._add(inner, selectors, _LAYERED)
            elif _in_force(node.lower_at_keyword, prelude):
                self._add(inner, selectors, rank)


def _in_force(keyword: str, condition: str) -> bool:
    if keyword == "supports":
        return not condition.startswith("not")
    return keyword in ("media", "container") and media.applies(condition)


def _nested(selectors: str, outer: str) -> str:
    if not outer:
        return selectors
    limits.check(
        len(outer) * (1 + selectors.count("&")), _SELECTOR_CHARACTERS, "characters", "a selector"
    )
    parts = (part if "&" in part else f"& {part}" for part in _alternatives(selectors))
    return ",".join(parts).replace("&", f":is({outer})")


def _alternatives(selectors: str) -> list[str]:
    parts = [""]
    for token in tinycss2.parse_component_value_list(selectors):
        if token == ",":
            parts.append("")
        else:
            parts[-1] += token.serialize()
    return parts


def _compiled(selectors: str) -> Iterator[Any]:
    """One selector that the library does not know must not cost the others of its list."""
    for selector in _alternatives(selectors):
        try:
            yield from cssselect2.compile_selector_list(selector)
        except (cssselect2.SelectorError, SyntaxError, MemoryError):
            continue


@lru_cache(maxsize=1024)
def _inline(style: str) -> tuple[_Declaration, ...]:
    try:
        return tuple(_declarations(tinycss2.parse_blocks_contents(_DATA_URL.sub("", style), True)))
    except RecursionError:
        return ()


def _declarations(nodes: Iterable[Any]) -> Iterator[_Declaration]:
    for node in nodes:
        if node.type == "declaration":
            parts = [t.serialize() for t in node.value if t.type not in ("whitespace", "comment")]
            for name, value in _longhands(_SAME_AS.get(node.lower_name, node.lower_name), parts):
                if _MATTERS.fullmatch(name):
                    cased = value if name == "content" else value.lower()
                    yield _Declaration(name, cased, node.important)


def _longhands(name: str, parts: list[str]) -> list[tuple[str, str]]:
    value = " ".join(parts)
    if name == "background":
        pictured = re.search(r"url\(|gradient\(", value, re.I)
        return [("background-color", value), ("background-image", value if pictured else "none")]
    if name in ("margin", "padding") and parts:
        right = parts[min(1, len(parts) - 1)]
        return [(f"{name}-right", right), (f"{name}-left", parts[3] if len(parts) > 3 else right)]
    if name == "font":
        sizes = (p for p in parts if media.pixels(p) == 0 or (media.pixels(p) and not p.isdigit()))
        return [("font-size", next(sizes, "inherit"))]
    if name == "flex-flow":
        return [("flex-direction", value)]
    return [(name, value)]
