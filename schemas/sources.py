"""The documents, what was read from them, and what was found."""

from pandas import Int64Dtype

from schemas import fields
from schemas.base import Table, Text, column


class Catalogs(Table):
    """A document."""

    catalog_id: Text = column("The catalog: its folder in raw/.")
    maker: Text = column("The maker, from the profile; else the catalog's id.")
    document: Text = column("The document's file name; `.` for a catalog of several files.")
    sha256: Text = column(
        "The SHA-256 of the document, or of its files' names and digests.",
        str_matches="[0-9a-f]{64}",
    )

    class Config:
        name = "catalogs"
        unique = ("catalog_id",)


class SourceTables(Table):
    """A table found in a document."""

    table_id: Text = column("The table; derived from its caption and header.")
    catalog_id: Text = fields.catalog_id()
    page: Int64Dtype = fields.page()
    first_line: Int64Dtype = column("The line of its first row.", ge=1)
    caption: Text = column("The heading above it that says the most about it.", null=True)
    status: Text = column(
        "mapped; ignored (no product data); unmapped (some label is not understood).",
        isin=["mapped", "ignored", "unmapped"],
    )
    reason: Text = column("Why it is ignored or unmapped.", null=True)
    file: Text = fields.file()

    class Config:
        name = "source_tables"
        unique = ("table_id",)


class Cells(Table):
    """A non-empty cell, exactly as printed."""

    table_id: Text = fields.table_id()
    catalog_id: Text = fields.catalog_id()
    page: Int64Dtype = fields.page()
    line: Int64Dtype = fields.line()
    col: Int64Dtype = fields.col()
    row_span: Int64Dtype = column("The rows it covers, where the format states it; else 1.", ge=1)
    col_span: Int64Dtype = column(
        "The columns it covers, where the format states it; else 1.", ge=1
    )
    printed: Text = fields.printed()
    role: Text = column(
        "value (gave a fact); label (a heading or key); unassigned (under a finding); ignored.",
        isin=["value", "label", "unassigned", "ignored"],
    )
    is_numeric: bool = column("Whether it holds a number or a range.")
    box_left: float = column(
        "Its left edge on a PDF page; in pixels in a picture file.", unit="pt", null=True
    )
    box_top: float = column("Its top edge, from the top of the page.", unit="pt", null=True)
    box_right: float = column("Its right edge.", unit="pt", null=True)
    box_bottom: float = column("Its bottom edge.", unit="pt", null=True)
    file: Text = fields.file()
    confidence: float = fields.confidence()
    doubt: Text = column("Why a person may see something other than `printed`.", null=True)
    other_readings: Text = column("What else it may say, one reading a line.", null=True)

    class Config:
        name = "cells"
        unique = ("table_id", "line", "col")


class Facts(Table):
    """One value with its meaning and its cell. A merged cell gives several."""

    fact_id: Text = column("The fact; derived from its meaning.")
    catalog_id: Text = fields.catalog_id()
    series: Text = fields.series(null=True)
    size: Text = fields.size(null=True)
    ratio: float = fields.ratio(null=True)
    input_rpm: float = fields.input_rpm(null=True)
    variant: Text = fields.variant()
    quantity: Text = fields.quantity()
    value: float = column(
        "The value in `unit`, even if withheld. Null for a code or a mark.", null=True
    )
    unit: Text = fields.unit()
    status: Text = fields.status()
    table_id: Text = fields.table_id(null=True)
    page: Int64Dtype = fields.page()
    line: Int64Dtype = fields.line(null=True)
    col: Int64Dtype = fields.col(null=True)
    printed: Text = fields.printed(null=True)
    form: Text = fields.form()
    motor_kw: float = fields.motor_kw(null=True)
    frequency_hz: float = fields.frequency_hz()
    code: Text = fields.code()
    motor_maker: Text = fields.motor_maker()
    motor_series: Text = fields.motor_series()
    motor_model: Text = fields.motor_model()
    motor_rpm: float = fields.motor_rpm()
    part: Text = fields.part()
    symbol: Text = fields.symbol()
    fit: Text = fields.fit()
    condition: Text = fields.condition()
    bound: Text = column(
        "min or max, for an end of a range or a limit.", null=True, isin=["min", "max"]
    )
    text: Text = fields.text()
    mark: Text = fields.mark()
    printed_unit: Text = column("The unit of the printed number.", null=True)
    scale: float = column("The printed number times this is `value`.", gt=0)
    resolution: float = column("One unit in the last printed place, in `unit`.", null=True)
    printed_value: float = column(
        "The value as read, in `unit`. It differs from `value` only by a correction.", null=True
    )
    correction_reason: Text = column(
        "Why a steward corrected, supplied, accepted or withheld the value.", null=True
    )
    file: Text = fields.file()
    confidence: float = fields.confidence()
    evidence: Text = column(
        "Null if its labels say in known words what it is. Else the evidence that proved it.",
        null=True,
    )

    class Config:
        name = "facts"
        unique = ("fact_id",)


class Findings(Table):
    """Something a steward should know, pointing at the suspect cell."""

    finding_id: Text = column("The finding; derived from its check and what it is about.")
    catalog_id: Text = fields.catalog_id()
    check_name: Text = column("The check or repair that raised it.")
    severity: Text = column(
        "error (the value is withheld); warning (published and marked); info (a repair or remark).",
        isin=["error", "warning", "info"],
    )
    table_id: Text = fields.table_id(null=True)
    page: Int64Dtype = fields.page()
    line: Int64Dtype = fields.line(null=True)
    col: Int64Dtype = fields.col(null=True)
    printed: Text = fields.printed(null=True)
    suggested: float = column("The likely value, in the printed unit. Never applied.", null=True)
    message: Text = column("What is wrong, with the numbers.")
    fact_id: Text = column("The fact at the cell, if it gave one.", null=True, references="facts")
    evidence: Text = column(
        "The ids of the facts that speak against it, space-separated.", null=True
    )
    resolution: Text = column(
        "Null while open. Else how a steward settled it (corrected, supplied, accepted or "
        "withheld), a colon and the reason; its severity is then info.",
        null=True,
    )
    file: Text = fields.file()

    class Config:
        name = "findings"
        unique = ("finding_id",)
