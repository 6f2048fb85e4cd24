"""All that the workbench serves from disk: pictures of pages, their documents, and the report."""

import io
import mimetypes
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from duckdb import DuckDBPyConnection
from PIL import Image
from pypdfium2 import PdfiumError
from starlette.responses import FileResponse, Response

from pipeline.errors import GearcatError
from pipeline.read import digests
from pipeline.read.ocr.files import load_page
from pipeline.read.pdf.source import open_pdf
from pipeline.report.published import Row, rows
from pipeline.review.snapshot import Snapshot

_LONGEST_SIDE = 2400


class Spot(NamedTuple):
    """The address of a page's picture, and a box on it: left, top, right and bottom."""

    picture: str
    box: str


def spot(cell: Row) -> Spot:
    """Where a row of `cells` stands. The document's digest lets a browser keep the picture."""
    query = {name: cell[name] or "" for name in ("catalog_id", "file", "page", "sha256")}
    box = " ".join(f"{cell[f'box_{side}']:.1f}" for side in ("left", "top", "right", "bottom"))
    return Spot(f"/picture?{urlencode(query)}", box)


def spots(db: DuckDBPyConnection, findings: list[Row]) -> dict[str, Spot]:
    """By finding, the place of its cell on a page; or of its row or table, if it names no cell."""
    on_pages = [each for each in findings if each["page"] and each["table_id"]]
    found = on_pages and rows(
        db,
        """
        SELECT
            id, catalog_id, file, page, sha256, min(box_left) AS box_left, min(box_top) AS box_top,
            max(box_right) AS box_right, max(box_bottom) AS box_bottom
        FROM (SELECT unnest($wanted, recursive := true)) AS wanted
        JOIN cells USING (table_id, page) JOIN catalogs USING (catalog_id)
        WHERE box_left IS NOT NULL
            AND wanted.line IN (0, cells.line) AND wanted.col IN (0, cells.col)
        GROUP BY ALL
        """,
        wanted=[
            {"id": f["finding_id"], "table_id": f["table_id"], "page": f["page"]}
            | {"line": f["line"] or 0, "col": f["col"] or 0}
            for f in on_pages
        ],
    )
    return {row["id"]: spot(row) for row in found}


def picture(snapshot: Snapshot, query: Mapping[str, str]) -> Response:
    """A page that holds a table. A header gives its width in the units of the cells' boxes."""
    catalog_id, number = query.get("catalog_id", ""), query.get("page", "")
    path = _paged_file(snapshot, catalog_id, query.get("file", ""), number)
    document = digests.of_document(snapshot.workspace.document(catalog_id))
    if not document == query.get("sha256") == snapshot.states[catalog_id]["sha256"]:
        raise GearcatError("No picture: the document is not the one that was published.")
    image, width = _draw(path, int(number))
    data = io.BytesIO()
    image.save(data, "JPEG", quality=88, subsampling=0)
    headers = {"X-Page-Width": str(width), "Cache-Control": "private, max-age=3600"}
    return Response(data.getvalue(), headers=headers, media_type="image/jpeg")


def _draw(path: Path, number: int) -> tuple[Image.Image, float]:
    if path.suffix.lower() != ".pdf":
        image = load_page(path, number, "RGB")
        width = image.width
        image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
        return image, width
    try:
        with open_pdf(path) as document, closing(document[number - 1]) as page:
            drawn = page.render(scale=_LONGEST_SIDE / max(page.get_size()))
            return drawn.to_pil().convert("RGB"), page.get_width()
    except PdfiumError as error:
        raise GearcatError(f"Page {number} is damaged; get a new copy of the file.") from error


def original(snapshot: Snapshot, query: Mapping[str, str]) -> Response:
    """A PDF or a picture, which the report links to. A web page would run as the workbench."""
    catalog_id, file = query["catalog"], query["file"]
    is_sole = file == snapshot.states.get(catalog_id, {}).get("document")
    path = _paged_file(snapshot, catalog_id, "" if is_sole else file, None)
    kind = mimetypes.guess_type(path)[0] or ""
    is_inert = kind == "application/pdf" or kind.startswith("image/")
    return FileResponse(path, media_type=kind if is_inert else "application/octet-stream")


def report(snapshot: Snapshot, query: Mapping[str, str]) -> Response:
    """A page of the static report."""
    folder = snapshot.workspace.reports
    written = (folder / "index.html", *folder.glob("catalogs/*.html"))
    pages = {page.relative_to(folder).as_posix(): page for page in written}
    return FileResponse(_own(snapshot, pages.get(query["file"])))


def _paged_file(snapshot: Snapshot, catalog_id: str, file: str, page: str | None) -> Path:
    """A file that the warehouse names as the source of a page; no other name becomes a path."""
    with snapshot.cursor() as db:
        found = rows(
            db,
            """
            SELECT coalesce(file, document) AS name FROM cells JOIN catalogs USING (catalog_id)
            WHERE catalog_id = $catalog_id AND coalesce(file, '') = $file
                AND page::VARCHAR = coalesce($page, page::VARCHAR)
            LIMIT 1
            """,
            catalog_id=catalog_id,
            file=file,
            page=page,
        )
    return _own(snapshot, snapshot.workspace.raw / catalog_id / found[0]["name"] if found else None)


def _own(snapshot: Snapshot, path: Path | None) -> Path:
    if path is None or not path.is_file():
        raise GearcatError("There is no such file.")
    if not path.resolve().is_relative_to(snapshot.workspace.root):
        raise GearcatError(f"{path} links to a file outside the workspace, and is not shown.")
    return path
