"""Numbers, names and places as a steward reads them."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

_UNIT_ENDING = re.compile(
    r"_(?:nm_per_rad|nm|kw|n|mm|kg|kgm2|arcmin|l|m2|h|s|a|v|hz|c)$|(?<=speed)_rpm$"
)


def number(value: float, digits: int = 6) -> str:
    """A number without the noise of a unit conversion, and without an exponent if it is short."""
    text = f"{value:.{digits}g}"
    return f"{Decimal(text):f}" if 1e-6 <= abs(value) < 1e12 else text


def plural(count: int | None, noun: str) -> str:
    """`1 error`, `1,200 errors`."""
    return f"{count or 0:,} {noun}{'' if count == 1 else 's'}"


def quantity_name(quantity: str) -> str:
    """`output_torque_nm` is "output torque"."""
    return _UNIT_ENDING.sub("", quantity).replace("_rpm", " speed").replace("_", " ")


def model(keys: Mapping[str, Any]) -> str:
    """The series and the size; the size alone, if the series only repeats it or the catalog."""
    series, size = keys["series"] or "", keys["size"] or ""
    is_in_size = series[:1].isalpha() and size.startswith(series)
    is_idle = is_in_size or (size and series == keys.get("catalog_id"))
    return size if is_idle else f"{series} {size}".strip()


def reducer(keys: Mapping[str, Any]) -> str:
    """Which reducer, speed and variant a fact or a change is about."""
    parts = [
        model(keys),
        keys["ratio"] and f"ratio {number(keys['ratio'])}",
        keys["input_rpm"] and f"{number(keys['input_rpm'])} rpm",
        keys["variant"],
    ]
    return " · ".join(filter(None, parts))


def measure(keys: Mapping[str, Any]) -> str:
    """What a fact or a change measures."""
    part, quantity = (keys["part"] or "").replace("_", " "), quantity_name(keys["quantity"] or "")
    name = " ".join(filter(None, [part, quantity, keys["symbol"]]))
    notes = ", ".join(filter(None, [keys["bound"], keys["condition"]]))
    return f"{name} ({notes})" if notes else name


def place(page: int | None, line: int | None, col: int | None, file: str | None = None) -> str:
    """Where a cell is. On a page, lines are counted within their table."""
    parts = [
        file,
        page and f"page {page}",
        line and f"{'row' if page else 'line'} {line}",
        col and f"col {col}",
    ]
    return ", ".join(str(part) for part in parts if part)


def natural(text: str | None) -> tuple[tuple[float, str], ...]:
    """A sort key that puts size 80 before size 100, and P90 before P110."""
    pieces = re.findall(r"([0-9]{1,15}(?:\.[0-9]+)?)|([^0-9]+)", text or "")
    return (*((float(digits) if digits else -1, rest) for digits, rest in pieces), (-2, text or ""))


def difference(keys: Mapping[str, Any], suspect: Mapping[str, Any] | None) -> str:
    """What a piece of evidence is, leaving out what it shares with the suspect."""
    if not suspect:
        return ", ".join(filter(None, [measure(keys), reducer(keys)]))
    own = {name: None if key == suspect[name] else key for name, key in keys.items()}
    if own["size"] and not own["series"]:
        own["series"] = "size"
    what = "" if measure(keys) == measure(suspect) else measure(keys)
    return ", ".join(filter(None, [what, reducer(own)])) or measure(keys)
