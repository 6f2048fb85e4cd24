"""What the warehouse says of itself."""

from pandas import Int64Dtype

from schemas.base import Table, Text, column

FORMAT = 1
"""Raised when an earlier gearcat could no longer refresh the warehouse without loss."""


class Meta(Table):
    """The warehouse itself; there is one row."""

    format_version: Int64Dtype = column(
        "The warehouse's format. gearcat refuses to replace one that is newer than its own.", ge=1
    )
    gearcat_version: Text = column("The version of gearcat that wrote it.")

    class Config:
        name = "meta"
        unique = ("format_version",)
