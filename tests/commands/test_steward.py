"""`findings`, `resolve` and `diff` as commands: usage, formats and hostile text."""

import csv
import io
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import gearcat

MASS = ("--quantity", "mass_kg", "--size", "W50")
POWER = ("--quantity", "input_power_kw", "--size", "W50")
SUPPLY = ("--supply", "--value", "1", "--quantity")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["9.20"], "Give one of"),
        (["9.20", "--accept", "--withhold"], "Give one of"),
        (["9.20", "--value", "1", "--use-suggestion"], "Give one of"),
        (["9.20", "--accept", "--reason", " "], "--reason is empty"),
        (["9.20", "--accept", "--reason", "\udcff"], "not valid UTF-8"),
        *((["9.20", "--value", v], "not a number") for v in ("nan", "inf", "1e999", "0,92", "")),
        (["9.20", "--value=-1"], "negative"),
        (["9.20", "--value", "1e99"], "cannot be recorded"),
        (["9.20", "--value", "1~2"], "is not a range"),
        (["9.20", "--value", "920", "--unit", "W"], "printed unit (kW)"),
        (["9.20", "--text", "M8"], "takes no text"),
        (["9.20", "--accept", *MASS], "already names its value"),
        (["62O0", "--accept"], "is not a number"),
        (["270", "--value", "270"], "--quantity"),
        (["270", "--use-suggestion"], "No value is suggested"),
        (["no' OR 'a'='a", "--accept"], "There is no finding"),
        (["--accept"], "Name a finding"),
        (["--accept", "--quantity", "mass"], "mass_kg"),
        (["--value", "1", *POWER], "Several values fit"),
        (["--value", "1", *POWER, "--input-rpm", "950"], "--supply"),
        (["--value", "1", "--quantity", "backlash_arcmin", "--size", "W50"], "Several values fit"),
        ([*SUPPLY, "mass_kg", "--size", "W50"], "The catalog gives this"),
        ([*SUPPLY, "oil_volume_l", "--size", "W50"], "Add --unit"),
        ([*SUPPLY, "oil_volume_l", "--size", "W50", "--unit", "kg"], "a unit of mass"),
        ([*SUPPLY, "peak_torque_nm", "--size", "W50", "--ratio", "15"], "has no reducer"),
        ([*SUPPLY, "efficiency", "--size", "W50", "--ratio", "10"], "needs its input_rpm"),
    ],
)
def test_wrong_usage_exits_2_and_writes_nothing(desk, arguments, said):
    if arguments[0] in ("9.20", "62O0", "270"):
        arguments = [desk.finding(arguments[0]), *arguments[1:]]
    result = desk.run("resolve", "--reason", "r", *arguments)
    assert (result.code, result.out) == (2, "")
    assert said in result.err
    assert not desk.corrections.exists()


def test_a_later_decision_replaces_an_earlier_one_and_keeps_its_comments(desk):
    finding = desk.finding("9.20")
    desk.resolve(finding, "--value", "0.29")
    text = desk.corrections.read_text("utf-8")
    desk.corrections.write_text(text.replace("[[", "# See the letter.\n[["), "utf-8")
    desk.resolve(*MASS, "--value", "3400")
    [(fact_id,)] = desk.sql("SELECT fact_id FROM facts WHERE printed = '9.20'")
    desk.resolve(fact_id, "--accept", reason="it is right after all")
    power, mass = desk.entries()
    assert (power.get("value"), power["accept"], mass["value"]) == (None, True, 3400)
    assert power["reason"] == "it is right after all"
    assert "# See the letter.\n[[" in desk.corrections.read_text("utf-8")


def test_a_settled_finding_is_marked_until_the_next_refresh(desk):
    finding = desk.finding("9.20")
    desk.resolve(finding, "--accept")
    lines = desk.run("findings").out.splitlines()
    assert [line.split()[0] for line in lines if "awaits a refresh" in line] == [finding]


def test_a_broken_file_is_not_overwritten(desk):
    desk.corrections.write_text("[[correction]\n")
    result = desk.run("resolve", desk.finding("9.20"), "--accept", "--reason", "r")
    assert result.code == 1
    assert str(desk.corrections) in result.err
    assert desk.corrections.read_text() == "[[correction]\n"


def test_stewards_at_the_same_time_lose_nothing_and_load_no_heavy_library(desk):
    ids = desk.sql("SELECT fact_id FROM facts WHERE quantity = 'efficiency' LIMIT 3")

    def resolve(row):
        arguments = ("resolve", *row, "--accept", "--reason", "r")
        return gearcat(*arguments, cwd=desk.space.root, env={"PYTHONPROFILEIMPORTTIME": "1"})

    with ThreadPoolExecutor(len(ids)) as pool:
        results = list(pool.map(resolve, ids))
    assert [result.returncode for result in results] == [0, 0, 0]
    assert len(desk.entries()) == 3
    loaded = {line.split("|")[-1].strip() for line in results[0].stderr.splitlines()}
    assert "duckdb" in loaded
    assert not loaded & {"pandas", "pandera", "dagster", "pint"}


@pytest.mark.parametrize("command", [["findings"], ["diff"], ["resolve", "a", "--accept"]])
def test_without_a_readable_warehouse_the_way_out_is_a_refresh(desk, command):
    command = command + ["--reason", "r"] * (command[0] == "resolve")
    for spoil in (lambda path: path.write_bytes(b"junk"), lambda path: path.unlink()):
        spoil(desk.space.database)
        result = desk.run(*command)
        assert result.code == 1
        assert "gearcat refresh" in result.err


def test_findings_are_filtered_and_the_formats_agree(desk):
    rows = desk.listed("findings")
    assert {"9.20", "62O0", "270"} <= {row["printed"] for row in rows}
    assert [row["severity"] for row in rows] == sorted(row["severity"] for row in rows)
    ids = [row["finding_id"] for row in rows]
    table = desk.run("findings").out.splitlines()[1:]
    assert [line.split()[0] for line in table] == ids
    sheet = csv.DictReader(io.StringIO(desk.run("findings", "--format", "csv").out))
    assert [row["finding_id"] for row in sheet] == ids
    assert {row["printed"] for row in desk.listed("findings", "--line", 6)} == {"9.20"}
    assert {row["printed"] for row in desk.listed("findings", "--check", "unassigned")} == {"270"}
    assert desk.listed("findings", "--series", "W", "--catalog", "acme") == rows
    assert desk.listed("findings", "--size", "W99") == []
    assert desk.run("findings", "--catalog", "acne").code == 2


def test_text_stays_text_on_a_terminal_and_in_a_spreadsheet(desk):
    reason = "=1+1 [bold]x[/bold] \x1b]0;title\x07 \x9b2J"
    desk.reprint("3500", "=SUM(A1)")
    desk.resolve(desk.finding("9.20"), "--value", "0.92", reason=reason)
    desk.refresh()
    assert desk.listed("findings", "--settled")[0]["resolution"] == f"corrected: {reason}"
    for command in (["findings", "--all"], ["diff"]):
        for how in ("table", "csv", "json"):
            out = desk.run(*command, "--format", how).out
            assert "[bold]x[/bold]" in out
            assert not set(out) & set("\x1b\x07\x9b")
    sheet = list(csv.reader(io.StringIO(desk.run("findings", "--format", "csv").out)))
    assert any("'=SUM(A1)" in row for row in sheet)


def test_diff_shows_the_latest_change_and_a_lowered_rating_first(desk):
    assert desk.listed("diff") == []
    desk.reprint("W50¦20¦150¦220", "W50¦20¦140¦230")
    desk.refresh()
    lines = desk.run("diff").out.splitlines()
    assert "1 rating went DOWN" in lines[1]
    assert all(part in lines[3] for part in ("DOWN", "W50 ratio 20", "150 N·m → 140 N·m (-6.7%)"))
    assert "DOWN" not in lines[4]
    assert [row["new_value"] for row in desk.listed("diff", "--downratings")] == [140]

    desk.reprint("140¦230", "140¦240")
    desk.refresh()
    assert [row["new_value"] for row in desk.listed("diff")] == [240]
    assert [row["new_value"] for row in desk.listed("diff", "--refresh", 1)] == [140, 230]
    assert [row["refresh_id"] for row in desk.listed("diff", "--all")] == [2, 1, 1]
    assert desk.run("diff", "--refresh", 3).code == 2
