"""`corrections.toml` changed entry by entry, so that the steward's comments and layout stay."""

import json
import textwrap
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from pipeline.corrections.entries import FORMAT, HEADER, Correction, parse_corrections
from pipeline.errors import CatalogError, GearcatError

_WIDTH = 98
_START = f"""\
# A steward's decisions on this catalog. `gearcat resolve` writes them, and so may you.
format = {FORMAT}
"""


@dataclass
class Edit:
    """What takes the place of some entries (by index; nothing, to drop one), and what is added."""

    replaced: dict[int, list[Correction]] = field(default_factory=dict)
    added: list[Correction] = field(default_factory=list)
    notes: dict[int | str | None, str] = field(default_factory=dict)
    """Comments: by index, where an entry is dropped; by finding, in an added one with no keys."""


def edited(text: str, edit: Edit, path: Path) -> str:
    """The file's text after an edit, proved to hold just the entries that it should."""
    entries = parse_corrections(text, path)
    wanted = [new for at, old in enumerate(entries) for new in edit.replaced.get(at, [old])]
    try:
        result = _splice(text.replace("\r\n", "\n") if text.strip() else _START, entries, edit)
        if parse_corrections(result, path) == wanted + edit.added:
            return result.replace("\n", "\r\n") if "\r\n" in text else result
    except (CatalogError, TOMLKitError):
        pass
    raise GearcatError(
        f"{path}: it cannot be changed safely as it is laid out, and is left as it was. Start each "
        "entry with [[correction]] on a line of its own, and write each reason on one line."
    )


def _splice(text: str, entries: list[Correction], edit: Edit) -> str:
    text = text if text.endswith("\n") else text + "\n"
    starts = [match.start() for match in HEADER.finditer(text)]
    pieces = [text[a:b] for a, b in zip([0, *starts], [*starts, len(text)], strict=True)]
    for at, entry in enumerate(entries[: len(starts)]):
        if at not in edit.replaced:
            continue
        lines = pieces[at + 1].splitlines(keepends=True)
        # The comments at its end introduce the next entry.
        end = max(n for n, line in enumerate(lines) if line.strip()[:1] not in ("", "#")) + 1
        own, after = "".join(lines[:end]), "".join(lines[end:])
        if new := edit.replaced[at]:
            own = _update(own, entry, new[0]) + "".join(map(_render, new[1:]))
        else:
            own = "".join(line for line in lines[:end] if line.lstrip().startswith("#"))
            own += _comment(edit.notes.get(at))
            after = after if own else after.removeprefix("\n")
        pieces[at + 1] = own + after
    text = "".join(pieces)
    added = (_render(entry, edit.notes.get(entry.finding)) for entry in edit.added)
    return text.rstrip("\n") + "\n" + "".join(added)


def _comment(note: str | None) -> str:
    text = "".join(c if c.isprintable() else " " for c in note or "")
    return "".join(f"# {line}\n" for line in textwrap.wrap(text, _WIDTH))


def _fields(entry: Correction) -> dict[str, Any]:
    return entry.model_dump(exclude_defaults=True)


def _render(entry: Correction, note: str | None = None) -> str:
    lines = (f"{name} = {_literal(value)}\n" for name, value in _fields(entry).items())
    return "\n[[correction]]\n" + _comment(note) + "".join(lines)


def _update(text: str, old: Correction, new: Correction) -> str:
    header, body = text.split("\n", 1)
    table = tomlkit.parse(body)
    before, after = _fields(old), _fields(new)
    for name in [name for name in table if name not in after]:
        del table[name]
    for name, value in after.items():
        if before.get(name) != value:
            table[name] = tomlkit.value(_literal(value))
    return f"{header}\n{table.as_string()}"


def _literal(value: object) -> str:
    """A value as TOML 1.0, which is what the standard library reads; tomlkit writes 1.1."""
    if isinstance(value, list):
        return _literal(value[0]) if len(value) == 1 else f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
