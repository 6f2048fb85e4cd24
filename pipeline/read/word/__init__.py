"""Word documents (.docx), through python-docx.

The document is written out as plain HTML. Nested tables, rows stacked in one cell and text in the
colour of its background are then read by the same rules as on a web page.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

import docx
from docx.document import Document as WordDocument
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.build import with_below
from pipeline.read.document import Document
from pipeline.read.package import Package, parsing
from pipeline.read.web import read_fragment
from pipeline.read.word.runs import Element, Styles, name_of, paragraph_html, shading, value_of

_WRAPPERS = {"sdt", "sdtContent", "customXml", "ins", "moveTo"}


def read_docx(data: bytes) -> Document:
    """The tables of a document, as it reads with its tracked changes accepted."""
    package = Package(data, limits.Budget())
    main = dict(package.links("").values()).get("officeDocument", "")
    if not re.search(r"document[^/]*\.xml$", main, re.I):
        raise CatalogError(
            "it is a zip archive or an Office document, but not a .docx document; "
            "unpack it, or open it and save it as .docx"
        )
    package.check_whole()
    with parsing():
        page = _Writer(docx.Document(io.BytesIO(data))).page()
    return Document(with_below(*read_fragment(page, limits.Budget())))


@dataclass
class _Cell:
    """A table's cell, which those below and beside it may yet join."""

    html: str
    width: int
    fill: str | None = None
    height: int = 1

    def __str__(self) -> str:
        style = f' style="background-color:#{self.fill}"' if self.fill else ""
        return f'<td rowspan="{self.height}" colspan="{self.width}"{style}>{self.html}</td>'


class _Writer:
    """Writes one document's blocks: paragraphs, tables, and the text boxes among them."""

    def __init__(self, document: WordDocument) -> None:
        self._document = document
        self._styles = Styles(document)
        self._notes = {
            (name_of(note), note.get(qn("w:id"))): note
            for kind in (RELATIONSHIP_TYPE.FOOTNOTES, RELATIONSHIP_TYPE.ENDNOTES)
            for root in self._parts(kind)
            for note in root
        }

    def _parts(self, kind: str) -> list[Element]:
        links = self._document.part.rels.values()
        parts = (
            link.target_part for link in links if link.reltype == kind and not link.is_external
        )
        return [parse_xml(part.blob) for part in parts]

    def page(self) -> str:
        """The body, under the page headers and over the footers."""
        size = sum(map(len, self._document.element.body.itertext(qn("w:t"))))
        limits.check(size, limits.CHARACTERS, "characters")
        body = self._blocks(self._document.element.body)
        return (
            self._margin(RELATIONSHIP_TYPE.HEADER) + body + self._margin(RELATIONSHIP_TYPE.FOOTER)
        )

    def _margin(self, kind: str) -> str:
        """A table in a margin only arranges its text. Where sections differ, none counts."""
        parts = [
            "".join(paragraph_html(p, self._styles, False) for p in root.iter(qn("w:p")))
            for root in self._parts(kind)
        ]
        texts = {part for part in parts if re.sub("<[^<>]*>", "", part).strip()}
        return texts.pop() if len(texts) == 1 else ""

    def _blocks(self, parent: Element, in_colour: bool = False, in_table: bool = False) -> str:
        pieces = []
        for block in _children(parent, "p", "tbl"):
            if name_of(block) == "tbl":
                pieces.append(self._table(block))
            else:
                pieces.append(paragraph_html(block, self._styles, in_colour))
                pieces += [self._blocks(box, False, True) for box in _text_boxes(block)]
            # A footnote stands below what it is about.
            pieces += [] if in_table else self._footnotes(block)
        return "".join(pieces)

    def _footnotes(self, block: Element) -> Iterator[str]:
        for mark in block.iter(qn("w:footnoteReference"), qn("w:endnoteReference")):
            key = name_of(mark).removesuffix("Reference"), mark.get(qn("w:id"))
            if (note := self._notes.pop(key, None)) is not None:
                yield f"<div>{escape(key[1] or '')}) {self._blocks(note, False, True)}</div>"

    def _table(self, table: Element) -> str:
        is_shaded = self._styles.shades(value_of(table, "w:tblPr/w:tblStyle"))
        rows: list[list[_Cell]] = []
        above: dict[int, _Cell] = {}
        for row in _children(table, "tr"):
            if self._is_withdrawn(row):
                continue
            col = int(value_of(row, "w:trPr/w:gridBefore") or 0)
            cells = [_Cell("", col)] if col else []
            starts = {}
            for source in _children(row, "tc"):
                width = max(1, int(value_of(source, "w:tcPr/w:gridSpan") or 1))
                fill = shading(source, "w:tcPr") or shading(table, "w:tblPr")
                # White labels stand on a fill that the table's style gives its top or its left.
                in_colour = fill is not None or not is_shaded or (len(rows) > 1 and col > 0)
                cell = _Cell(self._blocks(source, in_colour, True), width, fill)
                if _continues(source, "vMerge") and col in above and above[col].width == width:
                    starts[col] = above[col]
                    above[col].height += 1
                elif _continues(source, "hMerge") and cells:
                    cells[-1].width += width
                else:
                    cells.append(starts.setdefault(col, cell))
                col += width
            rows.append(cells)
            above = starts
        return (
            f"<table>{''.join('<tr>' + ''.join(map(str, row)) + '</tr>' for row in rows)}</table>"
        )

    def _is_withdrawn(self, row: Element) -> bool:
        """A row that is deleted, or all of whose text is hidden. One that opens a merge stays."""
        if value_of(row, "w:trPr/w:del") is not None:
            return True
        runs = [text.getparent() for text in row.iter(qn("w:t"))]
        opens = any(each.get(qn("w:val")) == "restart" for each in row.iter(qn("w:vMerge")))
        return bool(runs) and not opens and all(map(self._styles.hides, runs))


def _children(parent: Element, *names: str) -> Iterator[Element]:
    """The children of these names, also those within a content control or a tracked insertion."""
    for child in parent:
        if name_of(child) in names:
            yield child
        elif name_of(child) in _WRAPPERS:
            yield from _children(child, *names)


def _continues(cell: Element, merge: str) -> bool:
    return value_of(cell, f"w:tcPr/w:{merge}") in ("", "continue")


def _text_boxes(element: Element) -> Iterator[Element]:
    """The outermost text boxes. Each is stored a second time, as a fallback for older programs."""
    for child in element:
        if name_of(child) == "txbxContent":
            yield child
        elif name_of(child) not in ("Fallback", "del", "moveFrom"):
            yield from _text_boxes(child)
