"""The parquet files as other programs read them."""

import frictionless
import pandas as pd
import pytest

from schemas import TABLES
from schemas.failures import dangling, refused
from tests.support import WORM_RATINGS
from tests.tiny import publish, write_catalog


@pytest.mark.parametrize("options", [{}, {"dtype_backend": "pyarrow"}])
def test_each_file_passes_its_model_when_read_back(refreshed, options):
    folder = refreshed / "warehouse" / "parquet"
    frames = {name: pd.read_parquet(folder / f"{name}.parquet", **options) for name in TABLES}
    assert [each for name, frame in frames.items() for each in refused(name, frame)] == []
    assert list(dangling(frames, frames)) == []


@pytest.mark.parametrize("wrong", [1.5, "1"])
def test_a_model_takes_no_other_kind_of_value(wrong):
    assert refused("meta", pd.DataFrame({"format_version": [wrong], "gearcat_version": ["1"]}))


def test_frictionless_accepts_the_data_package(root, tmp_path):
    root = root.rename(tmp_path / "plain")
    write_catalog(root, "a", torque=90)
    (root / "raw" / "b" / "catalog.txt").write_text(WORM_RATINGS.replace("¦", "\t"), "utf-8")
    publish(root, accept_loss=True)
    folder = root / "warehouse" / "parquet"
    report = frictionless.validate(str(folder / "datapackage.json"))
    assert report.flatten(["type", "message"]) == []
    assert len(report.tasks) == len(list(folder.glob("*.parquet")))
    for name in ("changes", "refreshes"):
        assert len(TABLES[name].validate(pd.read_parquet(folder / f"{name}.parquet")))
