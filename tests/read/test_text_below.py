import pytest

from pipeline.read import read_bytes
from tests.read.documents import ROWS, above, joined, read, workbook

NOTE = "Torques are in kgf·m."


def below(table):
    return [line.text for line in table.below]


@pytest.mark.parametrize(
    ("extension", "table"),
    [
        ("csv", joined(ROWS)),
        ("txt", joined(ROWS, "\t")),
        ("md", joined((["", *row] for row in ROWS), "|")),
    ],
)
@pytest.mark.parametrize("gap", ["", "\n"])
def test_only_the_last_table_of_a_text_has_text_below(extension, table, gap):
    first, last = read(f"{table}\nBetween\n{table}{gap}{NOTE}\n", extension).tables
    assert (below(first), above(last), below(last)) == ([], ["Between"], [NOTE])
    assert last.below[0].number == 11 + len(gap)


def test_a_note_stays_on_its_sheet():
    def change(sheet):
        sheet.title = "R50"
        other = sheet.parent.create_sheet("Sheet2")
        for row in ROWS:
            other.append(row)

    first, second = read_bytes(workbook([*ROWS, [], [NOTE]], change), "xlsx").tables
    assert (first.sheet, below(first)) == ("R50", [NOTE])
    assert (second.sheet, above(second), below(second)) == ("Sheet2", [], [])
