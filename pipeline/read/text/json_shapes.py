"""JSON text to a tree in one shape: lists of records, whatever way the writer laid them out."""

import json
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, TypeAlias, TypeGuard

from pipeline.errors import CatalogError
from pipeline.read import limits
from pipeline.read.build import printed
from pipeline.read.typed_numbers import Notation, Typed

Scalar: TypeAlias = str | Typed
Node: TypeAlias = "Scalar | list[Node] | dict[str, Node]"
Record: TypeAlias = dict[str, Node]

_NOT_BLANK = re.compile(r"\S")
_UNIT = re.compile(r"units?|uom|unit_?text", re.I)
_UNIT_OF = re.compile(r"(.+?)(?:[_ .-]units?|[_ .-]UNITS?|[_ .-]?Units?)")
_NAME = re.compile(r"name|label|key|parameter|property|attribute|quantity", re.I)
_VALUE = re.compile(r"value|val|amount|magnitude", re.I)
_CONDITION = re.compile(r" (?:at|by|for|vs) ")
_WORD = re.compile(r"[A-Z]?[^\W_A-Z]+|[A-Z]+")


def is_scalar(node: Node) -> TypeGuard[Scalar]:
    """Whether a node is one cell's content. A null is the empty text."""
    return isinstance(node, str | Typed)


def parse(text: str) -> Node:
    """The file's value, or the list of its values if each line holds one."""
    limits.check(sum(map(text.count, "[{,")), limits.ELEMENTS, "values")
    decoder = json.JSONDecoder(
        object_pairs_hook=_object, parse_float=_number, parse_int=_number, parse_constant=_constant
    )
    values: list[Node] = []
    at = 0
    try:
        while start := _NOT_BLANK.search(text, at):
            value, at = decoder.raw_decode(text, start.start())
            values.append(_node(value, 1))
            limits.check(len(values), limits.CELLS, "records")
    except json.JSONDecodeError as error:
        is_cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        way_out = (
            "it is truncated; get a new copy"
            if is_cut
            else "mend that place: JSON has no comments, single quotes or trailing commas"
        )
        raise CatalogError(
            f"line {error.lineno}, column {error.colno} is not valid JSON "
            f"({error.msg.removesuffix(' at').lower()}); {way_out}"
        ) from error
    except RecursionError:
        _check_depth(limits.NESTED_VALUES + 1)
    return values[0] if len(values) == 1 else values


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in ((_text(key), value) for key, value in pairs):
        if found.setdefault(key, value) != value:
            raise CatalogError(
                f"an object has the key “{key[:40]}” twice, with different values; keep one of them"
            )
    return found


def _number(literal: str) -> Scalar:
    """The digits as they are written, without an exponent unless it is a large one."""
    if re.search(r"[eE][+-]?0*\d?\d$", literal):
        literal = f"{Decimal(literal):f}"
    return Typed("", literal, "")


def _constant(name: str) -> str:
    """Python's writers put NaN for a missing number."""
    return "" if name == "NaN" else name


def _text(text: str) -> str:
    # An escape can give what no file may hold: a NUL, or half of a surrogate pair.
    return printed(text.replace("\0", "").encode(errors="replace").decode())


def _check_depth(depth: int) -> None:
    limits.check(depth, limits.NESTED_VALUES, "levels of nested lists and objects")


def _node(value: Any, depth: int) -> Node:
    _check_depth(depth)
    if isinstance(value, dict):
        return {key: _node(each, depth + 1) for key, each in value.items()}
    if isinstance(value, list):
        return [_node(each, depth + 1) for each in value]
    if isinstance(value, Typed):
        return value
    return "" if value is None else _text(value if isinstance(value, str) else str(value).lower())


def regular(root: Node) -> Node:
    """The tree with each list a list of records, and each unit beside its number."""
    if isinstance(root, dict):
        root = _from_columns(root) or root
    return _regular(root, "", {})


def _regular(node: Node, key: str, units: Mapping[str, str]) -> Node:
    """`key` is the node's own, and `units` those that the objects around it state."""
    if isinstance(node, list):
        return _regular_list(node, key, units)
    if not isinstance(node, dict):
        return _with_unit(node, _unit_for(key, units))
    record = _regular_record(node, units)
    found = (rule(record, key) for rule in _OBJECT_RULES)
    return next((each for each in found if each is not None), record)


def _regular_list(items: list[Node], key: str, units: Mapping[str, str]) -> Node:
    if key and (named := _from_named_values(items)):
        return _regular_record(named, units)
    if items and (rows := _from_rows(items[0], items[1:])):
        items = rows
    if key and all(not isinstance(i, dict) or _from_measure(i, key) is not None for i in items):
        members = [_regular(item, key, units) for item in items]
        if len(scalars := [each for each in members if is_scalar(each)]) == len(members):
            # Not commas, since 4,5 is also a number.
            listed = "; ".join(filter(None, map(Notation().write, scalars)))
            return scalars[0] if len(scalars) == 1 else listed
    records: list[Node] = []
    for item in items:
        if isinstance(item, dict):
            records.append(_regular_record(item, units))
        elif isinstance(found := _regular(item, key, units), list):
            records += found
        else:
            records.append({key: found})
    return records


def _regular_record(record: Record, units: Mapping[str, str]) -> Record:
    """Take in `"units": {"mass": "kg"}` and `"mass_unit": "kg"`, `columns` and their `data`."""
    record, units = dict(record), dict(units)
    for key, node in list(record.items()):
        if _UNIT.fullmatch(key) and isinstance(node, dict) and all(map(_is_text, node.values())):
            units |= {_words(name): str(unit) for name, unit in node.items()}
        elif (match := _UNIT_OF.fullmatch(key)) and isinstance(node, str):
            units[_words(match[1])] = node
            if match[1] in record:
                del record[key]
    limits.check(len(units), limits.COLUMNS, "units")
    head = next((key for key in record if key in ("columns", "header", "headers")), "")
    for key, node in list(record.items()) if head else ():
        if isinstance(node, list) and (rows := _from_rows(record[head], node)):
            record = {k: v for k, v in record.items() if k not in (head, "index")} | {key: rows}
            break
    return {key: _regular(node, key, units) for key, node in record.items()}


def _is_text(node: Node) -> bool:
    return isinstance(node, str)


def _has_digit(key: str) -> bool:
    return any(map(str.isdigit, key))


def _words(key: str) -> str:
    return " ".join(_WORD.findall(key)).lower()


def _unit_for(key: str, units: Mapping[str, str]) -> str:
    """The unit of `torque` is that of `rated_torque` too, but not that of `torque_lbin`."""
    # In `torque_at_max_speed`, what follows `at` is a condition.
    words = _CONDITION.split(_words(key))[0].split() if units else []
    endings = (" ".join(words[at:]) for at in range(len(words)))
    return next((units[ending] for ending in endings if ending in units), "")


def _with_unit(node: Scalar, unit: str) -> Scalar:
    if not unit:
        return node
    if isinstance(node, Typed):
        return node if node.after else node._replace(after=f" {unit}")
    return f"{node} {unit}" if re.fullmatch(r"[\d.,]+", node) else node


def _one_key(record: Record, pattern: re.Pattern[str]) -> str:
    keys = [key for key in record if pattern.fullmatch(key)]
    return keys[0] if len(keys) == 1 else ""


def _from_measure(record: Record, key: str) -> Scalar | None:
    """`{"value": 12, "unit": "Nm"}` is 12 Nm."""
    value, unit = record.get(_one_key(record, _VALUE)), record.get(_one_key(record, _UNIT))
    if value is None or not is_scalar(value) or len(record) != 1 + isinstance(unit, str):
        return None
    return _with_unit(value, str(unit or ""))


def _from_group_with_unit(record: Record, key: str) -> Record | None:
    """In `"torque": {"rated": 12, "peak": 20, "unit": "Nm"}` the unit is that of each number."""
    name = _one_key(record, _UNIT)
    unit = record.get(name)
    # Under a key such as PX60 the object is a whole record, of figures in many units.
    is_group = key and not _has_digit(key) and all(map(is_scalar, record.values()))
    if not is_group or not isinstance(unit, str):
        return None
    if value := _one_key(record, _VALUE):
        # Its other keys are conditions, such as a speed.
        return {k: _with_unit(v, unit * (k == value)) for k, v in _scalars(record) if k != name}
    return {k: _with_unit(v, unit) for k, v in _scalars(record) if k != name}


def _scalars(record: Record) -> list[tuple[str, Scalar]]:
    return [(key, node) for key, node in record.items() if is_scalar(node)]


def _from_keyed_records(record: Record, key: str) -> list[Node] | None:
    """`{"PX60": {…}, "PX90": {…}}` is a list of records, each with its key as a field."""
    if not record or any(map(is_scalar, record.values())):
        return None
    shapes = {tuple(node) if isinstance(node, dict) else None for node in record.values()}
    are_twins = not key and len(record) > 1 and len(shapes) == 1 and None not in shapes
    if not are_twins and not all(map(_has_digit, record)):
        return None
    unnamed = "key" if all(name[:1].isdigit() for name in record) else "model"
    label = key if key and not _has_digit(key) else unnamed
    return [
        {label: name, **(node if isinstance(node, dict) else {"": node})}
        for name, node in record.items()
    ]


_OBJECT_RULES: tuple[Callable[[Record, str], "Node | None"], ...] = (
    _from_measure,
    _from_group_with_unit,
    _from_keyed_records,
)


def _from_named_values(items: list[Node]) -> Record | None:
    """`[{"name": "Mass", "value": 2, "unit": "kg"}, …]` is an object with those names as keys."""
    record: Record = {}
    for item in items:
        if not isinstance(item, dict) or not _is_text(name := item.get(_one_key(item, _NAME), [])):
            return None
        rest = {key: node for key, node in item.items() if not _NAME.fullmatch(key)}
        if (value := _from_measure(rest, "")) is None or str(name) in record:
            return None
        record[str(name)] = value
    return record


def _from_rows(header: Node, rows: list[Node]) -> list[Node] | None:
    """Lists of values under a list of labels."""
    if not isinstance(header, list) or not all(map(is_scalar, header)):
        return None
    lists = [row for row in rows if isinstance(row, list)]
    if not rows or len(lists) < len(rows) or not any(map(_is_text, header)):
        return None
    # A space keeps two columns of one label apart.
    labels = [str(label) for label in header]
    limits.check(len(labels), limits.COLUMNS, "columns")
    labels = [label + " " * labels[:at].count(label) for at, label in enumerate(labels)]
    for number, row in enumerate(lists, start=1):
        if row and len(row) != len(labels):
            raise CatalogError(
                f"row {number} under the labels “{', '.join(labels)[:60]}” has {len(row)} values "
                f"for {len(labels)} labels; write null for each that is missing"
            )
    return [dict(zip(labels, row, strict=False)) for row in lists]


def _from_columns(record: Record) -> list[Node] | None:
    """A list for each column, or an object by row number, as data frames are written."""
    columns = {}
    for key, node in record.items():
        if isinstance(node, list):
            columns[key] = {str(at): each for at, each in enumerate(node)}
        elif isinstance(node, dict) and "0" in node and all(map(str.isdigit, node)):
            columns[key] = node
        else:
            return None
    indexes = {tuple(column) for column in columns.values()}
    values = (value for column in columns.values() for value in column.values())
    if len(indexes) != 1 or not all(map(is_scalar, values)):
        return None
    return [{key: column[at] for key, column in columns.items()} for at in indexes.pop()]
