"""HTML to a tree of elements, within the limits."""

import re
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element, TreeBuilder

from lxml import etree

from pipeline.errors import CatalogError
from pipeline.read import limits

_NEXT_CELL = re.compile(r"(?<!</t[dhr]>)(?=<t(?:[dhr]|body|foot)[\s>])", re.I)
# The reader's own marks are control characters, which a browser does not show.
_CONTROLS = re.compile(r"[\x00-\x08]")


class _Builder:
    """The parser's target. The standard library's tree is smaller than lxml's, and less strict."""

    def __init__(self) -> None:
        self._tree = TreeBuilder()
        self._tree.start("page", {})
        self._open: list[str] = []
        self._tables = 0

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        limits.check(len(self._open) + 1, limits.NESTED_ELEMENTS, "levels of nested elements")
        if tag == "table":
            self._tables += 1
            limits.check(self._tables, limits.NESTED_TABLES, "levels of nested tables")
        self._open.append(tag)
        self._tree.start(tag, dict(attributes))

    def end(self, tag: str) -> None:
        if self._open:
            self._tables -= self._open[-1] == "table"
            self._tree.end(self._open.pop())

    def data(self, text: str) -> None:
        self._tree.data(shown_text(text))

    def close(self) -> Element:
        while self._open:
            self.end("")
        page = self._tree.end("page")
        # The parser opens a second root for whatever follows </html>.
        roots = list(page) or [Element("html")]
        roots[0].extend(roots[1:])
        return roots[0]


def parse(text: str, budget: limits.Budget) -> Element:
    """The `html` element of a page, or of a fragment."""
    budget.elements(text.count("<") - text.count("</"))
    limits.check(text.lower().count("<table"), limits.TABLES, "tables")
    parser = etree.HTMLParser(target=_Builder(), encoding="utf-8", no_network=True, huge_tree=True)
    # Unlike a browser, the parser does not end a cell at the next if, say, <font> is left open.
    closed = _NEXT_CELL.sub("</td></th>", text)
    try:
        root: Element = etree.fromstring(closed.encode(errors="replace"), parser)
    except etree.LxmlError as error:
        raise CatalogError(f"its HTML cannot be parsed ({error}); save the page again") from error
    return root


def shown_text(text: str) -> str:
    """Text without control characters."""
    return _CONTROLS.sub("", text)


def text_in(element: Element) -> str:
    """All the text within an element, trimmed."""
    return "".join(element.itertext()).strip()


def walk(root: Element) -> Iterator[tuple[Element, bool]]:
    """Each element as it opens (true) and closes. Pages nest deeper than Python recurses."""
    yield root, True
    stack = [(root, iter(root))]
    while stack:
        child = next(stack[-1][1], None)
        if child is None:
            yield stack.pop()[0], False
        else:
            yield child, True
            stack.append((child, iter(child)))
