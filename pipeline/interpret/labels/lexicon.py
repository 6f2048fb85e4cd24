"""The vocabulary files, loaded and indexed."""

import re
import tomllib
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from pipeline.interpret.text.normalise import fold

_UNIT_ENDING = re.compile(r"_(?:nm|kw|rpm|n|kg|mm|arcmin|kgm2|h|l|db|s|a|v|m2|nm_per_rad)$")


@dataclass(frozen=True)
class Quantity:
    """What a value can be. `vocabulary/quantities.toml` explains the fields."""

    name: str
    table: str
    kind: str
    symbols: list[str] = field(default_factory=list)
    says: str | None = None
    usual: list[float] | None = None
    by_speed: bool = False
    fixed: bool = False
    lettered: bool = False
    shared: bool = False
    several: bool = False
    ranged: bool = False
    by_part: dict[str, str] = field(default_factory=dict)
    refines: str | None = None
    as_key: str | None = None


@dataclass(frozen=True)
class Key:
    """What a row or a column can be about. `vocabulary/keys.toml` explains the fields."""

    name: str
    symbols: list[str] = field(default_factory=list)
    says: str | None = None
    usual: list[float] | None = None
    kind: str | None = None
    condition: str | None = None


@dataclass(frozen=True, slots=True)
class Term:
    """The meaning of a word or a symbol.

    Its `role` is key, quantity, unrelated, qualifier, part, condition, bound or filler.
    """

    role: str
    name: str


@cache
def load(name: str) -> dict[str, Any]:
    """A vocabulary file."""
    return tomllib.loads((files(__package__) / f"vocabulary/{name}.toml").read_text("utf-8"))


@cache
def languages() -> list[dict[str, Any]]:
    """Every language's file. English is first, and so prevails where two share a word."""
    folder = files(__package__) / "vocabulary/languages"
    names = sorted(
        (f.name.removesuffix(".toml") for f in folder.iterdir()), key=lambda n: (n != "en", n)
    )
    return [load(f"languages/{name}") for name in names]


@cache
def spellings(table: str) -> dict[str, list[str]]:
    """One table of all the languages together."""
    merged: dict[str, list[str]] = defaultdict(list)
    for language in languages():
        for name, texts in language.get(table, {}).items():
            merged[name] += texts
    return dict(merged)


@cache
def quantities() -> dict[str, Quantity]:
    """Every quantity, by name."""
    return {name: Quantity(name, **entry) for name, entry in load("quantities").items()}


@cache
def all_keys() -> dict[str, Key]:
    """Every key, by name."""
    return {name: Key(name, **entry) for name, entry in load("keys").items()}


def entry(name: str) -> Quantity | Key:
    """A quantity or a key."""
    return quantities().get(name) or all_keys()[name]


def says(name: str) -> str:
    """A quantity or key as an engineer says it."""
    return entry(name).says or _UNIT_ENDING.sub("", name).replace("_", " ")


@cache
def _symbols() -> tuple[dict[str, Term], dict[str, Term]]:
    found = {s: Term("key", key.name) for key in all_keys().values() for s in key.symbols}
    for each in quantities().values():
        found |= {s: Term("quantity", each.name) for s in each.symbols}
    return found, {text.lower(): term for text, term in reversed(found.items())}


def symbol(text: str, has_unit: bool = False) -> Term | None:
    """What a formula symbol means. Two capitals with no unit are letters on a drawing."""
    exact, any_case = _symbols()
    is_letters = len(text) == 2 and text.isalpha() and text.isupper() and not has_unit
    return exact.get(text) or (None if is_letters else any_case.get(text.lower()))


@cache
def remark_pattern() -> re.Pattern[str]:
    """Finds the remarks that leave a label's meaning as it is."""
    return re.compile("|".join(load("narrowing")["remarks"]), re.I)


@cache
def _names(group: str) -> list[tuple[str, str]]:
    return [(fold(text), name) for name, texts in spellings(group).items() for text in texts]


@lru_cache(maxsize=4096)
def named_in(group: str, text: str) -> str | None:
    """The motor maker or gear type (`group` is the languages' table) that a text names."""
    folded = fold(text)
    return next((name for spelling, name in _names(group) if spelling in folded), None)
