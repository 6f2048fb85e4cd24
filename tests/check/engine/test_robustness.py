"""Slips by the dozen, absurd numbers, and another hash seed."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.injection import SUITES, run
from pipeline.check import FAMILIES, run_checks
from pipeline.check.engine.slips import one_slip_apart, slips_of
from tests.check.tables import rating_rows, rating_table
from tests.support import ROOT, bundled, interpret_text

NAMES = {name for own in FAMILIES.values() for name in own}


@pytest.mark.parametrize("catalog_id", SUITES["ratings"].catalogs)
@pytest.mark.slow
def test_slips_written_into_a_catalog(catalog_id):
    count = run(catalog_id, SUITES["dense"], seed=1)
    assert count["injected"] > 40
    assert count["withheld"] >= 0.95 * count["injected"]
    assert count["named"] >= 0.93 * count["injected"]
    assert count["good"] <= 0.15 * count["injected"]


def sample():
    """Some of every kind of fact."""
    facts = interpret_text(rating_table(rating_rows(sizes=[50, 63], ratios=[10, 20, 30]))).facts
    own = [f for f in bundled("makishinko-ma").facts if f.size in ("50", "63", "80", "100")]
    return facts + [f for f in own if f.form in (None, "MAB", "MAK") and f.ratio in (None, 10, 20)]


ABSURD = st.sampled_from([0.0, -3.0, 1e-30, 1e-4, 1.0, 7e5, 1e99, 1e250])


@settings(max_examples=40, deadline=None)
@given(st.dictionaries(st.integers(0, 400), ABSURD, min_size=5, max_size=60), st.integers(1, 3))
@pytest.mark.slow
def test_absurd_numbers_give_findings_and_no_crash(changes, stride):
    facts = [
        replace(fact, value=changes[at % 401]) if at % 401 in changes and fact.value else fact
        for at, fact in enumerate(sample()[::stride])
    ]
    for finding in run_checks(facts):
        assert finding.check_name in NAMES
        assert finding.suggested is None or 0 < finding.suggested < float("inf")


def test_no_facts():
    assert run_checks([]) == []


@pytest.mark.slow
def test_the_hash_seed_changes_nothing():
    script = (
        "from benchmarks.injection import *;"
        "print(checked('sumitomo-ib-p2', inject('sumitomo-ib-p2', SUITES['dense'], 0)[0])[1])"
    )
    outputs = {
        subprocess.run(
            [sys.executable, "-c", script],
            cwd=ROOT,
            env=os.environ | {"PYTHONHASHSEED": seed, "PYTHONUTF8": "1"},
            capture_output=True,
            check=True,
        ).stdout
        for seed in ("1", "2")
    }
    [output] = outputs
    assert b"speed_trend" in output


@pytest.mark.parametrize(
    ("printed", "meant", "slip"),
    [
        ("1.18", 1.81, "two digits swapped"),
        ("794", 194, "one wrong digit"),
        ("147", 1.47, "a lost or moved decimal point"),
        ("37.5", 137.5, "a dropped digit"),
        ("3315", 315, "one digit too many"),
        ("2.21", 1.47, None),
    ],
)
def test_slips(printed, meant, slip):
    assert slips_of(printed).get(meant) == slip


def test_labels_one_slip_apart():
    assert all(one_slip_apart("135", other) for other in ("185", "153", "35", "1355"))
    assert not any(one_slip_apart("135", other) for other in ("135", "140", "5"))
