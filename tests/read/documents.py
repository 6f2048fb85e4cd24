"""Small documents for the readers' tests, and plain views of what was read."""

import io
import zipfile

import openpyxl

from pipeline.errors import CatalogError
from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import Profile
from pipeline.read import read_bytes

HEADER = ["Size", "Ratio", "Rated torque [N·m]", "Mass [kg]"]
BODY = [["R50", "10", "12.5", "1.2"], ["R50", "20", "1400", "1.3"], ["R63", "10", "2400.25", "2.5"]]
ROWS = [HEADER, *BODY]
TORQUES = {("R50", 10): 12.5, ("R50", 20): 1400, ("R63", 10): 2400.25}


def read(text, extension):
    return read_bytes(text.encode(), extension)


def joined(rows, separator=","):
    return "".join(separator.join(row) + "\n" for row in rows)


def grid(table):
    """The table's non-empty rows, with "" where there is no cell."""
    width = max(cell.col for cell in table.cells)
    texts = {(cell.line, cell.col): cell.printed for cell in table.cells}
    lines = sorted({cell.line for cell in table.cells})
    return [[texts.get((line, col), "") for col in range(1, width + 1)] for line in lines]


def grids(document):
    return [grid(table) for table in document.tables]


def above(table):
    return [line.text for line in table.above]


def torques(document):
    facts = interpret("test", document, Profile()).facts
    rated = [f for f in facts if f.quantity == "rated_torque_nm" and f.value is not None]
    return {(fact.size, fact.ratio): fact.value for fact in rated}


def workbook(rows, change=None):
    """The bytes of a workbook with these rows; `change` may work on its sheet first."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None if value == "" else value for value in row])
    if change:
        change(book.active)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_part(data, change, name="xl/worksheets/sheet1.xml"):
    """A workbook with the bytes of one of its parts changed."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for each in old.namelist():
            content = change(old.read(each)) if each == name else old.read(each)
            new.writestr(each, content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def html(rows):
    cells = ("".join(f"<td>{text}</td>" for text in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"


def write_files(folder, contents):
    """Write texts or bytes, each under its path within the folder."""
    for name, content in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


def assert_sound_or_refused(data, extension):
    try:
        document = read_bytes(data, extension)
    except CatalogError as error:
        assert str(error)
        return
    assert document.tables
    for table in document.tables:
        assert len({(cell.line, cell.col) for cell in table.cells}) == len(table.cells) > 0
        for cell in table.cells:
            assert cell.printed == cell.printed.strip() != ""
            assert cell.printed.encode()
            assert min(cell.line, cell.col, cell.row_span, cell.col_span) >= 1
            assert table.first_line <= cell.line <= table.last_line - cell.row_span + 1
