"""What a refresh records, with SQL standing in for the new edition."""

import subprocess
import sys

import duckdb
import pytest

from pipeline.publish.history import record_changes
from schemas import HISTORY, TABLES

POINT = "size = 'W63' AND ratio = 10 AND input_rpm = 900 AND quantity = 'output_torque_nm'"
LOWER = f"UPDATE facts SET value = 140 WHERE {POINT}"
RAISE = f"UPDATE facts SET value = 150 WHERE {POINT}"
VALUES = "refresh_id, kind, old_value, new_value, is_downrating"


def republish(desk, *statements, columns=VALUES):
    """Publish the first edition again, changed by the statements. Returns the whole history."""
    first, new = desk.space.root / "first.duckdb", desk.space.root / "new.duckdb"
    if not first.exists():
        first.write_bytes(desk.space.database.read_bytes())
    new.write_bytes(first.read_bytes())
    with duckdb.connect(new) as db:
        for statement in statements:
            db.execute(statement)
        record_changes(db, desk.space.database)
        for name in HISTORY:
            frame = TABLES[name].frame(db.sql(f"FROM {name}").to_arrow_table().to_pylist())
            TABLES[name].validate(frame)
        desk.space.parquet.mkdir(exist_ok=True)
        for (name,) in db.execute("SHOW TABLES").fetchall():
            db.sql(f"FROM {name}").write_parquet(str(desk.space.parquet / f"{name}.parquet"))
    new.replace(desk.space.database)
    return desk.sql(f"SELECT {columns} FROM changes ORDER BY refresh_id, change_id")


def test_the_first_refresh_and_moved_lines_record_nothing(desk):
    assert desk.sql("FROM changes") == desk.sql("FROM refreshes") == []
    desk.reprint("## ", "More prose.\n\n## ")
    desk.refresh()
    assert desk.sql("FROM changes") == desk.sql("FROM refreshes") == []


def test_history_grows_only_when_something_changes(desk):
    once = [(1, "value_changed", 148, 140, True)]
    assert republish(desk, LOWER) == once
    stamps = desk.sql("FROM refreshes")
    assert republish(desk, LOWER) == once
    assert desk.sql("FROM refreshes") == stamps
    assert republish(desk, RAISE) == [*once, (2, "value_changed", 140, 150, False)]
    assert desk.sql("SELECT refresh_id FROM refreshes ORDER BY 1") == [(1,), (2,)]


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        (f"DELETE FROM facts WHERE {POINT}", [(1, "value_removed", 148, None, False)]),
        (
            f"UPDATE facts SET value = NULL, mark = 'not_offered' WHERE {POINT}",
            [(1, "value_removed", 148, None, False)],
        ),
        (
            f"UPDATE facts SET value = 14, status = 'withheld' WHERE {POINT}",
            [(1, "value_removed", 148, None, True)],
        ),
        (
            "UPDATE facts SET status = 'ok' WHERE printed = '9.20'",
            [(1, "value_added", None, 9.2, False)],
        ),
        (
            "UPDATE facts SET value = 3 WHERE printed = '3500' AND ratio = 10",
            [(1, "value_changed", 3.5, 3, False)],
        ),
        (f"UPDATE facts SET status = 'warning', fact_id = 'other' WHERE {POINT}", []),
        # The same value is printed again, more coarsely.
        (
            "INSERT INTO facts SELECT * REPLACE ('a' AS fact_id, 150 AS value, 10 AS resolution) "
            f"FROM facts WHERE {POINT}",
            [],
        ),
    ],
)
def test_a_change_is_one_of_what_is_published(desk, statement, expected):
    assert republish(desk, statement) == expected


def test_a_reducer_or_a_catalog_is_one_change(desk):
    def without(where, *tables):
        return [f"DELETE FROM {table} WHERE {where}" for table in tables]

    republish(desk, *without("size = 'W63' AND ratio = 20", "facts", "reducers"))
    republish(desk)
    republish(desk, *without("true", "catalogs", "facts", "findings", "reducers"))
    assert republish(desk, columns="kind, size, ratio") == [
        ("reducer_withdrawn", "W63", 20),
        ("reducer_added", "W63", 20),
        ("catalog_removed", None, None),
        ("catalog_added", None, None),
    ]


def test_findings_come_and_go_with_their_meaning(desk):
    finding = desk.finding("9.20")
    republish(desk, f"UPDATE findings SET severity = 'info' WHERE finding_id = '{finding}'")
    assert republish(desk, columns="kind, finding_id, input_rpm") == [
        ("finding_gone", finding, 900),
        ("finding_new", finding, 900),
    ]


@pytest.mark.parametrize("spoil", [lambda p: p.unlink(), lambda p: p.write_bytes(b"junk")])
def test_history_outlives_the_database_file(desk, spoil):
    republish(desk, LOWER)
    spoil(desk.space.database)
    assert [row[2:4] for row in republish(desk, RAISE)] == [(148, 140), (140, 150)]


def test_an_analyst_may_keep_the_old_file_open(desk):
    script = (
        "import duckdb, sys; db = duckdb.connect(sys.argv[1], read_only=True); print(); input()"
    )
    command = [sys.executable, "-u", "-c", script, desk.space.database]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as analyst:
        analyst.stdout.readline()
        changes = republish(desk, LOWER)
        analyst.communicate(b"\n")
    assert changes == [(1, "value_changed", 148, 140, True)]


def test_the_caller_may_have_the_old_file_attached(desk):
    attach = f"ATTACH '{desk.space.database}' AS earlier (READ_ONLY)"
    assert republish(desk, attach, LOWER) == [(1, "value_changed", 148, 140, True)]


def test_a_warehouse_that_lacks_newer_tables_and_columns_is_compared_too(desk):
    republish(desk)
    with duckdb.connect(desk.space.database) as db:
        db.execute("DROP TABLE changes; DROP TABLE refreshes")
        db.execute("ALTER TABLE facts DROP correction_reason")
    assert republish(desk, LOWER) == [(1, "value_changed", 148, 140, True)]
