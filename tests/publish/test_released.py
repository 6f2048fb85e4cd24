"""A workspace that the first release wrote opens whole.

`released/` holds an invented catalog with a profile and three corrections, and the warehouse after
two refreshes: the corrections were made, and then a peak torque fell from 168 to 160 N·m.
"""

import lzma
import shutil
from pathlib import Path

import pandas as pd
import pytest

from schemas import HISTORY, TABLES
from schemas.failures import refused
from tests.tiny import publish, query, states, tables

RELEASED = Path(__file__).with_name("released")
P90 = "SELECT rated_torque_nm, peak_torque_nm FROM reducers WHERE size = 'P90' ORDER BY ratio"
POWER = "SELECT input_power_kw FROM ratings WHERE size = 'W50' AND ratio = 10 AND input_rpm = 900"


@pytest.fixture
def released(tmp_path):
    root = shutil.copytree(RELEASED, tmp_path / "workspace")
    packed = root / "warehouse" / "gearcat.duckdb.xz"
    packed.with_suffix("").write_bytes(lzma.decompress(packed.read_bytes()))
    packed.unlink()
    return root


def holds_all_of(now, before, names):
    """Whether each table starts with its earlier rows, in their earlier columns."""
    return all(
        [{c: row[c] for c in before[name][0]} for row in now[name][: len(before[name])]]
        == before[name]
        for name in names
        if before[name]
    )


def test_its_profile_corrections_and_history_still_apply(released):
    document = released / "raw" / "acme" / "catalog.txt"
    document.write_bytes(document.read_bytes().replace(b"84\t160", b"84\t150"))
    outcome = publish(released)
    assert (states(outcome), outcome.notices) == ({"acme": "published"}, [])
    assert outcome.catalogs["acme"]["stale"] == 0
    assert query(released, POWER) == [(0.92,)]
    assert query(released, P90) == [(90, 80), (84, 150)]
    assert query(released, "SELECT count(*) FROM facts WHERE quantity = 'radial_load_n'") == [(4,)]
    assert query(released, "SELECT DISTINCT maker FROM reducers") == [("Acme",)]
    assert holds_all_of(tables(released), tables(RELEASED), HISTORY)
    changed = "SELECT refresh_id, old_value, new_value FROM changes WHERE kind = 'value_changed'"
    assert query(released, f"{changed} ORDER BY 1") == [(2, 168, 160), (3, 160, 150)]


@pytest.mark.parametrize("lost", ["gearcat.duckdb", "parquet/datapackage.json"])
def test_its_last_good_data_is_kept_from_either_copy(released, lost):
    (released / "warehouse" / lost).unlink()
    (released / "raw" / "acme" / "catalog.txt").write_bytes(b"")
    outcome = publish(released)
    assert (states(outcome), outcome.notices) == ({"acme": "kept"}, [])
    before, now = tables(RELEASED), tables(released)
    assert holds_all_of(now, before, before.keys() - {"meta"})
    assert all(len(now[name]) == len(rows) for name, rows in before.items())
    for name in TABLES:
        assert refused(name, pd.read_parquet(released / f"warehouse/parquet/{name}.parquet")) == []
