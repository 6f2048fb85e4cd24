"""What is doubted when the model misreads. The misreadings are put into its real output."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageFilter

from pipeline.read import read_document
from pipeline.read.document import Cell
from pipeline.read.ocr.points import repointed
from pipeline.read.pdf.shapes import Rule
from tests.read.ocr.pictures import needs_ocr, picture_of, saved
from tests.read.pdf.drawn import table, text

pytestmark = needs_ocr

ROWS = [["Size", "Nm"], ["50", "41.5"], ["63", "388"], ["80", "96"]]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("drawn")
    page = picture_of(folder, text("Input 1700 rpm"), table(ROWS), size=(110, 120))
    return saved(page, folder / "a.png")


def doubted(path, monkeypatch, true, change, both):
    """The doubted cells, if the second reading of a text is changed, or `both` are."""
    from pipeline.read.ocr.text import readings, strips

    def misreading(ink, runs, view, turn=0):
        lines = strips.read_runs(ink, runs, view, turn)
        is_hit = both or view is strips.SECOND
        return [change(x) if is_hit and true in "".join(c.text for c in x) else x for x in lines]

    monkeypatch.setattr(readings, "read_runs", misreading)
    (found,) = read_document(path).tables
    return [{cell.printed, *cell.other_readings} for cell in found.cells if cell.doubt]


def swapped(old, new):
    return lambda line: [replace(c, text=new) if c.text == old else c for c in line]


def test_readings_that_differ_are_doubted(path, monkeypatch):
    assert doubted(path, monkeypatch, "96", swapped("6", "5"), both=False) == [{"96", "95"}]


def test_a_point_and_a_comma_do_not_differ(path, monkeypatch):
    assert doubted(path, monkeypatch, "41.5", swapped(".", ","), both=False) == []


def test_the_ink_shows_a_point_that_both_readings_lost(path, monkeypatch):
    def lose(line):
        return [each for each in line if each.text != "."]

    assert doubted(path, monkeypatch, "41.5", lose, both=True) == [{"415", "41.5"}]


def test_the_ink_shows_a_digit_that_both_readings_lost(path, monkeypatch):
    assert doubted(path, monkeypatch, "388", lambda line: line[:2], both=True) == [{"38"}]


def test_a_faded_last_digit_leaves_no_shorter_number(path, tmp_path):
    (found,) = read_document(path).tables
    left, top, right, bottom = next(cell.box for cell in found.cells if cell.printed == "388")
    x, y = round((left + right) / 2), round((top + bottom) / 2)
    page, last = Image.open(path), (x + 5, y - 12, x + 21, y + 12)
    page.paste(page.crop(last).filter(ImageFilter.GaussianBlur(4)), last)
    (found,) = read_document(saved(page, tmp_path / "a.png")).tables
    assert [(cell.line, cell.col) for cell in found.cells if cell.doubt] == [(3, 2)]


def test_a_number_beside_a_lone_short_rule_may_have_lost_a_digit_to_it(path):
    from pipeline.read.ocr.cells import items_of
    from pipeline.read.ocr.sight import look_at

    sight = look_at(np.asarray(Image.open(path)))
    _, top, right, bottom = next(word.box for word in sight.words if word.text == "388")
    sight.drawing.down.append(Rule(right + 6, top - 4, bottom + 4))
    cells = (cell for item in items_of(sight, 1) for cell in getattr(item, "cells", ()))
    assert [cell.printed for cell in cells if cell.doubt] == ["388"]


def test_readings_that_agree_but_unsurely_are_doubted(path, monkeypatch):
    def unsure(line):
        return [replace(line[0], chance=0.7, rival="8"), *line[1:]]

    assert doubted(path, monkeypatch, "388", unsure, both=True) == [{"388", "888"}]


def test_a_doubted_number_in_the_caption_doubts_the_tables_figures(path, monkeypatch):
    found = doubted(path, monkeypatch, "1700", swapped("7", "1"), both=False)
    assert found == [{figure} for row in ROWS[1:] for figure in row]


@pytest.mark.parametrize(
    ("column", "rivals"),
    [
        ("2.95 2.66 241 2.20", {"241": "2.41"}),
        ("310 350 38.8 420", {"38.8": "388"}),
        ("8.6 9.4 11 12", {}),
        ("0.24 75.6 4000 1.4", {}),
    ],
)
def test_a_number_that_fits_its_column_only_with_another_point_has_a_rival(column, rivals):
    cells = [Cell(line, 1, text) for line, text in enumerate(column.split(), start=1)]
    assert {cell.printed: rival for cell, rival in repointed(cells).items()} == rivals
