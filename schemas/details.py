"""The tables with a row for each value. They share one shape, so that they join and stack alike."""

from schemas import fields
from schemas.base import Table, Text, column


class _Detail(Table):
    fact_id: Text = fields.fact_id()
    catalog_id: Text = fields.catalog_id()
    series: Text = fields.series(null=True)
    size: Text = fields.size(null=True)
    ratio: float = fields.ratio(null=True)
    reducer_id: Text = fields.reducer_id(null=True)
    input_rpm: float = fields.input_rpm(null=True)
    variant: Text = fields.variant()
    form: Text = fields.form()
    motor_kw: float = fields.motor_kw(null=True)
    frequency_hz: float = fields.frequency_hz()
    code: Text = fields.code()
    quantity: Text = fields.quantity()
    part: Text = fields.part()
    symbol: Text = fields.symbol()
    fit: Text = fields.fit()
    condition: Text = fields.condition()
    value: float = column("The value, in `unit`. Null for a range, code or mark.", ge=0, null=True)
    min_value: float = column("The lower end of a range, or a lower limit.", ge=0, null=True)
    max_value: float = column("The upper end of a range, or an upper limit.", ge=0, null=True)
    unit: Text = fields.unit()
    text: Text = fields.text()
    mark: Text = fields.mark()
    status: Text = fields.status()

    class Config:
        unique = ("fact_id",)


class Motors(_Detail):
    """A figure of a mains motor or its brake, by motor power."""

    class Config:
        name = "motors"


class Dimensions(_Detail):
    """A letter on a drawing, by size and variant. Threads and the like are in `text`."""

    class Config:
        name = "dimensions"


class Masses(_Detail):
    """A mass, or a quantity of oil or grease, by size and variant."""

    class Config:
        name = "masses"


class Characteristics(_Detail):
    """Inertia, backlash, stiffness, accuracy, starting and no-load torque, life and the like."""

    class Config:
        name = "characteristics"


class Loads(_Detail):
    """An allowed load or moment that does not go by speed, a bearing's data, or a bolt's."""

    class Config:
        name = "loads"


class Factors(_Detail):
    """What selection needs: service, coupling and shock factors, arm lengths, case areas."""

    class Config:
        name = "factors"


class Options(_Detail):
    """An option code, an offered bore, or a keyway."""

    class Config:
        name = "options"


class SpareParts(_Detail):
    """A bearing, seal or plug, by size."""

    class Config:
        name = "spare_parts"
