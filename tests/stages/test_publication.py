"""The loss guard, and what keeps the last good data and the history."""

import shutil

import pytest

from pipeline.publish.loss import describe_loss
from pipeline.stages import catalog as stages
from tests.tiny import damage, publish, query, states, tables, torques, write_catalog


def test_a_file_cut_short_keeps_its_data_until_the_loss_is_accepted(root):
    before = tables(root)
    write_catalog(root, "a", sizes=2)
    shutil.rmtree(root / ".gearcat")
    outcome = publish(root)
    assert states(outcome) == {"a": "kept", "b": "published"}
    assert "6 of its 8 reducers" in outcome.problems["a"]
    assert "--accept-loss" in outcome.problems["a"]
    assert tables(root) == before

    assert not publish(root, accept_loss=True).problems
    assert query(root, "SELECT count(*) FROM reducers WHERE catalog_id = 'a'") == [(2,)]


@pytest.mark.parametrize(
    ("old", "new", "is_large"), [(100, 80, False), (100, 79, True), (4, 2, False), (4, 1, True)]
)
def test_what_a_large_share_is(old, new, is_large):
    assert bool(describe_loss({"values": old}, {"values": new})) == is_large


@pytest.mark.parametrize("name", ["catalog.txt", "profile.toml", "corrections.toml"])
def test_an_unreadable_file_keeps_the_data_and_the_others_go_on(root, name):
    (root / "raw" / "a" / name).write_bytes(b"\x00\x01[[")
    write_catalog(root, "b", torque=210)
    damage(root / ".gearcat")
    assert name in publish(root).problems["a"]
    assert torques(root) == {"a": 100, "b": 210}


def test_accepting_the_loss_of_an_unreadable_catalog(root):
    (root / "raw" / "a" / "catalog.txt").write_bytes(b"")
    assert states(publish(root, accept_loss=True)) == {"a": "failed", "b": "published"}
    assert torques(root) == {"b": 200}


def test_a_defect_is_one_catalogs_failure_and_no_loss_to_accept(root, monkeypatch):
    monkeypatch.setitem(stages._WORK, "facts", lambda *_: 1 / 0)
    write_catalog(root, "a", torque=110)
    outcome = publish(root, accept_loss=True)
    assert states(outcome) == {"a": "kept", "b": "published"}
    assert "ZeroDivisionError" in outcome.problems["a"]
    assert "\n" not in outcome.problems["a"]
    assert torques(root) == {"a": 100, "b": 200}


def test_a_removed_catalog_leaves(root):
    shutil.rmtree(root / "raw" / "a")
    assert "a is no longer in raw/" in publish(root).notices[0]
    assert torques(root) == {"b": 200}


@pytest.mark.slow
def test_the_history_outlives_damage_to_any_two_of_its_three_copies(root):
    write_catalog(root, "a", torque=90)
    publish(root)
    changes = tables(root)["changes"]
    assert any(row["old_value"] == 100 and row["new_value"] == 90 for row in changes)

    damage(root / ".gearcat")
    damage(root / "warehouse" / "parquet")
    assert not publish(root).notices
    assert tables(root)["changes"] == changes

    damage(root / ".gearcat")
    (root / "warehouse" / "gearcat.duckdb").write_bytes(b"damaged")
    assert not publish(root).notices
    assert tables(root)["changes"] == changes

    damage(root / "warehouse")
    assert "restored from the cache" in publish(root).notices[0]
    assert tables(root)["changes"] == changes


def test_a_history_that_is_lost_is_said_to_be_and_its_files_are_kept(root):
    damage(root / ".gearcat")
    damage(root / "warehouse")
    assert "starts anew" in publish(root).notices[0]
    assert (root / "warehouse" / "damaged-1" / "gearcat.duckdb").read_bytes() == b"damaged" * 20
    assert torques(root) == {"a": 100, "b": 200}
