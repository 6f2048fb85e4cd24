"""The published tables against the documents, read here by the plainest means."""

import hashlib
import json
import re
from collections import Counter

import pyarrow.parquet as pq
import pytest

from schemas import TABLES, dictionary
from tests.support import ROOT, catalog_text

WORM_SPEEDS = (1800, 1500, 1200, 900, 600, 300, 100)


def rows(db, query, *parameters):
    return db.execute(query, parameters).fetchall()


def fields(catalog_id, first, last):
    lines = catalog_text(catalog_id).split("\n")[first - 1 : last]
    cells = [line[1:].split("|") if line[:1] == "|" else line.split("\t") for line in lines]
    return [[cell.strip() for cell in row] for row in cells]


def nominal(text):
    return float(re.search(r"[\d.]+", text)[0])


def s_rows(spans):
    """The rows of sizes in order, each size known by its run of ratios from 10."""
    sizes = iter([50, 60, 70, 80, 100, 120, 135, 155, 175, 200, 225, 250, 300, 350, 400, 450, 500])
    for first, last in spans:
        for row in fields("makishinko-s", first, last):
            row = ["", *row] if row[-1] == "" else row
            if nominal(row[1]) == 10:
                size = str(next(sizes))
            yield size, nominal(row[1]), row[2:]


def printed_ratings():
    """Every rating of the three catalogs that rate by speed."""
    found = {}

    def put(key, speeds, cells, quantity, scale=1):
        for speed, cell in zip(speeds, cells, strict=False):
            if re.fullmatch(r"[\d.]+", cell):
                found[(*key, speed, quantity)] = float(cell) * scale

    for size, ratio, cells in s_rows([(705, 728), (753, 792), (810, 841), (863, 902)]):
        put(("S", size, ratio), WORM_SPEEDS, cells[0::2], "input_power_kw")
        put(("S", size, ratio), WORM_SPEEDS, cells[1::2], "output_torque_nm")
    for size, ratio, cells in s_rows([(922, 943), (953, 992), (1006, 1034), (1044, 1083)]):
        put(("S", size, ratio), WORM_SPEEDS, cells, "radial_load_n", 1000)
    for size, ratio, cells in s_rows([(1097, 1136), (1148, 1195), (1217, 1264)]):
        put(("S", size, ratio), WORM_SPEEDS, cells, "efficiency", 0.01)

    names = {"入力容量": "input_power_kw", "出力トルク": "output_torque_nm", "効率": "efficiency"}
    speeds = (1800, 1500, 1200, 1000, 900, 750, 500, 250, 100)
    for row in fields("makishinko-ma", 700, 1050) + fields("makishinko-ma", 2490, 2520):
        if heading := re.fullmatch(r"## MA\D*(\d+)", row[0]):
            size = heading[1]
        elif len(row) > 10 and (name := names.get(row[1].split(" ")[0])):
            ratio = nominal(row[0]) if row[0] else ratio
            put(("MA", size, ratio), speeds, row[-9:], name, 0.01 if name == "efficiency" else 1)

    ratios = (4, 5, 7, 10, 16, 20, 25, 28, 35, 40, 50, 70, 100)
    keys = [("IB-P2", size, ratio) for size in ("P240", "P250") for ratio in ratios]
    for first, start, speeds, pair in [
        (500, 2, (6000, 5000, 4000, 3000, 2500), ("output_torque_nm", "input_power_kw")),
        (565, 0, (2000, 1500, 1000), ("output_torque_nm", "input_power_kw")),
        (600, 2, (6000, 5000, 4000, 3000), ("radial_load_n", "thrust_load_n")),
        (639, 0, (2500, 2000, 1500, 1000), ("radial_load_n", "thrust_load_n")),
    ]:
        for key, row in zip(keys, fields("sumitomo-ib-p2", first, first + 25), strict=True):
            row = ["", *row] if start and row[0] == "100" else row
            put(key, speeds, row[start::2], pair[0])
            put(key, speeds, row[start + 1 :: 2], pair[1])
    return found


def test_every_reducer_and_rating_point_is_there(db):
    assert dict(rows(db, "SELECT series, count(*) FROM reducers GROUP BY ALL")) == {
        **{"S": 136, "MA": 80, "IB-P2": 26, "JFR": 14, "SFP": 17, "BR": 22},
        **{"WP-A": 20, "WP-B2": 22, "WP-D": 19},
    }
    points = dict(rows(db, "SELECT series, count(*) FROM ratings GROUP BY ALL"))
    assert points == {"S": 914, "MA": 720, "IB-P2": 176}


def test_each_rating_is_the_printed_one_or_withheld_with_an_error_at_its_cell(db):
    printed = printed_ratings()
    columns = "output_torque_nm, input_power_kw, efficiency, radial_load_n, thrust_load_n"
    stacked = f"UNPIVOT ratings ON {columns} INTO NAME q VALUE v"
    query = f"SELECT series, size, ratio, input_rpm, q, v FROM ({stacked})"
    published = {row[:5]: row[5] for row in rows(db, query)}
    assert published == pytest.approx({key: printed[key] for key in published})
    flagged = rows(
        db,
        """SELECT series, size, ratio, input_rpm, quantity FROM facts JOIN findings
        USING (table_id, line, col) WHERE severity = 'error' AND status = 'withheld'""",
    )
    assert set(printed) - set(published) <= set(flagged)
    assert len(published) > 0.99 * len(printed)


def test_reducer_figures(db):
    query = """SELECT actual_ratio, rated_torque_nm, rated_input_rpm, peak_torque_nm,
        emergency_torque_nm, avg_input_rpm, max_input_rpm FROM reducers
        WHERE series = ? AND size = ? AND ratio = ?"""
    assert rows(db, query, "WP-B2", "42", 120) == [(120, 31, 2000, 70, 112, 3000, 7300)]
    assert rows(db, query, "BR", "100", 40) == [(40, 24.5, None, 41.2, 83.4, 2300, 3000)]
    assert rows(db, query, "SFP", "100", 30) == [(30, 56, None, 95.2, None, 2000, 4000)]
    assert rows(db, query, "IB-P2", "P250", 10) == [(10, None, None, 2000, 3150, 2000, 4000)]
    assert rows(db, query, "S", "400", 60) == [(57, None, None, None, None, None, None)]


def test_the_figures_that_people_compare(db):
    query = """SELECT backlash_arcmin, inertia_kgm2, mass_kg, mass_variant
        FROM reducers WHERE reducer_id = ?"""
    ((backlash, *rest),) = rows(db, query, "makishinko-s/S/50/10")
    assert backlash == pytest.approx(0.32 * 60, abs=0.3)
    assert rest == [0.23e-4, 7.0, "B"]
    assert rows(db, query, "nidec-flexwave/WP-D/35/50") == [(27 / 60, 0.0226e-4, 0.062, "WPC-CD")]


def test_a_cell_that_names_two_sizes_is_two_fits(db):
    query = """SELECT size, check_peak_torque, code, motor_kw, motor_rpm FROM motor_fits
        WHERE motor_model = 'βis12/2000' AND ratio = 70 ORDER BY size"""
    assert rows(db, query) == [("P240", True, "DA", 1.4, 2000), ("P250", False, "DA", 1.4, 2000)]


def test_a_motors_series_comes_from_the_caption_or_the_row(db):
    query = "SELECT DISTINCT motor_series FROM motor_fits WHERE motor_model = ?"
    assert rows(db, query, "βis12/2000") == [("βis",)]
    assert rows(db, query, "SGM7A-15A") == [("Σ-7 SGM7A",)]
    assert rows(db, query, "MSMD 04") == [("A5 MSMD",)]


def test_eight_motor_makers_in_one_spelling_each(db):
    assert {maker for (maker,) in rows(db, "SELECT DISTINCT motor_maker FROM motor_fits")} == {
        *("Fanuc", "Mitsubishi Electric", "Yaskawa", "Sanyo Denki"),
        *("Panasonic", "Fuji Electric", "Keyence", "Omron"),
    }


def test_a_dimension_has_its_letter_group_and_fit_and_a_thread_stays_text(db):
    query = """SELECT part, fit, value, text FROM dimensions
        WHERE size = ? AND variant = ? AND symbol = ?"""
    assert rows(db, query, "350", "B", "S") == [("output shaft", "m6", 115, None)]
    assert rows(db, query, "50", "AOBP", "W") == [("output shaft", "Js9", 6, None)]
    assert rows(db, query, "50", "MAB", "J") == [(None, None, None, "M8")]


def test_a_range_is_a_minimum_and_a_maximum(db):
    query = """SELECT min_value, max_value FROM factors
        WHERE catalog_id = 'kamo-ball' AND quantity = 'service_factor' AND condition = 'heavy'"""
    assert rows(db, query) == [(1.5, 3.0)]


def test_every_fact_leads_back_to_its_cell(db):
    query = "SELECT count(*) FROM facts ANTI JOIN cells USING (table_id, line, col, printed)"
    assert rows(db, query) == [(0,)]
    for catalog_id, line, col, printed in rows(
        db, "SELECT catalog_id, line, col, printed FROM cells USING SAMPLE 150 ROWS (reservoir, 1)"
    ):
        text = catalog_text(catalog_id).split("\n")[line - 1]
        assert (text[1:].split("|") if text[0] == "|" else text.split("\t"))[
            col - 1
        ].strip() == printed


def test_coverage(db):
    for unmapped, share in rows(db, "SELECT unmapped_tables, fact_share FROM coverage"):
        assert unmapped == 0
        assert share >= 0.9
    query = """SELECT count(*) FROM cells ANTI JOIN findings USING (table_id, line)
        WHERE role = 'unassigned' AND is_numeric"""
    assert rows(db, query) == [(0,)]


def test_tables_have_keys_and_comments(db):
    keyed = rows(
        db, "SELECT table_name FROM duckdb_constraints() WHERE constraint_type = 'PRIMARY KEY'"
    )
    assert {name for (name,) in keyed} >= {"reducers", "ratings", "catalogs"}
    bare = Counter(
        name
        for (name,) in rows(db, "SELECT table_name FROM duckdb_columns() WHERE comment IS NULL")
    )
    assert not set(bare) & set(TABLES)


def test_the_data_package_describes_the_parquet_files(refreshed):
    folder = refreshed / "warehouse" / "parquet"
    resources = json.loads((folder / "datapackage.json").read_text("utf-8"))["resources"]
    assert {resource["name"] for resource in resources if "view" not in resource} == set(TABLES)
    for resource in resources:
        path = folder / resource["path"]
        table = pq.read_table(path)
        assert resource["hash"] == "sha256:" + hashlib.sha256(path.read_bytes()).hexdigest()
        assert resource["rows"] == table.num_rows
        assert [field["name"] for field in resource["schema"]["fields"]] == table.column_names


def test_the_data_dictionary_is_current():
    assert (ROOT / "docs" / "data-dictionary.md").read_text("utf-8") == dictionary.render()
