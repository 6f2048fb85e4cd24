"""One description of a sheet, written as a workbook of each format."""

import io
import zipfile
from dataclasses import dataclass, field
from html import escape

import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from tests.read.documents import with_part, workbook


@dataclass
class Styled:
    """A value with an Excel format, and that format as the body of an OpenDocument data style."""

    value: object
    code: str = "General"
    data_style: str = ""
    struck: bool = False
    white: bool = False
    filled: bool = False


@dataclass
class Mended:
    """A text of a struck part and a plain one."""

    old: str
    new: str


@dataclass
class Dummy:
    """A formula as a program writes it that cannot work it out."""

    formula: str


@dataclass
class Plan:
    """Rows, and what is done to them. A merge is (top, left, bottom, right), counted from 1."""

    rows: list
    hidden_rows: list = field(default_factory=list)
    hidden_columns: list = field(default_factory=list)
    merges: list = field(default_factory=list)
    hidden_sheet: list = field(default_factory=list)

    def cells(self):
        for line, row in enumerate(self.rows, start=1):
            for col, value in enumerate(row, start=1):
                if value != "":
                    yield line, col, value if isinstance(value, Styled) else Styled(value)


def xlsx(plan):
    def change(sheet):
        for line, col, each in plan.cells():
            value, cell = each.value, sheet.cell(line, col)
            if isinstance(value, Mended):
                value = CellRichText(TextBlock(InlineFont(strike=True), value.old), value.new)
            cell.value = f"={value.formula}" if isinstance(value, Dummy) else value
            cell.number_format = each.code
            cell.font = Font(strike=each.struck, color="FFFFFF" if each.white else None)
            cell.fill = PatternFill("solid", "000080") if each.filled else PatternFill()
        for line in plan.hidden_rows:
            sheet.row_dimensions[line].hidden = True
        for col in plan.hidden_columns:
            sheet.column_dimensions[get_column_letter(col)].hidden = True
        for merge in plan.merges:
            sheet.merge_cells(None, *merge)
        if plan.hidden_sheet:
            other = sheet.parent.create_sheet("Old")
            other.sheet_state = "veryHidden"
            other.append(plan.hidden_sheet)

    return with_part(workbook([], change), lambda xml: xml.replace(b"</f>", b"</f><v>0</v>"))


def xls(plan):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1", cell_overwrite_ok=True)
    for top, left, bottom, right in plan.merges:
        sheet.merge(top - 1, bottom - 1, left - 1, right - 1)
    for line, col, each in plan.cells():
        look = f"font: struck_out {each.struck}, colour {'white' if each.white else 'black'};"
        look += "pattern: pattern solid, fore_colour blue" * each.filled
        style, value = xlwt.easyxf(look, each.code), each.value
        if isinstance(value, Mended):
            fonts = xlwt.easyfont("struck_out true"), xlwt.easyfont("")
            sheet.write_rich_text(line - 1, col - 1, [(value.old, fonts[0]), (value.new, fonts[1])])
        else:
            value = xlwt.Formula(value.formula) if isinstance(value, Dummy) else value
            sheet.write(line - 1, col - 1, value, style)
    for line in plan.hidden_rows:
        sheet.row(line - 1).hidden = True
    for col in plan.hidden_columns:
        sheet.col(col - 1).hidden = True
    if plan.hidden_sheet:
        other = book.add_sheet("Old")
        other.visibility = 1
        for col, value in enumerate(plan.hidden_sheet):
            other.write(0, col, value)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def ods(plan):
    spans = {(top, left): (b - top + 1, r - left + 1) for top, left, b, r in plan.merges}
    cells, styles = {}, []
    for line, col, each in plan.cells():
        name = f"c{line}-{col}"
        height, width = spans.get((line, col), (1, 1))
        styles.append(_ods_style(name, each))
        cells[line, col] = (
            f'<table:table-cell table:style-name="{name}" table:number-rows-spanned="{height}" '
            f'table:number-columns-spanned="{width}" {_ods_value(each.value)}</table:table-cell>'
        )
    cols = range(1, max(map(len, plan.rows)) + 1)
    hidden = ' table:visibility="collapse"'
    body = "".join(f"<table:table-column{hidden * (c in plan.hidden_columns)}/>" for c in cols)
    for line in range(1, len(plan.rows) + 1):
        row = "".join(cells.get((line, col), "<table:table-cell/>") for col in cols)
        body += f"<table:table-row{hidden * (line in plan.hidden_rows)}>{row}</table:table-row>"
    other = "".join(
        f"<table:table-cell {_ods_value(v)}</table:table-cell>" for v in plan.hidden_sheet
    )
    if other:
        body += '</table:table><table:table table:name="Old" table:style-name="hidden">'
        body += f"<table:table-row>{other}</table:table-row>"
    return ods_of(body, "".join(styles))


def _ods_style(name, each):
    text = (
        'style:text-line-through-style="solid" ' * each.struck + 'fo:color="#ffffff"' * each.white
    )
    fill = '<style:table-cell-properties fo:background-color="#000080"/>' * each.filled
    data = f'<number:number-style style:name="n{name}">{each.data_style}</number:number-style>'
    return data * (each.code != "General") + (
        f'<style:style style:name="{name}" style:family="table-cell" '
        f'style:data-style-name="n{name}">{fill}<style:text-properties {text}/></style:style>'
    )


def _ods_value(value):
    if isinstance(value, Mended):
        old = f'<text:span text:style-name="struck">{value.old}</text:span>'
        return f'office:value-type="string"><text:p>{old}{value.new}</text:p>'
    if isinstance(value, Dummy):
        return f'table:formula="of:={value.formula}" office:value-type="float" office:value="0">'
    if isinstance(value, str):
        return f'office:value-type="string"><text:p>{escape(value)}</text:p>'
    return f'office:value-type="float" office:value="{value}"><text:p>###</text:p>'


def ods_of(body, styles=""):
    """A spreadsheet whose one table has this markup."""
    spaces = {name: name for name in ("office", "table", "text", "style")}
    spaces |= {"number": "datastyle", "fo": "xsl-fo-compatible"}
    names = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in spaces.items()
    )
    content = (
        f"<office:document-content {names}><office:automatic-styles>{styles}"
        '<style:style style:name="struck" style:family="text">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style>'
        '<style:style style:name="hidden" style:family="table">'
        '<style:table-properties table:display="false"/></style:style>'
        "</office:automatic-styles><office:body><office:spreadsheet>"
        '<table:table table:name="Sheet1">'
        f"{body}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as packed:
        packed.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        packed.writestr("content.xml", content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


WRITERS = {"xlsx": xlsx, "xls": xls, "ods": ods}
