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

OPEN = ("question", "error", "warning")
KINDS = (*OPEN, "repair", "remark", "settled")
"""What a finding is to a steward, gravest first. The last three have the severity `info`."""

IN_SCOPE = "($scope IS NULL OR catalog_id = $scope)"

_MAX_REFRESHES, _MAX_CHANGES, _MAX_INFERRED = 10, 300, 300
# A question has a finding in each table that raises it. One of them stands for the question.
_FINDINGS = r"""(
    SELECT
        f.* REPLACE (coalesce(q.text, f.message) AS message),
        question_id, choices, q.evidence AS why, rank, ratings_waiting, values_waiting,
        CASE
            WHEN resolution IS NOT NULL THEN 'settled'
            WHEN question_id IS NOT NULL THEN 'question'
            WHEN severity <> 'info' THEN severity
            WHEN check_name IN $remarks THEN 'remark'
            ELSE 'repair'
        END AS kind,
        string_agg(finding_id, ' ' ORDER BY finding_id) OVER alike AS finding_ids
    FROM findings AS f
    LEFT JOIN questions AS q ON question_id = CASE
        WHEN resolution IS NULL THEN regexp_extract(f.message, '.*gearcat answer (\w+)', 1, 's')
    END
    WHERE $scope IS NULL OR f.catalog_id = $scope
    WINDOW alike AS (PARTITION BY coalesce(question_id, finding_id))
    QUALIFY 1 = row_number() OVER (
        alike ORDER BY (f.table_id, f.line, f.col) IS DISTINCT FROM (q.table_id, q.line, q.col),
            finding_id
    )
)"""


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
    evidence: str | None


def rows(db: DuckDBPyConnection, query: str, **parameters: object) -> list[Row]:
    """A query's rows, by column name."""
    result = db.execute(query, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def rating_quantities() -> list[str]:
    """The quantities that a reducer is chosen by, as against its dimensions and other details."""
    tables = ("ratings", "reducers", "geared_motors")
    return [name for name, each in lexicon.quantities().items() if each.table in tables]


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
            FROM {_FINDINGS}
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
        scope=None,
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
        SELECT finding.*, actual_ratio, other_readings
        FROM {_FINDINGS} AS finding
        LEFT JOIN (
            SELECT fact_id, series, size, ratio, quantity, value / scale AS figure
            FROM facts
            WHERE {IN_SCOPE}
        ) USING (fact_id)
        LEFT JOIN reducers USING (catalog_id, series, size, ratio)
        LEFT JOIN (
            SELECT table_id, line, col, other_readings FROM cells WHERE other_readings IS NOT NULL
        ) USING (table_id, line, col)
        ORDER BY
            list_position($kinds, kind),
            ratings_waiting DESC, values_waiting DESC, rank,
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
        ratings=rating_quantities(),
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


def inferred(db: DuckDBPyConnection, scope: str | None) -> list[Row]:
    """The published values that known words alone did not prove, gathered by their evidence."""
    return rows(
        db,
        f"""
        SELECT * EXCLUDE (place), unnest(place), count(*) OVER () AS total
        FROM (
            SELECT
                catalog_id, quantity, evidence, count(*) AS "values",
                min({{'file': file, 'page': page, 'line': line, 'col': col}}) AS place
            FROM facts
            WHERE {IN_SCOPE} AND evidence IS NOT NULL AND status <> 'withheld'
            GROUP BY ALL
        )
        ORDER BY quantity NOT IN $ratings, "values" DESC, catalog_id, quantity, evidence
        LIMIT {_MAX_INFERRED}
        """,
        scope=scope,
        ratings=rating_quantities(),
    )


def history(db: DuckDBPyConnection, scope: str | None) -> list[Row]:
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
        refreshes=_MAX_REFRESHES,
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
        limit=_MAX_CHANGES,
    ):
        changes[change["refresh_id"]].append(change)
    return [row | {"changes": changes[row["refresh_id"]]} for row in found]
