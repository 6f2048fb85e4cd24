"""A folder as one document: which of its files count, in what order, and their tables joined."""

import os
import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePath

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.document import Document, Table

# The steward's own files, and what systems, editors and browsers leave lying about.
_NO_DOCUMENT = re.compile(
    r"[.].*|~\$.*|.*~|.*\.(?:toml|bak|orig|tmp|css|js)|thumbs\.db|desktop\.ini|__MACOSX",
    re.I | re.S,
)
_PAGE_PARTS = re.compile(r"(.*)(?:[_.]files|-Dateien|_fichiers|_archivos|_file|_dosyalar)", re.S)
_SHOWN = 5


def files_in(folder: Path) -> list[Path]:
    """The files of a catalog of several, those in subfolders too, in natural order."""
    found: list[Path] = []
    for parent, folders, names in os.walk(folder, onerror=_refuse):
        pages = {PurePath(name).stem for name in names if name.lower().endswith(("htm", "html"))}
        folders[:] = [name for name in folders if _may_hold_documents(name, pages)]
        # A link to a folder is not followed, as it may lead in a circle. It is named as unread.
        names += [name for name in folders if Path(parent, name).is_symlink()]
        found += [Path(parent, name) for name in names if not _NO_DOCUMENT.fullmatch(name)]
        limits.check(len(found), limits.FILES, "files")
    return sorted(found, key=lambda path: [_natural(p) for p in path.relative_to(folder).parts])


def _refuse(error: OSError) -> None:
    raise CatalogError(f"{error.filename} cannot be read: {error.strerror}") from error


def _may_hold_documents(name: str, pages: set[str]) -> bool:
    """A browser saves a page's logos and frames in a folder beside it."""
    parts = _PAGE_PARTS.fullmatch(name)
    return not (_NO_DOCUMENT.fullmatch(name) or (parts and parts[1] in pages))


def _natural(name: str) -> tuple[list[str | int], str]:
    """A key that puts p2 before p10, and p2 before p2-1, whatever the locale and the extension."""
    stem = re.sub(r"\.[a-z]\w*$", "", unicodedata.normalize("NFKC", name).casefold())
    pieces = re.split(r"([0-9]+)", stem)
    return [int(piece) if at % 2 else piece for at, piece in enumerate(pieces)], name


def name_in(folder: Path, path: Path) -> str:
    """What lineage calls a file. Archives from other systems leave names that are not UTF-8."""
    return os.fsencode(path.relative_to(folder).as_posix()).decode("utf-8", "backslashreplace")


def read_folder(folder: Path, read: Callable[[Path], Document]) -> Document:
    """The tables of all files. `read` gives an unreadable one as a problem and no table."""
    tables: list[Table] = []
    problems: list[str] = []
    files: list[str] = []
    cells = 0
    for path in files_in(folder):
        name, document = name_in(folder, path), read(path)
        tables += [replace(table, file=name) for table in document.tables]
        start = f"{name}: " if document.tables else f"{name} is left out: "
        problems += [start + problem for problem in document.problems]
        files += [name] * len(document.problems)
        cells += sum(len(table.cells) for table in document.tables)
        limits.check(cells, limits.CELLS, "cells")
        limits.check(len(tables), limits.TABLES, "tables")
    if not problems and not tables:
        raise CatalogError("it is a folder with no document in it; put the catalog's files there")
    if not tables:
        more = [f"… and {len(problems) - _SHOWN} more"] if len(problems) > _SHOWN else []
        raise CatalogError(
            "\n  ".join(["none of its files can be read", *problems[:_SHOWN], *more])
        )
    return Document(tuple(tables), tuple(problems), tuple(files))
