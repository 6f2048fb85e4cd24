"""The rows that a page shows, read from the published database.

`scope` is one catalog's id, or None for all of them.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from pipeline.check import FAMILIES
from pipeline.corrections.match import LOST
from pipeline.interpret.labels import lexicon

Row = dict[str, Any]

KINDS = ("error", "warning", "repair", "remark", "settled")
"""What a finding is to a steward, gravest first. The last three have the severity `info`."""

IN_SCOPE = "($scope IS NULL OR catalog_id = $scope)"

_RATED = ("ratings", "reducers", "geared_motors")
_KIND = """
    CASE
        WHEN resolution IS NOT NULL THEN 'settled'
        WHEN severity <> 'info' THEN severity
        WHEN check_name IN $remarks THEN 'remark'
        ELSE 'repair'
    END
"""


class Figure(NamedTuple):
    """A fact, as far as the report needs it. The fields up to `input_rpm` are its meaning."""

    catalog_id: str
    series: str | None
    quantity: str
    variant: str | None
    part: str | None
    symbol: str | None
    condition: str | None
    bound: str | None
    size: str | None
    ratio: float | None
    input_rpm: float | None
    fact_id: str
    value: float | None
    unit: str | None
    status: str
    table_id: str | None
    page: int | None
    line: int | None
    col: int | None
    printed: str | None
    printed_unit: str | None
    scale: float
    printed_value: float | None


def rows(db: DuckDBPyConnection, query: str, **parameters: object) -> list[Row]:
    """A query's rows, by column name."""
    result = db.execute(query, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def _remarks() -> list[str]:
    checks = {name for names in FAMILIES.values() for name in names}
    # Reading one character as its look-alike is a repair, whichever stage does it.
    return [*LOST, *sorted(checks - {"look_alike"})]


def catalog_states(db: DuckDBPyConnection, problems: dict[str, str]) -> list[Row]:
    """Each catalog's counts. One that was never published has only its `problem`."""
    counts = ", ".join(f"count(*) FILTER (kind = '{kind}') AS {kind}" for kind in KINDS)
    found = rows(
        db,
        f"""
        FROM catalogs
        LEFT JOIN coverage USING (catalog_id)
        LEFT JOIN (SELECT catalog_id, count(*) AS reducers FROM reducers GROUP BY ALL)
            USING (catalog_id)
        LEFT JOIN (
            SELECT catalog_id, {counts}, count(*) AS findings
            FROM (SELECT catalog_id, {_KIND} AS kind FROM findings)
            GROUP BY catalog_id
        ) USING (catalog_id)
        LEFT JOIN (
            SELECT catalog_id, count(*) AS changes, count(*) FILTER (is_downrating) AS downratings
            FROM changes
            WHERE refresh_id = (SELECT max(refresh_id) FROM refreshes)
            GROUP BY catalog_id
        ) USING (catalog_id)
        LEFT JOIN (
            -- One Han character has different shapes in Japanese and in Chinese type.
            SELECT
                catalog_id,
                CASE
                    WHEN bool_or(regexp_matches(printed, '[ぁ-んァ-ン]')) THEN 'ja'
                    WHEN bool_or(regexp_matches(printed, '[가-힣]')) THEN 'ko'
                    WHEN bool_or(regexp_matches(printed, '[一-鿿]')) THEN 'zh'
                END AS language
            FROM cells
            WHERE NOT is_numeric
            GROUP BY catalog_id
        ) USING (catalog_id)
        """,
        remarks=_remarks(),
    )
    states = {row["catalog_id"]: row for row in found}
    blank = dict.fromkeys(column[0] for column in db.description)
    return [
        states.get(name, blank) | {"catalog_id": name, "problem": problems.get(name)}
        for name in sorted({*states, *problems})
    ]


def worst_findings(db: DuckDBPyConnection, scope: str | None, limit: int) -> list[Row]:
    """Findings by kind; within one, those on a rating first, then by how far the value is out."""
    return rows(
        db,
        f"""
        SELECT finding.*, actual_ratio
        FROM (SELECT *, {_KIND} AS kind FROM findings WHERE {IN_SCOPE}) AS finding
        LEFT JOIN (
            SELECT fact_id, series, size, ratio, quantity, value / scale AS figure
            FROM facts
            WHERE {IN_SCOPE}
        ) USING (fact_id)
        LEFT JOIN reducers USING (catalog_id, series, size, ratio)
        ORDER BY
            list_position($kinds, kind),
            -- A finding on a whole table or document stands for many values.
            col IS NOT NULL,
            coalesce(quantity NOT IN $ratings, true),
            fact_id IS NULL,
            abs(suggested - figure) / nullif(greatest(abs(suggested), abs(figure)), 0)
                DESC NULLS LAST,
            catalog_id, page, line, col, finding_id
        LIMIT $limit
        """,
        scope=scope,
        limit=limit,
        remarks=_remarks(),
        kinds=KINDS,
        ratings=[name for name, each in lexicon.quantities().items() if each.table in _RATED],
    )


def figures(db: DuckDBPyConnection, scope: str | None, ids: Iterable[str]) -> dict[str, Figure]:
    """Some facts, by id."""
    result = db.execute(
        f"SELECT {', '.join(Figure._fields)} FROM facts "
        f"WHERE {IN_SCOPE} AND fact_id IN (SELECT unnest(string_split($ids, ' ')))",
        {"scope": scope, "ids": " ".join(ids)},
    )
    return {figure.fact_id: figure for figure in map(Figure._make, result.fetchall())}


def source_tables(db: DuckDBPyConnection, scope: str | None) -> dict[str, Row]:
    """The source tables, by id, in the order of their documents."""
    query = (
        f"FROM source_tables WHERE {IN_SCOPE} ORDER BY catalog_id, file, page, first_line, table_id"
    )
    return {row["table_id"]: row for row in rows(db, query, scope=scope)}


def history(db: DuckDBPyConnection, scope: str | None, refreshes: int, limit: int) -> list[Row]:
    """The last refreshes that changed something, newest first, each with its gravest changes."""
    found = rows(
        db,
        f"""
        SELECT
            refresh_id, refreshed_at,
            count(*) AS total, count(*) FILTER (is_downrating) AS downratings
        FROM changes JOIN refreshes USING (refresh_id)
        WHERE {IN_SCOPE}
        GROUP BY ALL ORDER BY refresh_id DESC LIMIT $refreshes
        """,
        scope=scope,
        refreshes=refreshes,
    )
    changes = defaultdict(list)
    for change in found and rows(
        db,
        f"""
        FROM changes
        WHERE {IN_SCOPE} AND refresh_id >= $oldest
        QUALIFY row_number() OVER (PARTITION BY refresh_id ORDER BY change_id) <= $limit
        ORDER BY change_id
        """,
        scope=scope,
        oldest=found[-1]["refresh_id"],
        limit=limit,
    ):
        changes[change["refresh_id"]].append(change)
    return [row | {"changes": changes[row["refresh_id"]]} for row in found]
