"""The reducers, and what they can carry."""

import pandas as pd
import pandera.pandas as pa

from schemas import fields
from schemas.base import Table, Text, column
from schemas.invariants import POWER, TORQUE_ORDER


class Series(Table):
    """A series of reducers."""

    catalog_id: Text = fields.catalog_id()
    series: Text = column("The series.")
    maker: Text = column("The maker.")
    gear_type: Text = column("worm, planetary, ball, strain_wave …", null=True)
    procedure: Text = column("The maker's selection procedure, from the profile.", null=True)
    order_code_pattern: Text = column("The form of its type code, from the profile.", null=True)
    rotation: Text = column(
        "How the output turns, from the profile: same, opposite or right_angle.", null=True
    )

    class Config:
        name = "series"
        unique = ("catalog_id", "series")


class SeriesConstants(Table):
    """A constant that the catalog states only in prose or in a formula, from its profile."""

    catalog_id: Text = fields.catalog_id()
    series: Text = column("The series.")
    name: Text = column("The constant, with its unit in its name.")
    value: float = column("Its value.")

    class Config:
        name = "series_constants"
        unique = ("catalog_id", "series", "name")


class SeriesAdvice(Table):
    """What the maker advises for some duties, in the words of the profile."""

    catalog_id: Text = fields.catalog_id()
    series: Text = column("The series.")
    place: int = column("Its place in the profile, from 1.", ge=1)
    occasion: Text = column("The duties that it is for: the profile's `when`.")
    sizes: Text = column("The sizes that it is for, joined by '; '. Null for all.", null=True)
    forms: Text = column("The mounting forms, likewise.", null=True)
    text: Text = column("The advice.")

    class Config:
        name = "series_advice"
        unique = ("catalog_id", "series", "place")


class FormGroups(Table):
    """A mounting form, under a name by which the catalog gives figures for several at once."""

    catalog_id: Text = fields.catalog_id()
    series: Text = column("The series.")
    form_group: Text = column("The name, as it stands in the `form` of other tables.")
    form: Text = column("A form that it covers.")

    class Config:
        name = "form_groups"
        unique = ("catalog_id", "series", "form_group", "form")


class Reducers(Table):
    """A series, size and ratio. One that is rated by speed has its torques in `ratings`."""

    reducer_id: Text = column("The reducer: catalog/series/size/ratio.")
    catalog_id: Text = fields.catalog_id()
    maker: Text = column("The maker.")
    gear_type: Text = column("worm, planetary, ball, strain_wave …", null=True)
    series: Text = column("The series.")
    size: Text = fields.size()
    ratio: float = fields.ratio()
    actual_ratio: float = column("The printed exact ratio, else the nominal one.", gt=0, null=True)
    rated_torque_nm: float = column("The continuous output torque.", unit="N·m", gt=0, null=True)
    rated_input_rpm: float = column("The input speed of that rating.", unit="rpm", gt=0, null=True)
    peak_torque_nm: float = column(
        "Allowed when starting and stopping.", unit="N·m", gt=0, null=True
    )
    emergency_torque_nm: float = column("Allowed in a rare shock.", unit="N·m", gt=0, null=True)
    avg_input_rpm: float = column("The highest mean input speed.", unit="rpm", gt=0, null=True)
    max_input_rpm: float = column("The highest input speed.", unit="rpm", gt=0, null=True)
    backlash_arcmin: float = column(
        "The most backlash at the output.", unit="arcmin", ge=0, null=True
    )
    inertia_kgm2: float = column("The inertia at the input shaft.", unit="kg·m²", gt=0, null=True)
    inertia_variant: Text = column("The variant that has this inertia.", null=True)
    mass_kg: float = column(
        "The mass of the first variant listed, with no motor.", unit="kg", gt=0, null=True
    )
    mass_variant: Text = column("The variant that has this mass.", null=True)
    warned: Text = fields.warned()
    withheld: Text = fields.withheld()
    excused: Text = fields.excused()

    @pa.dataframe_check(name=TORQUE_ORDER.name, description=TORQUE_ORDER.statement, ignore_na=False)
    @classmethod
    def _invariant(cls, frame: pd.DataFrame) -> "pd.Series[bool]":
        return TORQUE_ORDER.check(frame)

    class Config:
        name = "reducers"
        unique = ("reducer_id",)


class Ratings(Table):
    """A reducer at a tabulated input speed."""

    reducer_id: Text = fields.reducer_id()
    catalog_id: Text = fields.catalog_id()
    series: Text = column("The series.")
    size: Text = fields.size()
    ratio: float = fields.ratio()
    input_rpm: float = fields.input_rpm()
    output_torque_nm: float = column("The allowed output torque.", unit="N·m", gt=0, null=True)
    input_power_kw: float = column("The input power at that torque.", unit="kW", gt=0, null=True)
    efficiency: float = column("The efficiency.", unit="fraction", gt=0, le=1, null=True)
    radial_load_n: float = column("The allowed radial (overhung) load.", unit="N", gt=0, null=True)
    thrust_load_n: float = column("The allowed thrust load.", unit="N", gt=0, null=True)
    warned: Text = fields.warned()
    withheld: Text = fields.withheld()
    excused: Text = fields.excused()

    @pa.dataframe_check(name=POWER.name, description=POWER.statement, ignore_na=False)
    @classmethod
    def _invariant(cls, frame: pd.DataFrame) -> "pd.Series[bool]":
        return POWER.check(frame)

    class Config:
        name = "ratings"
        unique = ("reducer_id", "input_rpm")


class GearedMotors(Table):
    """A reducer with a mains motor, at 50 or 60 Hz."""

    fact_id: Text = fields.fact_id()
    reducer_id: Text = fields.reducer_id(null=True)
    catalog_id: Text = fields.catalog_id()
    series: Text = fields.series(null=True)
    size: Text = fields.size()
    ratio: float = fields.ratio(null=True)
    motor_kw: float = fields.motor_kw()
    frequency_hz: float = fields.frequency_hz()
    output_torque_nm: float = column("The output torque.", unit="N·m", gt=0, null=True)
    mark: Text = fields.mark()
    status: Text = fields.status()

    class Config:
        name = "geared_motors"
        unique = ("fact_id",)


class MotorFits(Table):
    """A servo motor that fits a reducer."""

    fact_id: Text = fields.fact_id()
    reducer_id: Text = fields.reducer_id(null=True)
    catalog_id: Text = fields.catalog_id()
    series: Text = fields.series(null=True)
    size: Text = fields.size()
    ratio: float = fields.ratio()
    motor_maker: Text = fields.motor_maker()
    motor_series: Text = fields.motor_series()
    motor_model: Text = fields.motor_model()
    motor_kw: float = fields.motor_kw(null=True)
    motor_rpm: float = fields.motor_rpm()
    code: Text = fields.code()
    check_peak_torque: pd.BooleanDtype = column(
        "Whether the catalog marks the motor's peak as too high. Null if the series has no such "
        "mark: it may have been a tint, which is not read.",
        null=True,
    )
    status: Text = fields.status()

    class Config:
        name = "motor_fits"
        unique = ("fact_id",)
