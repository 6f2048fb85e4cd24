"""`gearcat select`."""

import csv
import json

import pytest

from pipeline.errors import UsageError
from pipeline.selection.cycle import read_cycle
from pipeline.selection.output import table
from tests.support import gearcat

CONVEYOR = ("--input-rpm", 1800, "--output-rpm", 30, "--torque", 350)
HEADER = "seconds,input_rpm,torque_nm"


@pytest.fixture
def select(refreshed):
    return lambda *arguments, **named: gearcat("select", *arguments, cwd=refreshed, **named)


def test_json_and_the_imports_it_needs(select):
    arguments = (*CONVEYOR, "--hours", 24, "--series", "S", "--format", "json")
    result = select(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"})
    best = json.loads(result.stdout)[0]
    assert (best["series"], best["size"], best["ratio"]) == ("S", "120", 60)
    assert best["design_torque_nm"] == 437.5
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "duckdb" in imported
    assert not imported & {"pandas", "numpy", "pyarrow", "dagster", "pandera", "pint"}


def test_table(select):
    lines = select(*CONVEYOR, "--series", "S").stdout.splitlines()
    assert lines[0].split()[:3] == ["series", "size", "ratio"]
    assert lines[1].split() == ["S", "120", "60", "30", "350", "478", "+36.6%", "torque"]
    assert lines[2].startswith("  <form>120-60 <shafts>, ")


def test_the_table_fits_80_columns_and_says_what_was_not_checked(select):
    duty = ("--input-rpm", 2000, "--ratio", 50, "--torque", 20, "--radial-n", 300, "--life-h", 9000)
    lines = select(*duty, "--service-factor", 0.9, "--order-by", "mass").stdout.splitlines()
    assert max(map(len, lines)) <= 80
    notes = " ".join(lines[lines.index("") :])
    assert "NOT CHECKED: moment: give load_distance_mm" in notes
    assert "service factor under 1" in notes
    assert sum("could not be checked" in line for line in lines) == 1


def test_long_and_wide_text_is_wrapped_and_none_of_it_lost():
    row = {"series": "型" * 50, "margin": -0.25, "reason": "far too heavy " * 9}
    lines = table([row], list(row)).splitlines()
    assert max(len(line) + line.count("型") for line in lines) <= 80
    assert ("".join(lines).count("型"), "".join(lines).count("heavy")) == (50, 9)
    assert "-25.0%" in lines[1]


def test_a_cycle_file_and_csv(select, tmp_path):
    file = tmp_path / "cycle.csv"
    file.write_text(f"{HEADER}\n0.2,1500,800\n5,3000,300\n0.2,1500,600\n4,0,0\n")
    result = select("--cycle", file, "--ratio", 16, "--format", "csv")
    best = next(csv.DictReader(result.stdout.splitlines()))
    assert best["reducer_id"] == "sumitomo-ib-p2/IB-P2/P240/16"
    assert float(best["design_torque_nm"]) == pytest.approx(349.3, rel=0.005)


def test_nothing_passes(select):
    result = select(*CONVEYOR[:4], "--torque", 12000, "--format", "json")
    assert (result.returncode, json.loads(result.stdout)) == (0, [])
    assert "torque: 12000 is over 11800 N·m" in result.stderr.splitlines()[2]


def test_no_ratio_is_near(select):
    result = select("--input-rpm", 1800, "--output-rpm", 1, "--torque", 100)
    assert (result.returncode, result.stdout) == (0, "")
    assert "--ratio-tolerance" in result.stderr
    assert " 160 " in result.stderr


def test_explain(select):
    output = select(*CONVEYOR[:4], "--torque", 500, "--explain", "S/120/60").stdout
    assert ["torque", "fail", "500", "478"] in [line.split()[:4] for line in output.splitlines()]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--input-rpm", 0, *CONVEYOR[2:]), "--input-rpm must be a finite number above 0, not 0"),
        ((*CONVEYOR[:4], "--torque", "nan"), "--torque must be"),
        ((*CONVEYOR, "--shock", "violent"), "--shock must be one of"),
        ((*CONVEYOR, "--series", "O'Neil"), "there is no series 'O'Neil'"),
        ((*CONVEYOR, "--order-by", "price"), "--order-by must be one of size, mass"),
        (CONVEYOR[:4], "--torque, --input-kw or --cycle"),
        ((*CONVEYOR, "--ratio", 60), "one of --output-rpm and --ratio"),
        ((*CONVEYOR[:2], "--ratio", 0, "--torque", 5), "--ratio must be"),
    ],
)
def test_nonsense_exits_2(select, arguments, message):
    result = select(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize("content", [None, b"not a database"])
def test_no_usable_warehouse(tmp_path, content):
    (tmp_path / "raw").mkdir()
    if content:
        (tmp_path / "warehouse").mkdir()
        (tmp_path / "warehouse" / "gearcat.duckdb").write_bytes(content)
    result = gearcat("select", *CONVEYOR, "--workspace", tmp_path)
    assert result.returncode == 1
    assert "gearcat refresh" in result.stderr


def test_a_cycle_as_a_spreadsheet_saves_it(tmp_path):
    file = tmp_path / "cycle.csv"
    file.write_bytes(b"\xef\xbb\xbfTorque_Nm; seconds;input_rpm;radial_n\r\n5;1;900;\r\n;;;\r\n")
    assert read_cycle(file) == [{"torque_nm": 5, "seconds": 1, "input_rpm": 900}]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "No such file"),
        ("", "no segments"),
        ("\xff\xfe", "not a CSV file in UTF-8"),
        ("time,rpm,torque\n1,2,3", "line 1: the header is"),
        (f"{HEADER}\n\n1,2", "line 3: 2 fields"),
        (f"{HEADER}\n1,2,3\n1,fast,3", "line 3: input_rpm is 'fast'"),
        (f"{HEADER}\n1,2,inf", "line 2: torque_nm is 'inf'"),
        (f"{HEADER}\n0,2,3", "line 2: seconds must be above 0"),
    ],
)
def test_a_bad_cycle_file_is_named_with_its_line(tmp_path, content, message):
    file = tmp_path / "cycle.csv"
    if content is not None:
        file.write_text(content, "latin-1")
    with pytest.raises(UsageError, match=f"cycle.csv.*{message}"):
        read_cycle(file)


def test_the_table_names_the_catalog_when_a_series_is_in_two():
    found = [{"catalog_id": "a", "series": "型\x1b"}, {"catalog_id": "b", "series": "型\x1b"}]
    assert table(found, ["series"]).splitlines()[1:] == ["a        型", "b        型"]
