"""The tables with a row for each value. They share one shape, so that they join and stack alike."""

from schemas import fields
from schemas.base import Table, column


class _Detail(Table):
    fact_id: str = fields.fact_id()
    catalog_id: str = fields.catalog_id()
    series: str = fields.series(null=True)
    size: str = fields.size(null=True)
    ratio: float = fields.ratio(null=True)
    reducer_id: str = fields.reducer_id(null=True)
    input_rpm: float = fields.input_rpm(null=True)
    variant: str = fields.variant()
    form: str = fields.form()
    motor_kw: float = fields.motor_kw(null=True)
    frequency_hz: float = fields.frequency_hz()
    code: str = fields.code()
    quantity: str = fields.quantity()
    part: str = fields.part()
    symbol: str = fields.symbol()
    fit: str = fields.fit()
    condition: str = fields.condition()
    value: float = column("The value, in `unit`. Null for a range, code or mark.", ge=0, null=True)
    min_value: float = column("The lower end of a range, or a lower limit.", ge=0, null=True)
    max_value: float = column("The upper end of a range, or an upper limit.", ge=0, null=True)
    unit: str = fields.unit()
    text: str = fields.text()
    mark: str = fields.mark()
    status: str = fields.status()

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
