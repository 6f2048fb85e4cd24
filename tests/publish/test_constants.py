import re

from pipeline.interpret.profile import Profile, load_profile
from pipeline.publish.constants import known_constants, unknown_constants
from tests.support import CATALOGS, RAW, ROOT
from tests.tiny import publish, query


def test_a_misspelt_constant_is_a_warning_with_the_nearest_name(root):
    (root / "raw" / "a" / "profile.toml").write_text(
        "[series.X]\nconstants.min_ambeint_c = 0\nconstants.max_ambient_c = 40\n"
    )
    assert not publish(root).problems
    [(severity, message)] = query(
        root, "SELECT severity, message FROM findings WHERE check_name = 'unknown_constant'"
    )
    assert severity == "warning"
    assert re.search("min_ambeint_c.*Did you mean min_ambient_c", message)


def test_a_name_with_a_known_start_can_be_misspelt_too():
    constants = {"bearing_shock_factor_heavy": 2, "bearing_shock_factor_haevy": 2}
    [finding] = unknown_constants("a", Profile(series={"X": {"constants": constants}}))
    assert "Did you mean bearing_shock_factor_heavy?" in finding.message


def test_every_constant_that_is_bundled_or_documented_is_found_in_the_sql():
    profiles = [load_profile(RAW / name / "profile.toml") for name in CATALOGS]
    used = {name for each in profiles for one in each.series.values() for name in one.constants}
    docs = "\n".join(path.read_text("utf-8") for path in (ROOT / "docs").rglob("*.md"))
    table = re.search(r"^\| constant \|.*\n((?:\|.*\n)+)", docs, re.MULTILINE)[1]
    documented = re.findall(r"`(\w+)`", " ".join(row.split("|")[1] for row in table.splitlines()))
    assert used and documented
    assert {*used, *documented} - known_constants() == set()
