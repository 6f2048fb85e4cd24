"""Pictures of the PDF page around suspect cells."""

import base64
import os
from pathlib import Path

from duckdb import DuckDBPyConnection

from pipeline.errors import CatalogError
from pipeline.read import digests
from pipeline.report.published import Row
from pipeline.workspace import Workspace

MAX_CROPS = 30
"""The most pictures on one page of the report: each costs time to draw and to load."""

_MARGIN = 80


class Crops:
    """Draws each cell's picture once, from a document that is still the published one."""

    def __init__(self, db: DuckDBPyConnection, workspace: Workspace) -> None:
        self._db = db
        self._workspace = workspace
        self._documents: dict[str, Path | None] = {}
        self._drawn: dict[tuple[object, ...], dict[str, str]] = {}

    def of(self, findings: list[Row]) -> dict[str, dict[str, str]]:
        """By finding id, a `picture` as a data address, or a `note` on why there is none."""
        on_pages = [f for f in findings if f["page"] and f["col"] and f["severity"] != "info"]
        note = {"note": f"Only the {MAX_CROPS} worst findings here have a picture of their page."}
        return {
            finding["finding_id"]: self._crop(finding) if rank < MAX_CROPS else note
            for rank, finding in enumerate(on_pages)
        }

    def _crop(self, finding: Row) -> dict[str, str]:
        cell = (finding["table_id"], finding["line"], finding["col"])
        if cell not in self._drawn:
            try:
                self._drawn[cell] = self._draw(finding["catalog_id"], cell)
            except (CatalogError, OSError) as error:
                cause = str(error).replace(f"{self._workspace.root}{os.sep}", "")
                self._drawn[cell] = {"note": f"The page could not be drawn: {cause}"}
        return self._drawn[cell]

    def _draw(self, catalog_id: str, cell: tuple[object, ...]) -> dict[str, str]:
        from pipeline.read.pdf import crop_png

        found = self._db.execute(
            "SELECT file, page, box_left, box_top, box_right, box_bottom FROM cells "
            "WHERE table_id = ? AND line = ? AND col = ? AND box_left IS NOT NULL",
            cell,
        ).fetchone()
        if found is None:
            return {}
        path = self._document(catalog_id)
        if path is None:
            return {"note": "No picture: the document is not the one that was published."}
        png = crop_png(path / found[0] if found[0] else path, found[1], found[2:], _MARGIN)
        return {"picture": "data:image/png;base64," + base64.b64encode(png).decode()}

    def _document(self, catalog_id: str) -> Path | None:
        """A catalog that keeps its last good data has boxes that belong to an earlier file."""
        if catalog_id not in self._documents:
            path = self._workspace.document(catalog_id)
            sha256 = digests.of_document(path)
            same = self._db.execute(
                "FROM catalogs WHERE catalog_id = ? AND sha256 = ?", [catalog_id, sha256]
            ).fetchone()
            self._documents[catalog_id] = path if same else None
        return self._documents[catalog_id]
