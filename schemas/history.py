"""What each refresh changed. These tables grow; all others are built anew."""

from pandas import Int64Dtype

from schemas import fields
from schemas.base import Table, Text, column

KINDS = [
    *("catalog_added", "catalog_removed", "reducer_added", "reducer_withdrawn"),
    *("value_changed", "value_added", "value_removed", "finding_new", "finding_gone"),
]


class Refreshes(Table):
    """A refresh that changed the published data. The first refresh of a workspace is not one."""

    refresh_id: Int64Dtype = column("The refresh, counted from 1.", ge=1)
    refreshed_at: Text = column("When it ran, in UTC, as ISO 8601.")
    gearcat_version: Text = column("The version of gearcat that ran it.")

    class Config:
        name = "refreshes"
        unique = ("refresh_id",)


class Changes(Table):
    """A difference between what a refresh published and what was published before it."""

    refresh_id: Int64Dtype = column("The refresh.", ge=1, references="refreshes")
    change_id: Int64Dtype = column("The change within its refresh, from 1; gravest first.", ge=1)
    catalog_id: Text = column("The catalog, which may since have been removed.")
    kind: Text = column(f"One of {', '.join(KINDS)}.", isin=KINDS)
    series: Text = fields.series(null=True)
    size: Text = fields.size(null=True)
    ratio: float = fields.ratio(null=True)
    input_rpm: float = fields.input_rpm(null=True)
    variant: Text = fields.variant()
    quantity: Text = fields.quantity(null=True)
    part: Text = fields.part()
    symbol: Text = fields.symbol()
    condition: Text = fields.condition()
    bound: Text = column("min or max, for an end of a range or a limit.", null=True)
    unit: Text = fields.unit()
    old_value: float = column("The value published before, in `unit`.", null=True)
    new_value: float = column("The value published now, in `unit`.", null=True)
    old_text: Text = column("The code or mark published before.", null=True)
    new_text: Text = column("The code or mark published now.", null=True)
    is_downrating: bool = column(
        "Whether an allowed torque, power, load, speed, life or efficiency went down."
    )
    finding_id: Text = column("The finding that is new or gone.", null=True)
    severity: Text = column("That finding's severity: error or warning.", null=True)
    message: Text = column("The change in words.")

    class Config:
        name = "changes"
        unique = ("refresh_id", "change_id")
