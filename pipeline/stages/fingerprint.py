"""Digests of what each stage depends on. They follow content, never file times."""

import hashlib
import sys
from functools import cache
from importlib import metadata
from pathlib import Path

from pipeline import __version__
from pipeline.errors import CatalogError
from pipeline.read import digests
from pipeline.workspace import Workspace

STAGES = ("cells", "facts", "tables")

_ROOT = Path(__file__).parents[2]
_LIBRARIES = (
    *("duckdb", "jinja2", "lxml", "numpy", "openpyxl", "pandas", "pandera"),
    *("pdfminer.six", "pdfplumber", "pint", "pyarrow", "pypdfium2"),
    *("odfdo", "python-docx", "xlrd"),
    *("onnxruntime", "opencv-python-headless", "pillow", "rapidocr", "shapely"),
)
_AFTER_READING = (
    *("pipeline/interpret/", "pipeline/check/", "pipeline/publish/", "pipeline/report/"),
    *("pipeline/corrections/", "pipeline/selection/", "pipeline/stages/tables.py", "schemas/"),
)


def combine(*parts: object) -> str:
    """One digest of several things."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()


def of_file(path: Path) -> str:
    """A file's SHA-256, or else words for why it has none."""
    try:
        if not path.is_file():
            return "not a file" if path.exists() else "absent"
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        return f"error {error.errno}"


def of_folder(folder: Path) -> dict[str, str]:
    """The digest of each file under a folder, by its relative path."""
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): of_file(path) for path in files}


@cache
def of_program() -> tuple[str, str]:
    """Digests of gearcat itself: as far as it reads documents, and whole.

    Reading is the costly stage for a PDF, and a change to the vocabulary need not repeat it.
    """
    files = {
        name: of_file(path)
        for package in ("pipeline", "schemas")
        for path in sorted((_ROOT / package).rglob("*"))
        if "/__pycache__" not in (name := path.relative_to(_ROOT).as_posix())
        and not name.startswith("pipeline/bundled/")
        and path.is_file()
    }
    versions = (__version__, sys.version_info[:2], [_version(name) for name in _LIBRARIES])
    reading = {name: sha for name, sha in files.items() if not name.startswith(_AFTER_READING)}
    return combine(versions, reading), combine(versions, files)


def _version(library: str) -> str | None:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return None


def of_catalog(workspace: Workspace, catalog_id: str) -> dict[str, str]:
    """For each stage, a digest of everything that its result depends on."""
    reading, program = of_program()
    cells = combine(reading, catalog_id, _of_document(workspace, catalog_id))
    facts = combine(cells, program, of_file(workspace.profile(catalog_id)))
    tables = combine(facts, of_file(workspace.corrections(catalog_id)))
    return dict(zip(STAGES, (cells, facts, tables), strict=True))


def _of_document(workspace: Workspace, catalog_id: str) -> object:
    try:
        path = workspace.document(catalog_id)
        return path.name, digests.of_document(path)
    except CatalogError as error:
        return str(error)
