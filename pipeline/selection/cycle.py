"""A duty cycle from a CSV file."""

import csv
import math
from pathlib import Path

from pipeline.errors import UsageError

_NEEDED = ("seconds", "input_rpm", "torque_nm")
_OPTIONAL = ("radial_n", "thrust_n")
_HEADER = f"start the file with {','.join(_NEEDED)}, then {' or '.join(_OPTIONAL)} if they vary"

Segment = dict[str, float]


def read_cycle(path: Path) -> list[Segment]:
    """The segments of a cycle, one for each row under the header."""
    try:
        lines = path.read_text("utf-8-sig").splitlines()
        header = next((line for line in lines if line.strip()), "")
        reader = csv.reader(lines, delimiter=max(",;\t", key=header.count))
        rows = [(reader.line_num, row) for row in reader if "".join(row).strip()]
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}; --cycle takes a CSV file") from error
    except (UnicodeDecodeError, csv.Error) as error:
        raise UsageError(f"{path}: not a CSV file in UTF-8; save it as one") from error
    if len(rows) < 2:
        raise UsageError(f"{path}: no segments; {_HEADER}, and give a row for each segment")
    names = [name.strip().lower() for name in rows[0][1]]
    if len(set(names)) < len(names) or not {*_NEEDED} <= {*names} <= {*_NEEDED, *_OPTIONAL}:
        raise UsageError(f"{path}, line {rows[0][0]}: the header is {header.strip()!r}; {_HEADER}")
    return [_segment(f"{path}, line {line}", names, row) for line, row in rows[1:]]


def _segment(place: str, names: list[str], row: list[str]) -> Segment:
    if len(row) != len(names):
        raise UsageError(f"{place}: {len(row)} fields, but the header has {len(names)}")
    segment = {}
    for name, text in zip(names, row, strict=True):
        if name in _OPTIONAL and not text.strip():
            continue
        try:
            segment[name] = float(text)
        except ValueError:
            segment[name] = math.nan
        if not math.isfinite(segment[name]):
            raise UsageError(f"{place}: {name} is {text.strip()!r}; write a number such as 1.5")
    if segment["seconds"] <= 0:
        raise UsageError(f"{place}: seconds must be above 0; remove a segment that takes no time")
    return segment
