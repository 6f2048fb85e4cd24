"""The columns that several tables share."""

from functools import partial

from schemas.base import STATUSES, column

catalog_id = partial(column, "The catalog: its folder in raw/.", references="catalogs")
table_id = partial(column, "The table in the document.", references="source_tables")
fact_id = partial(column, "The fact that this row shows, which names its cell.", references="facts")
reducer_id = partial(column, "The reducer.", references="reducers")
series = partial(column, "The series. Null where a value holds for the whole catalog.")
size = partial(column, "The frame size, as the maker writes it.")
ratio = partial(column, "The nominal ratio.", gt=0)
input_rpm = partial(column, "The input speed at which the value holds.", unit="rpm", gt=0)
variant = partial(column, "Mounting form, motor and code in one text.", null=True)
form = partial(column, "The mounting form or option.", null=True)
motor_kw = partial(column, "The motor's power.", unit="kW", gt=0)
frequency_hz = partial(column, "The mains frequency.", unit="Hz", gt=0, null=True)
code = partial(column, "The adapter, flange or option code.", null=True)
motor_maker = partial(column, "The servo motor's maker, in one spelling.", null=True)
motor_series = partial(column, "The servo motor's series.", null=True)
motor_model = partial(column, "The servo motor's model.", null=True)
motor_rpm = partial(column, "The servo motor's rated speed.", unit="rpm", gt=0, null=True)
quantity = partial(column, "What the value is, named like a column.")
unit = partial(column, "The warehouse's unit for the quantity.", null=True)
part = partial(column, "The group or part: input shaft, with brake, bearing A …", null=True)
symbol = partial(column, "The letter on the drawing, or the symbol in a formula.", null=True)
fit = partial(column, "The fit or tolerance, such as h7.", null=True)
condition = partial(column, "When the value holds; several are joined by '; '.", null=True)
text = partial(
    column, "A code such as M8, or a figure's printed text where it says more.", null=True
)
mark = partial(
    column,
    "What a printed mark means: not_offered, forced_cooling, optional_motor, check_peak_torque, "
    "see_note, or a name from the profile.",
    null=True,
)
status = partial(
    column,
    "ok; warning (published, see its finding); withheld (not published); corrected (by a steward).",
    isin=STATUSES,
)
page = partial(column, "The page, in a format that has pages.", null=True, ge=1)
line = partial(column, "The line in a text document, else the row in its table, from 1.", ge=1)
col = partial(column, "The field in that line as printed, from 1.", ge=1)
printed = partial(column, "The cell's text, trimmed.")
warned = partial(column, "The columns of this row that are under a warning.", null=True)
withheld = partial(column, "The columns of this row that are null because of an error.", null=True)
excused = partial(
    column,
    "The table's invariant, if this row breaks it with reason: a steward accepted a value, or a "
    "finding, the exact ratio or the printed rounding accounts for it.",
    null=True,
)
file = partial(column, "The file, in a catalog of several; else null.", null=True)
confidence = partial(
    column,
    "Null unless it was read from a picture; then how surely, 0 to 1.",
    null=True,
    ge=0,
    le=1,
)
