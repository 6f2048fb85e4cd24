"""A catalog's three stages as plain functions. Each fills a cache folder, or finds it filled.

The result of a catalog that cannot be used is the reason, and the later stages hand it on to
publishing. Each stage imports what it needs, as a worker may run only one.
"""

import errno
from collections.abc import Callable
from pathlib import Path

from pipeline.errors import CatalogError
from pipeline.records import Fact, Finding, Question, Reading, SourceCell, SourceTable
from pipeline.stages import cache, handover
from pipeline.stages.cache import CatalogCache, Summary
from pipeline.stages.faults import unexpected
from pipeline.stages.fingerprint import STAGES
from pipeline.workspace import Workspace

_STORAGE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)
_ATTEMPTS = 3


def _read(catalog: CatalogCache, _: Summary, folder: Path) -> Summary:
    """The document to cells."""
    from pipeline.read import digests, read_document
    from pipeline.read.ocr.cache import keeping_pages
    from pipeline.stages.files import FileReadings

    path = catalog.workspace.document(catalog.catalog_id)
    summary: Summary = {"document": path.name}
    if path.is_dir():
        readings = FileReadings(catalog)
        document = readings.read_folder(path)
        summary |= {"document": ".", "files": readings.files, "files_read": readings.read_anew}
    else:
        with keeping_pages(catalog.pictures_folder):
            document = read_document(path)
    handover.write_document(folder, document)
    return summary | {"sha256": digests.of_document(path), "tables": len(document.tables)}


def _interpret(catalog: CatalogCache, _: Summary, folder: Path) -> Summary:
    """Cells to facts."""
    from pipeline.interpret.interpreter import interpret
    from pipeline.interpret.profile import load_profile

    profile = load_profile(catalog.workspace.profile(catalog.catalog_id))
    document = handover.read_document_back(catalog.folder("cells"))
    result = interpret(catalog.catalog_id, document, profile)
    handover.write_records(folder / "source_tables.parquet", SourceTable, result.tables)
    handover.write_records(folder / "cells.parquet", SourceCell, result.cells)
    handover.write_records(folder / "facts.parquet", Fact, result.facts)
    handover.write_records(folder / "findings.parquet", Finding, result.findings)
    handover.write_records(folder / "questions.parquet", Question, result.questions)
    handover.write_records(folder / "readings.parquet", Reading, result.readings)
    return {
        "gear_type": result.gear_type,
        "tables": len(result.tables),
        "questions": len(result.questions),
        "unmapped": sum(table.status == "unmapped" for table in result.tables),
        "repairs": sum(
            f.severity == "info" and f.check_name not in ("unassigned", "unrelated")
            for f in result.findings
        ),
        "unassigned": sum(cell.role == "unassigned" for cell in result.cells),
    }


def _validate(catalog: CatalogCache, before: Summary, folder: Path) -> Summary:
    """Facts to findings and validated tables."""
    from pipeline.stages.tables import build_tables

    source = catalog.folder("facts")
    return build_tables(catalog.workspace, catalog.catalog_id, source, before, folder)


_WORK: dict[str, Callable[[CatalogCache, Summary, Path], Summary]] = dict(
    zip(STAGES, (_read, _interpret, _validate), strict=True)
)


class _InputsChanged(Exception):
    """A file in raw/ was saved while a stage was reading it."""


def run_stage(
    workspace: Workspace, catalog_id: str, stage: str, *, retry: bool = True
) -> tuple[CatalogCache, Summary]:
    """Bring a stage up to date, and the earlier ones if it needs them.

    With `retry`, a failure of this stage that may not be due to its inputs is tried again.
    """
    for _ in range(_ATTEMPTS):
        catalog = CatalogCache.now(workspace, catalog_id)
        if (stored := catalog.load(stage)) is not None and not stored.get("retry"):
            # Another process may hold the lock for a later stage.
            return catalog, stored
        try:
            with cache.lock(workspace, catalog.name):
                return catalog, _result(catalog, stage, retry)
        except _InputsChanged:
            continue
    message = f"{workspace.raw / catalog_id}: it keeps changing; refresh when it is all written"
    return catalog, {"error": message, "retry": True}


def _result(catalog: CatalogCache, stage: str, retry: bool) -> Summary:
    stored = catalog.load(stage)
    if stored is not None and not (retry and stored.get("retry")):
        return stored
    index = STAGES.index(stage)
    summary = _result(catalog, STAGES[index - 1], retry=False) if index else {}
    folder = catalog.clear(stage)
    if "error" not in summary:
        summary |= _attempt(catalog, stage, summary, folder)
    # Stored under the digest of other inputs, a result would come back when those do.
    if CatalogCache.now(catalog.workspace, catalog.catalog_id).keys[stage] != catalog.keys[stage]:
        raise _InputsChanged
    catalog.store(stage, summary)
    return summary


def _attempt(catalog: CatalogCache, stage: str, before: Summary, folder: Path) -> Summary:
    place = catalog.workspace.raw / catalog.catalog_id
    try:
        if any("\ud800" <= character <= "\udfff" for character in catalog.catalog_id):
            raise CatalogError("its name is not valid UTF-8; rename the folder")
        return _WORK[stage](catalog, before, folder)
    except CatalogError as error:
        message = str(error) if str(place) in str(error) else f"{place}: {error}"
        return {"error": message, "retry": _is_the_machines(error)}
    except MemoryError:
        return {"error": f"{place}: memory ran out while making its {stage}", "retry": True}
    except Exception as error:
        if isinstance(error, OSError) and error.errno in _STORAGE_FAULTS:
            raise
        return {"error": f"{place}: {unexpected(error, folder, f'its {stage}')}", "retry": True}


def _is_the_machines(error: BaseException | None) -> bool:
    while error and not isinstance(error, OSError | MemoryError):
        error = error.__cause__
    return error is not None
