"""The body of a table with a row for each size and motor, to records.

Such tables mix columns that hold for a size, merged over its rows, with columns that differ by
motor. Conversion scrambles them, and the second half of one often has no motor column at all. The
geared-motor ratings say which motors each size takes, and so what the rows must be.
"""

from dataclasses import dataclass

from pipeline.interpret.facts.keys import KeyReader
from pipeline.interpret.table.grid import Record, Row
from pipeline.interpret.table.layout import Layout

ColumnName = tuple[str | None, ...]

_SCRAMBLED = "The rows of this table no longer match the sizes and motors of the ratings."


@dataclass
class MotorTable:
    """What is certain about a table's rows: those before `sound` are `expected`, in order."""

    layout: Layout
    rows: list[Row]
    size_col: int
    motors: dict[str, list[float]]
    per_motor: set[int]
    sound: int

    @property
    def expected(self) -> list[tuple[str, float]]:
        """Each size with each of its motors."""
        return [(size, kw) for size, motors in self.motors.items() for kw in motors]

    @property
    def is_whole(self) -> bool:
        """Whether every row is certain."""
        return self.sound == len(self.rows) == len(self.expected)


def survey(layout: Layout, reader: KeyReader) -> MotorTable | None:
    """Look at a table as one of sizes and motors; None if it is not one."""
    size_col = layout.column_of("size")
    if size_col is None or not layout.lettered or layout.exact_spans:
        return None
    if set(layout.stubs.values()) - {"size", "motor_kw"}:
        return None
    rows = [row for row in layout.body if set(row) - {size_col}]
    plain = [row for row in rows if size_col not in row]
    motors = {}
    for text in (row[size_col].text for row in rows if size_col in row):
        sizes = [fields["size"] for fields in reader.sizes(text)]
        known = reader.known.motors.get((layout.context.series, sizes[0])) if sizes else None
        motors[text] = sorted(known or ())
    if 5 * len(plain) < len(rows) or not any(motors.values()):
        return None
    per_motor = {c for c in layout.value_columns if 2 * sum(c in row for row in plain) > len(plain)}
    table = MotorTable(layout, rows, size_col, motors, per_motor, 0)
    table.sound = _count_sound(table, reader)
    return table


def _count_sound(table: MotorTable, reader: KeyReader) -> int:
    rows, expected = table.rows, table.expected
    kw_col = table.layout.column_of("motor_kw")
    slack = int(len(rows) == len(expected))
    opening = {size: index for index, (size, _) in reversed(list(enumerate(expected)))}
    for index, (row, (size, kw)) in enumerate(zip(rows, expected, strict=False)):
        label = row.get(table.size_col)
        if label and abs(index - opening.get(label.text, -9)) > slack:
            return index
        if not label and not slack and opening[size] == index:
            return index
        if kw_col is not None and (kw_col not in row or reader.number(row[kw_col].text) != kw):
            return index
        if not label and index and _is_junk(table, row, rows[index - 1], opening[size] == index):
            return index
    return min(len(rows), len(expected))


def _is_junk(table: MotorTable, row: Row, above: Row, opens_size: bool) -> bool:
    """Whether a row's cells landed in the wrong columns."""
    values = [col for col in row if col not in table.layout.stubs]
    per_size = [col for col in table.layout.value_columns if col not in table.per_motor]
    strays = sum(col in per_size for col in values)
    if 0 < 2 * strays < len(per_size):
        return True
    # A larger motor on the same size makes nothing much smaller.
    pairs = [(row[col].number, above[col].number) for col in values if col in above]
    drops = sum(a < 0.9 * b for a, b in pairs if a and b)
    return not opens_size and len(values) > 1 and 2 * drops >= len(values)


def _column_name(layout: Layout, col: int) -> ColumnName:
    return tuple(h.label.part or h.label.symbol for h in layout.paths.get(col, []))


def varying_columns(tables: list[MotorTable]) -> set[ColumnName]:
    """The columns that differ by motor in any table that is whole."""
    return {_column_name(t.layout, col) for t in tables if t.is_whole for col in t.per_motor}


def read_motors(table: MotorTable, varying: set[ColumnName]) -> list[Record]:
    """Records for the certain rows and for what holds for a size; the rest is withheld."""
    layout = table.layout
    per_motor = set(table.per_motor)
    if not table.is_whole:
        per_motor |= {c for c in layout.value_columns if _column_name(layout, c) in varying}
    per_size = [col for col in layout.value_columns if col not in per_motor]
    records = []
    for row, (size, kw) in zip(table.rows[: table.sound], table.expected, strict=False):
        values = {col: slot for col, slot in row.items() if col in per_motor}
        records.append(Record({"size": size, "motor_kw": f"{kw:g} kW"}, values))
    for size, row in _size_rows(table, per_size):
        values = {col: row[col] for col in per_size if col in row}
        motors = table.motors[size] if table.is_whole else []
        keys = [{"size": size, "motor_kw": f"{kw:g} kW"} for kw in motors] or [{"size": size}]
        records += [Record(key, values) for key in keys]

    _note_repairs(table)
    used = {slot for record in records for slot in record.values.values()}
    for row in table.rows:
        left = [slot for col, slot in row.items() if col not in layout.stubs and slot not in used]
        layout.log.withhold(left, _SCRAMBLED)
    return records


def _size_rows(table: MotorTable, per_size: list[int]) -> list[tuple[str, Row]]:
    """The row with each size's merged values: in order if all are there, else its label's."""
    blocks: list[list[Row]] = []
    previous = None
    for row in table.rows:
        texts = [row[col].text if col in row else None for col in per_size]
        if per_size and 2 * texts.count(None) <= len(per_size):
            blocks.append([*blocks.pop(), row] if texts == previous else [row])
            previous = texts
    if len(blocks) == len(table.motors):
        return [
            (size, row) for size, rows in zip(table.motors, blocks, strict=True) for row in rows
        ]
    return [(row[table.size_col].text, row) for row in table.rows if table.size_col in row]


def _note_repairs(table: MotorTable) -> None:
    first = table.rows[0][min(table.rows[0])]
    if table.layout.column_of("motor_kw") is None and table.sound:
        table.layout.log.repair(
            "lost_label",
            first,
            "The table has no motor column; its rows follow the motors of the ratings.",
        )
    for row, (size, _) in zip(table.rows[: table.sound], table.expected, strict=False):
        label = row.get(table.size_col)
        if label and label.text != size:
            message = f"The label {label.text} drifted; this row is the last of size {size}."
            table.layout.log.repair("label_drift", label, message)
