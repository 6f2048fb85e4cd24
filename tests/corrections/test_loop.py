"""The whole loop on a bundled catalog, through the command as a steward runs it."""

import json
import shutil

import duckdb
import pytest

from tests.support import gearcat, make_workspace


@pytest.mark.slow
def test_a_lost_emergency_torque_is_supplied_and_its_history_survives_a_rebuild(tmp_path):
    def run(*arguments):
        result = gearcat(*arguments, cwd=tmp_path)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def lost():
        found = json.loads(run("findings", "--line", 630, "--format", "json"))
        return {finding["printed"]: finding["finding_id"] for finding in found}

    make_workspace(tmp_path, ["kamo-ball"])
    run("refresh")
    keys = ("--quantity", "emergency_torque_nm", "--size", 70, "--ratio", 8, "--ratio", 10)
    run("resolve", lost()["40"], "--value", 40, *keys, "--reason", "spans in the printed catalog")

    # Neither the cache nor the database file is needed to tell what changed.
    shutil.rmtree(tmp_path / ".gearcat")
    database = tmp_path / "warehouse" / "gearcat.duckdb"
    database.unlink()
    run("refresh")
    assert set(lost()) == {"70", "85", "130", "160", "240", "270"}
    with duckdb.connect(database, read_only=True) as db:
        assert db.sql(
            "SELECT ratio, emergency_torque_nm FROM reducers WHERE series = 'SFP' AND size = '70' "
            "ORDER BY ratio"
        ).fetchall() == [(8, 40), (10, 40), (20, None), (30, None)]
    changes = json.loads(run("diff", "--format", "json"))
    assert [(each["kind"], each["ratio"], each["new_value"]) for each in changes] == [
        ("value_added", 8, 40),
        ("value_added", 10, 40),
        ("finding_gone", None, None),
    ]
