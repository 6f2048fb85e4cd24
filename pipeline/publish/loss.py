"""The loss guard: a refresh must not quietly take away a large share of a catalog."""

from collections import defaultdict
from collections.abc import Mapping

import duckdb

_SHARE = 0.2
_FEW = 10
"""In a small catalog one withdrawn size is a large share, so a loss of fewer must be over half."""

# Ratings are a small part of all values, and their loss must not hide behind the dimensions.
_MEASURES = {
    # What a steward withheld is no loss.
    "values": "{facts} WHERE value IS NOT NULL "
    "AND (status <> 'withheld' OR correction_reason IS NOT NULL)",
    "reducers": "{reducers}",
    "rated torques": "{reducers} WHERE rated_torque_nm IS NOT NULL",
    "torque ratings": "{ratings} WHERE output_torque_nm IS NOT NULL",
}

Counts = dict[str, int]


def measure(db: duckdb.DuckDBPyConnection, tables: Mapping[str, str]) -> dict[str, Counts]:
    """How much each catalog holds. `tables` gives an expression for each table."""
    counts: dict[str, Counts] = defaultdict(dict)
    for name, rows in _MEASURES.items():
        query = f"SELECT catalog_id, count(*) FROM {rows.format_map(tables)} GROUP BY ALL"
        for catalog_id, number in db.execute(query).fetchall():
            counts[catalog_id][name] = number
    return dict(counts)


def describe_loss(old: Counts, new: Counts) -> str | None:
    """What would be lost, if that is a large share."""
    losses = []
    for name, before in old.items():
        lost = before - new.get(name, 0)
        if lost > before * (_SHARE if lost >= _FEW else 0.5):
            losses.append(f"{lost} of its {before} {name} ({lost / before:.0%})")
    return ", ".join(losses) or None
