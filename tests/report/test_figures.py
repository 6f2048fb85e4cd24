"""Tables, charts, arithmetic and CSV, without a workspace."""

import csv
import io
import re
import subprocess
import sys

import duckdb
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.report.arithmetic import worked
from pipeline.report.findings_csv import write_csv
from pipeline.report.grids import grids
from pipeline.report.plots.charts import Axis, Line, Mark, draw
from pipeline.report.published import Figure
from pipeline.report.words import natural, number
from tests.support import ROOT


def laid_out(cells, marked=()):
    """The grid of cells given as (line, col, row span, column span)."""
    values = ", ".join(map(str, cells))
    with duckdb.connect() as db:
        db.execute(
            "CREATE TABLE cells AS SELECT *, 't' AS table_id, 'c' AS catalog_id, "
            "line || ':' || col AS printed, line > 1 AS is_numeric, "
            "if(line > 1, 'value', 'label') AS role "
            f"FROM (VALUES {values}) AS v(line, col, row_span, col_span)"
        )
        return grids(db, None, {"t": set(marked)})["t"]


def as_a_browser_places(grid):
    """The text at each line and column, by HTML's rules for spans."""
    placed = {}
    for rows in (grid.head, grid.body):
        for at, row in enumerate(rows):
            free = (col for col in grid.columns if (row.line, col) not in placed)
            for slot in row.slots:
                left = grid.columns.index(next(free))
                assert at + slot.rows <= len(rows)
                assert not any(below.skipped for below in rows[at + 1 : at + slot.rows])
                for below in rows[at : at + slot.rows]:
                    for col in grid.columns[left : left + slot.cols]:
                        assert (below.line, col) not in placed
                        placed[below.line, col] = slot.printed
            assert next(free, None) is None
    return placed


@given(
    st.dictionaries(
        st.tuples(st.integers(1, 6), st.integers(1, 5)),
        st.tuples(st.integers(1, 3), st.integers(1, 3)),
        min_size=1,
    )
)
def test_every_cell_stands_in_its_own_row_and_column_whatever_the_spans(spans):
    placed = as_a_browser_places(laid_out([(*at, *span) for at, span in spans.items()]))
    for line, col in spans:
        assert placed[line, col] == f"{line}:{col}"


def test_a_long_table_keeps_its_header_and_the_label_that_spans_the_marked_row():
    cells = [(1, 1, 1, 1), (2, 1, 499, 1), *((line, 9000, 1, 1) for line in range(1, 501))]
    grid = laid_out(cells, marked=[(300, 9000)])
    placed = as_a_browser_places(grid)
    assert [row.line for row in grid.head] == [1]
    assert (placed[300, 1], placed[300, 9000], grid.columns) == ("2:1", "300:9000", [1, 9000])
    assert len(grid.body) < 40
    assert 1 + sum(1 + row.skipped for row in grid.body) + grid.skipped == 500


@given(st.lists(st.none() | st.floats(), min_size=1, max_size=6), st.floats())
def test_a_chart_stays_in_its_frame_whatever_the_values(values, suspect):
    axis = Axis("x", {float(x): str(x) for x in range(len(values))})
    chart = draw(
        [Line("a", list(enumerate(values)))], [Mark("suspect", 0, suspect, "")], axis, 320, 170
    )
    if chart is None:
        assert not all(abs(value) < 1e100 for value in [suspect, *filter(None, values)])
        return
    heights = [float(y) for path, *_ in chart.lines for y in re.findall(r" ([^ML]+)", path)]
    assert all(0 <= y <= 170 for y in [*heights, chart.marks[0].y])
    assert 2 <= len(chart.y_ticks) <= 9


def test_a_point_lies_at_the_tick_of_its_value_and_a_gap_breaks_the_line():
    points = [(1.0, 10.0), (2.0, 20.0), (3.0, None), (4.0, 40.0)]
    chart = draw([Line("", points)], [], Axis("x", {x: f"{x:g}" for x, _ in points}), 320, 170)
    x, y = ({label: f"{at:g}" for at, label in ticks} for ticks in (chart.x_ticks, chart.y_ticks))
    assert chart.lines[0][0] == f"M{x['1']} {y['10']}L{x['2']} {y['20']}M{x['4']} {y['40']}"
    assert float(y["40"]) < float(y["10"])


def figure(quantity, value, input_rpm=955.0):
    blank = Figure._make([None] * len(Figure._fields))
    return blank._replace(quantity=quantity, value=value, ratio=10.0, input_rpm=input_rpm)


def test_the_equation_is_solved_for_the_suspect():
    # 95.5 rpm at the output and 400 N·m are 4 kW.
    power, torque = figure("input_power_kw", 8.0), figure("output_torque_nm", 400.0)
    efficiency = figure("efficiency", 0.8)
    assert worked(power, [torque, efficiency], 10.0)[0].endswith("(9550 × 10 × 0.8) = 5 kW")
    assert worked(torque, [power, efficiency], None)[0].endswith("= 640 N·m")
    assert worked(efficiency, [power, torque], None)[0].endswith("= 0.5")
    assert [line[-5:] for line in worked(power, [torque], 12.5)] == ["= 0.5", "= 0.4"]
    assert worked(power, [figure("output_torque_nm", 400.0, input_rpm=500.0)], None) == []


def test_numbers_and_sizes_read_naturally():
    shown = [number(value) for value in (0.1 + 0.2, 1.8e-6, 2.5e6, 0)]
    assert shown == ["0.3", "0.0000018", "2500000", "0"]
    assert sorted(["P110", "100", "P90", "80"], key=natural) == ["P90", "P110", "80", "100"]


@pytest.mark.parametrize("start", ["=", "+", "-", "@", "＝", " =", "\t", "\r", "\n="])
def test_no_text_starts_a_formula(start):
    out = io.StringIO()
    write_csv(out, ["text", "number"], [[f"{start}A1", -1.5], ["a\r=A1", None]])
    rows = list(csv.reader(io.StringIO(out.getvalue(), newline="")))
    assert rows == [["text", "number"], [f"'{start}A1", "-1.5"], ["a\r=A1", ""]]


def test_writing_csv_imports_nothing_heavy():
    code = "import sys, pipeline.report.findings_csv; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "csv" in loaded
    assert not {"duckdb", "jinja2", "pandas", "pydantic"} & set(loaded)
