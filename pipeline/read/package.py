"""The XML parts of a zipped Office file, read piece by piece and within limits."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from pipeline.errors import CatalogError
from pipeline.read import limits

_XML = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*+<")
_CHUNK = 1 << 18
_PIECE_ELEMENTS = 100_000
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OverflowError)


def damaged(cause: object) -> CatalogError:
    """The error for an office file that breaks its format."""
    return CatalogError(
        f"the file is damaged or truncated ({cause}); get a new copy, or save it again"
    )


@contextmanager
def parsing() -> Iterator[None]:
    """Report what a library raises on a file as damage. They raise every kind of error."""
    try:
        yield
    except (CatalogError, MemoryError):
        raise
    except Exception as error:
        raise damaged(" ".join(f"{type(error).__name__}: {error}".split())[:120]) from None


class Package:
    """An open file. Only the parts that are asked for are unpacked: never pictures or macros."""

    def __init__(self, data: bytes, budget: limits.Budget) -> None:
        limits.check(data.count(b"PK\x01\x02"), limits.PARTS, "packed files")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_ERRORS as error:
            raise damaged("its zip directory cannot be read") from error
        self._parts = {i.filename.replace("\\", "/").lower(): i for i in self._zip.infolist()}
        self._budget = budget
        self._unpacked = 0

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """The parts that one refers to, by id: each one's kind and name. `""` is the package."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing.lower() not in self._parts:
            return {}
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in self.pieces(listing, "Relationship")
        }

    def pieces(self, part: str, *names: str) -> Iterator[Element]:
        """The elements of a part that have one of these names, without namespaces."""
        data = self._unpack(part)
        self._budget.elements(data.count(b"<") - data.count(b"</"))
        limits.check(data.count(b"</v>"), limits.CELLS, "cells")
        cutter = _Cutter(names)
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = cutter.start, cutter.end
        parser.CharacterDataHandler = cutter.data
        parser.StartDoctypeDeclHandler = _refuse_doctype
        for start in range(0, len(data) + 1, _CHUNK):
            try:
                parser.Parse(data[start : start + _CHUNK], start + _CHUNK > len(data))
            except (expat.ExpatError, LookupError, ValueError) as error:
                raise damaged(f"{part}: {error}") from error
            # The parser holds an unfinished tag whole, and scans it again with every chunk.
            limits.check(start - parser.CurrentByteIndex, limits.TAG_BYTES, "bytes in one tag")
            yield from cutter.done
            cutter.done.clear()

    def check_whole(self) -> None:
        """Hold every part to the limits, before a library loads them all and builds their trees."""
        nodes = 0
        for name in self._parts:
            data = self._unpack(name)
            # Parts are found by their stated type, so no name shows that one is not XML.
            if _XML.match(data):
                nodes += data.count(b"<") - data.count(b"</") + data.count(b"=")
                limits.check(nodes, limits.TREE_NODES, "markup elements and attributes")
                if b"<!ENTITY" in data.replace(b"\0", b""):
                    _refuse_doctype()

    def holds(self, part: str, text: bytes) -> bool:
        """Whether there is such a part, and the text is in it."""
        return part.lower() in self._parts and text in self._unpack(part)

    def _unpack(self, part: str) -> bytes:
        info = self._parts.get(part.lower())
        if info is None:
            raise damaged(f"{part} is missing")
        # Other methods cannot be stopped at the stated size, and no spreadsheet program uses them.
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(f"{part} is packed in an unusual way")
        self._unpacked += info.file_size
        limits.check(self._unpacked, limits.UNPACKED_BYTES, "bytes when unpacked")
        try:
            with self._zip.open(info) as file:
                return file.read(info.file_size + 1)
        except _ZIP_ERRORS as error:
            raise damaged(f"{part} cannot be unpacked") from error


def _refuse_doctype(*_: object) -> None:
    raise damaged("it declares XML entities, which no office file needs")


class _Cutter:
    """Builds the wanted elements from the parser's events, and lets the rest pass."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self.done: list[Element] = []
        self._names = names
        self._builder: TreeBuilder | None = None
        self._depth = self._piece_depth = self._size = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self._depth += 1
        if self._depth > limits.NESTED_ELEMENTS:
            limits.check(self._depth, limits.NESTED_ELEMENTS, "levels of nested elements")
        if self._builder is None:
            if tag not in self._names:
                return
            self._builder, self._piece_depth, self._size = TreeBuilder(), self._depth, 0
        self._size += 1
        if self._size > _PIECE_ELEMENTS:
            limits.check(self._size, _PIECE_ELEMENTS, "markup elements", "a row or a style list")
        self._builder.start(tag, attributes)

    def end(self, tag: str) -> None:
        if self._builder is not None:
            element = self._builder.end(tag.rpartition(":")[2])
            if self._depth == self._piece_depth:
                self.done.append(element)
                self._builder = None
        self._depth -= 1

    def data(self, text: str) -> None:
        if self._builder is not None:
            self._builder.data(text)
