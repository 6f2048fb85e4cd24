"""A cache of each file's reading in a catalog of several, so only a changed one is read again."""

from contextlib import suppress
from pathlib import Path

from pipeline.read import digests, read_document, read_member
from pipeline.read.document import Document
from pipeline.read.ocr.cache import keeping_pages
from pipeline.stages import cache, fingerprint, handover
from pipeline.stages.cache import CatalogCache
from pipeline.workspace import Workspace

_RECORD = "record.json"


class FileReadings:
    """The readings of one catalog's files, by content: a file may be renamed or copied in."""

    def __init__(self, catalog: CatalogCache) -> None:
        self._catalog = catalog
        self._used: set[str] = set()
        self._unsaved: dict[str, Document] = {}
        self._has_table = False
        self.files = 0
        self.read_anew = 0

    def read_folder(self, folder: Path) -> Document:
        """The folder's tables. The readings of files that it no longer holds are dropped."""
        with keeping_pages(self._catalog.pictures_folder):
            document = read_document(folder, self._read)
        for entry in self._catalog.files_folder.glob("*"):
            if entry.name not in self._used:
                with suppress(OSError):
                    cache.remove(entry)
        return document

    def _read(self, path: Path) -> Document:
        key = _key(path)
        self.files += 1
        self._used.add(key)
        document = self._load(key)
        if document is None:
            document = read_member(path)
            self.read_anew += 1
            # A file that was saved meanwhile may have been read in either state.
            if _key(path) == key:
                self._unsaved[key] = document
        # Adding a folder in which nothing can be read must write nothing.
        self._has_table |= bool(document.tables)
        while self._has_table and self._unsaved:
            # A reading that cannot be kept is only made again.
            with suppress(OSError):
                self._save(*self._unsaved.popitem())
        return document

    def _load(self, key: str) -> Document | None:
        entry = self._catalog.files_folder / key
        record = cache.read_sealed(entry / _RECORD)
        if not record or any(fingerprint.of_file(entry / f) != sha for f, sha in record.items()):
            return None
        return handover.read_document_back(entry)

    def _save(self, key: str, document: Document) -> None:
        entry, workspace = self._catalog.files_folder / key, self._catalog.workspace
        workspace.root.mkdir(parents=True, exist_ok=True)
        cache.make_folder(workspace, *entry.parent.relative_to(workspace.cache).parts)
        cache.remove(entry)
        entry.mkdir()
        handover.write_document(entry, document)
        cache.write_sealed(entry / _RECORD, fingerprint.of_folder(entry))


def _key(path: Path) -> str:
    reading, _ = fingerprint.of_program()
    return fingerprint.combine(reading, path.suffix.lower(), digests.of_member(path))[:24]


def read_to_add(workspace: Workspace, catalog_id: str, source: Path) -> Document:
    """Read what is about to be added. The refresh need not read its files or pictures again."""
    catalog = CatalogCache(workspace, catalog_id, {})
    if source.is_dir():
        return FileReadings(catalog).read_folder(source)
    with keeping_pages(catalog.pictures_folder):
        return read_document(source)
