"""Kills, a full disk, readers, and warehouses of other versions."""

import os
import shutil
import subprocess
import sys
from itertools import count
from pathlib import Path

import duckdb
import pytest

from pipeline.errors import GearcatError
from pipeline.publish import swap
from tests.support import ROOT, gearcat
from tests.tiny import damage, digests, publish, query, torques, write_catalog

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")

# Dies just before its nth change to a file name. An exchange is announced by the call's look-up.
DYING_SWAP = """
import os, sys
from pathlib import Path
from pipeline.publish import swap
left = int(sys.argv[2])
if sys.argv[3] == "plain":
    def refuse(*_): raise OSError()
    swap._exchange = refuse
def hook(event, _):
    global left
    if event in ("os.rename", "os.link", "os.remove", "os.mkdir", "os.rmdir", "ctypes.dlsym"):
        left -= 1
        if not left:
            os.kill(os.getpid(), 9)
sys.addaudithook(hook)
swap.swap_in(Path(sys.argv[1]))
swap.discard_build(Path(sys.argv[1]))
"""


def python(script, *arguments, **options):
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.Popen(command, cwd=ROOT, text=True, **options)


def stage(warehouse, edition):
    build = swap.new_build(warehouse)
    for name in ("gearcat.duckdb", "parquet/a.parquet", "parquet/b.parquet"):
        (build / name).write_text(edition)


def editions(warehouse):
    return [f.read_text() for f in (warehouse / "gearcat.duckdb", *warehouse.glob("parquet/*"))]


@posix
@pytest.mark.parametrize("system", ["exchange", "plain"])
def test_a_kill_at_each_step_of_the_swap_leaves_one_refresh(tmp_path, system):
    warehouse = tmp_path / "warehouse"
    stage(warehouse, "old")
    swap.swap_in(warehouse)
    (warehouse / "notes.txt").write_text("mine")
    seen = set()
    for step in count(1):
        stage(warehouse, "new")
        status = python(DYING_SWAP, warehouse, step, system).wait()
        found = editions(warehouse)
        assert len(set(found)) == 1
        assert len(found) == 3 or system == "plain"
        seen.add(found[0])
        stage(warehouse, "old")
        swap.swap_in(warehouse)
        assert editions(warehouse) == ["old"] * 3
        assert (warehouse / "notes.txt").read_text() == "mine"
        if status != -9:
            break
    assert (status, seen) == (0, {"old", "new"})
    assert step > 5


def test_the_warehouse_stays_the_same_folder_of_plain_files(root):
    before = (root / "warehouse").stat().st_ino
    write_catalog(root, "a", torque=110)
    publish(root)
    assert (root / "warehouse").stat().st_ino == before
    assert sorted(f.name for f in (root / "warehouse").iterdir()) == ["gearcat.duckdb", "parquet"]
    assert not any(path.is_symlink() for path in root.rglob("*"))


@posix
@pytest.mark.slow
def test_a_refresh_killed_as_it_builds_is_followed_by_one_that_succeeds(root):
    write_catalog(root, "a", torque=110)
    script = (
        "import os; from pipeline.publish import warehouse; from pipeline.cli import main\n"
        "warehouse.record_changes = lambda *_: os.kill(os.getpid(), 9)\n"
        "main()"
    )
    assert python(script, "refresh", "--workspace", root).wait() == -9
    assert torques(root) == {"a": 100, "b": 200}
    assert not publish(root).problems
    assert torques(root) == {"a": 110, "b": 200}


@posix
@pytest.mark.parametrize("room", [2_000, 500_000], ids=["in a stage", "in the build"])
@pytest.mark.slow
def test_no_room_to_write(root, room):
    write_catalog(root, "a", torque=110)
    before = digests(root / "warehouse")
    script = (
        f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))\n"
        "import sys; sys.dont_write_bytecode = True\n"
        "from pipeline.cli import main; main()"
    )
    process = python(script, "refresh", "--workspace", root, stderr=subprocess.PIPE)
    messages = process.communicate()[1]
    assert process.returncode == 1
    assert "Cannot write in" in messages
    assert "Traceback" not in messages
    assert digests(root / "warehouse") == before
    assert not publish(root).problems
    assert torques(root) == {"a": 110, "b": 200}


@posix
@pytest.mark.parametrize("mode", ["reads", "writes"])
def test_an_analyst_who_holds_the_database_open_blocks_nothing(root, tmp_path, mode):
    # DuckDB cannot write its log under a path with a question mark.
    root = root.rename(tmp_path / "plain")
    script = (
        "import duckdb, sys; db = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == 'reads')\n"
        "if sys.argv[2] == 'writes': db.execute('CREATE TABLE mine AS SELECT 1')\n"
        "print(flush=True); input()\n"
        "print(db.execute('SELECT min(rated_torque_nm) FROM reducers').fetchone()[0])"
    )
    database = root / "warehouse" / "gearcat.duckdb"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with python(script, database, mode, **pipes) as analyst:
        analyst.stdout.readline()
        write_catalog(root, "a", torque=110)
        publish(root)
        assert analyst.communicate("\n")[0] == "100.0\n"
    assert torques(root) == {"a": 110, "b": 200}
    assert query(root, "FROM duckdb_tables() WHERE table_name = 'mine'") == []


@posix
@pytest.mark.parametrize("refreshes", [0, 1, 2])
@pytest.mark.slow
def test_the_log_of_a_writer_that_dies_is_never_replayed(root, tmp_path, refreshes):
    root = root.rename(tmp_path / "plain")
    script = (
        "import duckdb, os, sys; db = duckdb.connect(sys.argv[1]); print(flush=True); input()\n"
        "db.execute('CREATE TABLE mine AS SELECT 1; UPDATE series SET maker = 7'); os._exit(0)"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with python(script, root / "warehouse" / "gearcat.duckdb", **pipes) as writer:
        writer.stdout.readline()
        for _ in range(refreshes):
            publish(root)
        writer.communicate("\n")
    assert (root / "warehouse" / "gearcat.duckdb.wal").stat().st_size
    theirs = "FROM duckdb_tables() WHERE table_name = 'mine'"
    assert not refreshes or query(root, theirs) == []

    # Now the last good data has to come from the database.
    damage(root / "warehouse" / "parquet")
    (root / "raw" / "a" / "catalog.txt").write_bytes(b"")
    publish(root)
    assert query(root, theirs) == []
    assert query(root, "SELECT maker FROM series ORDER BY 1") == [("a",), ("b",)]
    assert sorted(f.name for f in (root / "warehouse").iterdir()) == ["gearcat.duckdb", "parquet"]


def test_where_an_open_file_cannot_be_replaced_the_message_says_so(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    warehouse = tmp_path / "warehouse"
    stage(warehouse, "old")
    swap.swap_in(warehouse)
    stage(warehouse, "new")
    monkeypatch.setattr(swap, "_exchange", refuse)
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(GearcatError, match="another program has the database"):
        swap.swap_in(warehouse)
    assert editions(warehouse) == ["old"] * 3


def test_a_newer_format_is_refused_untouched(root, tmp_path):
    root = root.rename(tmp_path / "plain")
    with duckdb.connect(root / "warehouse" / "gearcat.duckdb") as db:
        db.execute("UPDATE meta SET format_version = 99")
    before = digests(root / "warehouse")
    with pytest.raises(GearcatError, match="format 99"):
        publish(root)
    result = gearcat("refresh", "--workspace", root)
    assert result.returncode == 1
    assert "Upgrade gearcat" in result.stderr
    assert digests(root / "warehouse") == before


def test_a_file_in_the_place_of_the_cache(root):
    shutil.rmtree(root / ".gearcat")
    (root / ".gearcat").write_text("stray")
    assert not publish(root).problems


def test_duckdb_1_opens_the_database(refreshed):
    library = ROOT / ".venv" / "duckdb-1"
    if not library.is_dir():
        pytest.skip("`make test` installs DuckDB 1.x")
    script = (
        "import duckdb, sys; db = duckdb.connect(sys.argv[1], read_only=True)\n"
        "print(duckdb.__version__[0], len(db.sql('FROM ratings').fetchall()),\n"
        "      bool(db.sql('FROM select_reducers(1500, 50, 100)').fetchall()))"
    )
    database = refreshed / "warehouse" / "gearcat.duckdb"
    env = os.environ | {"PYTHONPATH": str(library)}
    found = python(script, database, env=env, stdout=subprocess.PIPE).communicate()[0]
    assert found == "1 1810 True\n"
