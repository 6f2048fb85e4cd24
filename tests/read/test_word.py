import io

import docx
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from pipeline.errors import CatalogError
from pipeline.read import read_bytes
from tests.read.documents import ROWS, TORQUES, above, grids, torques, with_part


def written(change, rows=ROWS):
    document = docx.Document()
    document.add_heading("R series", 1)
    table = document.add_table(len(rows), len(rows[0]))
    for line, row in enumerate(rows):
        for col, text in enumerate(row):
            table.cell(line, col).text = text
    change(document, table)
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


def read(change, rows=ROWS):
    return read_bytes(written(change, rows), "docx")


def run(text, font=""):
    return f"<w:r><w:rPr>{font}</w:rPr><w:t>{text}</w:t></w:r>"


def test_a_table_with_merged_cells_and_the_text_around_it():
    def change(document, table):
        table.cell(2, 0).text = ""
        table.cell(1, 0).merge(table.cell(2, 0))
        document.add_paragraph("At 20 °C & <dry>")
        document.sections[0].header.paragraphs[0].text = "Acme"

    document = read(change)
    (table,) = document.tables
    assert above(table) == ["Acme", "# R series"]
    assert [line.text for line in table.below] == ["At 20 °C & <dry>"]
    assert [(c.line, c.row_span) for c in table.cells if c.printed == "R50"] == [(2, 2)]
    assert torques(document) == TORQUES


def test_a_spanning_header_and_a_row_that_starts_late():
    def change(_, table):
        table.cell(0, 1).merge(table.cell(0, 2))
        row = table.rows[1]._tr
        row.remove(row.tc_lst[0])
        row.get_or_add_trPr().append(parse_xml(f'<w:gridBefore {nsdecls("w")} w:val="1"/>'))

    (table,) = read(change, [["a", "b", ""], ["", "c", "d"], ["1", "2", "3"]]).tables
    spans = {cell.printed: (cell.col, cell.col_span) for cell in table.cells}
    assert (spans["b"], spans["c"], spans["d"]) == ((2, 2), (2, 1), (3, 1))


@pytest.mark.parametrize(
    ("markup", "shown"),
    [
        (run("3") + run("27", "<w:b/>"), "327"),
        (run("288", "<w:vanish/>") + run("327"), "327"),
        (run("288", "<w:strike/>") + run("327"), "327"),
        (run("288", '<w:rStyle w:val="Gone"/>') + run("327", '<w:strike w:val="0"/>'), "327"),
        (run("288", '<w:color w:val="FFFFFF"/>') + run("327"), "327"),
        (f"<w:del><w:r><w:delText>288</w:delText></w:r></w:del><w:ins>{run('327')}</w:ins>", "327"),
        (f"<w:sdt><w:sdtContent>{run('327')}</w:sdtContent></w:sdt>", "327"),
        (run("327") + run("2", '<w:vertAlign w:val="superscript"/>'), "327<sup>2</sup>"),
        (run("327") + '<w:r><w:footnoteReference w:id="2"/></w:r>', "327<sup>2)</sup>"),
        ('<w:r><w:sym w:font="Symbol" w:char="F068"/></w:r>', "η"),
        (run("m", '<w:rFonts w:ascii="Symbol"/>') + run("m"), "μm"),
        (f"<m:f><m:num>{run('1')}</m:num><m:den>{run('10')}</m:den></m:f>", "1/10"),
    ],
)
def test_a_cell_holds_what_a_person_sees(markup, shown):
    def change(document, table):
        document.styles.add_style("Gone", WD_STYLE_TYPE.CHARACTER).font.hidden = True
        table.cell(1, 1)._tc.p_lst[0].extend(parse_xml(f"<w:p {nsdecls('w', 'm')}>{markup}</w:p>"))

    assert grids(read(change, [["a", "b"], ["1", ""]]))[0][1] == ["1", shown]


def test_deleted_and_hidden_rows_are_left_out():
    def change(_, table):
        table.rows[1]._tr.get_or_add_trPr().append(parse_xml(f"<w:del {nsdecls('w')}/>"))
        for cell in table.rows[2].cells:
            cell.paragraphs[0].runs[0].font.hidden = True

    assert grids(read(change)) == [[ROWS[0], ROWS[3]]]


@pytest.mark.parametrize(
    "change", [lambda xml: xml[:-40], lambda xml: b'<!DOCTYPE x [<!ENTITY a "b">]><x>&a;</x>']
)
def test_a_damaged_document_is_refused(change):
    with pytest.raises(CatalogError, match="damaged"):
        read_bytes(with_part(written(lambda *_: None), change, "word/document.xml"), "docx")
