"""The queue: a stretch of its list, and one case with its choices."""

import threading
from collections.abc import Mapping
from typing import Any

from duckdb import DuckDBPyConnection

from pipeline.report import published
from pipeline.report.cases import cases_of, marked_cells
from pipeline.report.grids import grids
from pipeline.review.desk import Desk
from pipeline.review.pages.documents import spots
from pipeline.review.pages.tables import meanings
from pipeline.review.queue import Item, folded
from pipeline.review.snapshot import Snapshot

_LISTED = 40
_TOGETHER = 200
"""The most like findings that one click settles: no more than a steward is shown."""


def show(desk: Desk, snapshot: Snapshot, query: Mapping[str, str]) -> dict[str, Any]:
    """The case is the `item` that is named, or if that is not open, the one `at` a position."""
    terms = folded(query.get("q", "")).split()
    items = [
        item
        for item in desk.open_items(snapshot)
        if query.get("catalog", "") in ("", item.catalog_id)
        and query.get("kind", "") in ("", item.row["kind"])
        and all(term in item.search_text for term in terms)
    ]
    if not items:
        return {"items": [], "item": None}
    position = query.get("at", "")
    at = min(int(position[:9]) if position.isdecimal() else 0, len(items) - 1)
    at = next((n for n, item in enumerate(items) if item.id == query.get("item")), at)
    first = at - at % _LISTED
    listed = {"items": items, "at": at, "first": first, "last": first + _LISTED}
    return listed | _case(snapshot, items[at], items)


def _case(snapshot: Snapshot, item: Item, items: list[Item]) -> dict[str, Any]:
    catalog_id, likeness, table_id = item.catalog_id, item.likeness, item.row["table_id"]
    like = [each for each in items if each.likeness == likeness and each is not item]
    like.sort(key=lambda each: each.row["table_id"] != table_id)
    like = like[:_TOGETHER] if any(not (way.asks or way.given) for way in item.ways) else []
    with snapshot.cursor() as db:
        [case] = cases_of(db, catalog_id, [item.row])
        context = {
            "item": item,
            "case": case,
            "like": like,
            "rivals": _rivals([item, *like]),
            "sizes": _sizes(db, catalog_id) if any("size" in w.asks for w in item.ways) else [],
            "tables": published.source_tables(db, catalog_id),
            "grids": grids(db, catalog_id, marked_cells([case])),
            "spots": spots(db, [each.row for each in (item, *like)]),
            "meanings": meanings(),
        }
    if not item.question:
        # They load while the steward reads, so that the click need not wait.
        threading.Thread(target=snapshot.facts, args=[catalog_id], daemon=True).start()
    return context


def _rivals(items: list[Item]) -> set[str]:
    """Where two cells speak against each other, one suggestion mends it and both would not."""
    against: dict[str, list[str]] = {}
    rivals = set()
    for item in (each for each in items if each.row["suggested"] is not None):
        own, evidence = item.row["fact_id"], (item.row["evidence"] or "").split()
        if any(own in against.get(other, ()) for other in evidence):
            rivals.add(item.id)
        else:
            against[own] = evidence
    return rivals


def _sizes(db: DuckDBPyConnection, catalog_id: str) -> list[str]:
    query = "SELECT DISTINCT size FROM facts WHERE catalog_id = ? AND size IS NOT NULL ORDER BY 1"
    return [size for (size,) in db.execute(query, [catalog_id]).fetchall()]
