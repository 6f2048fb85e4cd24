"""What an interpretation asks of the profile, taken from its findings."""

import json
import re
import tomllib
import unicodedata
from dataclasses import dataclass

from pipeline.interpret.interpreter import Interpretation

_ADVICE = re.compile(
    r"(?P<cause>.*?)(?: Its values are not published\.)? To settle it, add to profile\.toml: "
    r"(?P<section>\[\w+\]|\[\[\w+\]\]) (?P<entries>.*?)(?: \(or = \"ignore\"\))?",
    re.S,
)


@dataclass(slots=True)
class Need:
    """One gap, where it first shows, and the lines under `section` that would settle it."""

    cause: str
    place: str
    section: str = ""
    lines: tuple[str, ...] = ()
    tables: int = 1

    def __str__(self) -> str:
        others = f", and {self.tables - 1} more like it" if self.tables > 1 else ""
        return inert(f"{self.cause} ({self.place}{others})")


def find_needs(result: Interpretation) -> list[Need]:
    """The gaps in order of appearance, each once however many tables share it."""
    numbers = {table.table_id: n for n, table in enumerate(result.tables, start=1)}
    needs: dict[object, Need] = {}
    explained = set()
    for finding in (each for each in result.findings if each.check_name == "unknown_label"):
        explained.add(finding.table_id)
        place = _place(
            finding.file, numbers.get(finding.table_id or ""), finding.page, finding.line
        )
        need = _need(finding.message, place)
        first = needs.setdefault((need.section, need.lines or need.cause), need)
        first.tables += first is not need
    for table in result.tables:
        if table.status == "unmapped" and table.table_id not in explained:
            place = _place(table.file, numbers[table.table_id], table.page, table.first_line)
            needs[table.table_id] = Need(table.reason or "The table is not understood.", place)
    return list(needs.values())


def inert(text: str) -> str:
    """A document's text on one line, with nothing that a terminal or a TOML parser acts on."""
    return "".join(" " if _is_active(char) else char for char in text)


def quoted(text: str) -> str:
    """A TOML string."""
    literal = json.dumps(text.encode(errors="replace").decode(), ensure_ascii=False)
    return "".join(f"\\U{ord(char):08X}" if _is_active(char) else char for char in literal)


def _is_active(char: str) -> bool:
    return unicodedata.category(char) in ("Cc", "Cf", "Cs", "Zl", "Zp")


def _place(file: str | None, table: int | None, page: int | None, line: int | None) -> str:
    parts = {"table": table, "page": page, "line": None if page else line}
    return ", ".join(filter(None, [file, *(f"{name} {n}" for name, n in parts.items() if n)]))


def _need(message: str, place: str) -> Need:
    match = _ADVICE.fullmatch(message)
    if match is None:
        return Need(message, place)
    try:
        entries = tomllib.loads(f"entries = {{{match['entries']}}}")["entries"]
    except tomllib.TOMLDecodeError:
        return Need(message, place)
    if not all(isinstance(value, str) for value in entries.values()):
        return Need(message, place)
    bare = match["section"] != "[labels]"
    lines = tuple(
        f"{key if bare and key.isascii() and key.isidentifier() else quoted(key)} = {quoted(value)}"
        for key, value in entries.items()
    )
    return Need(match["cause"], place, match["section"], lines)
