"""What each column was taken for, and what is asked where that is in doubt."""

from pandas import Int64Dtype

from schemas import fields
from schemas.base import Table, Text, column


class Readings(Table):
    """A column of values, or a row of a data sheet, with the witnesses' verdict on it."""

    table_id: Text = fields.table_id()
    catalog_id: Text = fields.catalog_id()
    label: Text = column("Its labels, outermost first, as `[labels]` in a profile names them.")
    verdict: Text = column(
        "proven (published); likely (withheld, with a question); unrelated (left out).",
        isin=["proven", "likely", "unrelated"],
    )
    reading: Text = column("The quantity or key that it is, or likely is.", null=True)
    unit: Text = column("The unit in its labels or cells.", null=True)
    evidence: Text = column("What speaks for the verdict, if more than known words.", null=True)
    line: Int64Dtype = column("The line of its most telling label.", ge=1)
    col: Int64Dtype = column("The column of that label.", ge=1)
    value_count: Int64Dtype = column("How many values it has.", ge=1)

    class Config:
        name = "readings"
        unique = ("table_id", "label")


class Questions(Table):
    """A doubt that one answer settles, in every table that has it."""

    question_id: Text = column("The question; derived from its catalog and what it is about.")
    catalog_id: Text = fields.catalog_id()
    rank: Int64Dtype = column("Its place in the catalog; 1 releases most ratings.", ge=1)
    kind: Text = column("meaning, unit, size, series, speed, across, decimal, note or table.")
    text: Text = column("The question, with the label and a few of its figures.")
    choices: Text = column("A JSON list of answers, best first.")
    evidence: Text = column("What speaks for the first choice.", null=True)
    ratings_waiting: Int64Dtype = column("The ratings that wait for the answer.", ge=0)
    values_waiting: Int64Dtype = column("All the values that wait for it.", ge=0)
    about: Text = column("JSON: the label, note or table under which a profile holds the answer.")
    table_id: Text = fields.table_id(null=True)
    file: Text = fields.file()
    page: Int64Dtype = fields.page()
    line: Int64Dtype = fields.line(null=True)
    col: Int64Dtype = fields.col(null=True)

    class Config:
        name = "questions"
        unique = ("question_id",)
