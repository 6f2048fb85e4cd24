"""A stamp of all that a catalog's own page shows, so that a refresh can leave that page alone."""

import hashlib
from collections import defaultdict
from pathlib import Path

from duckdb import DuckDBPyConnection

from pipeline import __version__
from pipeline.records import digest
from pipeline.report.published import Row

_SHOWN = (
    *("source_tables", "cells", "facts", "findings", "questions", "reducers", "ratings"),
    "changes JOIN refreshes USING (refresh_id)",
)


def page_stamps(db: DuckDBPyConnection, states: list[Row]) -> dict[str, str]:
    """For each catalog, the last line of its page."""
    code = hashlib.sha256(__version__.encode())
    folder = Path(__file__).parent
    for path in sorted([*folder.rglob("*.py"), *folder.glob("templates/*")]):
        code.update(path.read_bytes())
    sums = defaultdict(list)
    for source in _SHOWN:
        query = f"SELECT catalog_id, sum(hash(t)) FROM (FROM {source}) AS t GROUP BY catalog_id"
        for catalog_id, checksum in db.execute(query).fetchall():
            sums[catalog_id].append(checksum)
    digests = {s["catalog_id"]: digest(code.digest(), s, sums[s["catalog_id"]]) for s in states}
    return {catalog_id: f"\n<!-- {stamp} -->\n" for catalog_id, stamp in digests.items()}


def bears(path: Path, stamp: str) -> bool:
    """Whether a page is there, and ends with the stamp."""
    try:
        return path.read_bytes().endswith(stamp.encode())
    except OSError:
        return False
