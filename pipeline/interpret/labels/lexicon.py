"""The vocabulary files, loaded and indexed."""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from pipeline.interpret.text.normalise import fold


@dataclass(frozen=True)
class Quantity:
    """What a value can be. `vocabulary/quantities.toml` explains the fields."""

    name: str
    table: str
    kind: str
    terms: list[str] = field(default_factory=list)
    symbols: list[str] = field(default_factory=list)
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
    terms: list[str]
    symbols: list[str] = field(default_factory=list)
    kind: str | None = None
    condition: str | None = None


@dataclass(frozen=True, slots=True)
class Term:
    """The meaning of a word: its `role` is key, quantity, part, condition, bound or filler."""

    role: str
    name: str


@cache
def load(name: str) -> dict[str, Any]:
    """A vocabulary file."""
    return tomllib.loads((files(__package__) / f"vocabulary/{name}.toml").read_text("utf-8"))


@cache
def quantities() -> dict[str, Quantity]:
    """Every quantity, by name."""
    return {name: Quantity(name, **entry) for name, entry in load("quantities").items()}


@cache
def all_keys() -> dict[str, Key]:
    """Every key, by name."""
    return {name: Key(name, **entry) for name, entry in load("keys").items()}


@cache
def terms() -> dict[str, Term]:
    """Every word, by its folded spelling."""
    words = load("words")
    groups = [("filler", "", words["filler"])]
    for role in ("bound", "part", "condition"):
        groups += [(role, name, spellings) for name, spellings in words[f"{role}s"].items()]
    groups += [("key", key.name, key.terms) for key in all_keys().values()]
    groups += [("quantity", each.name, each.terms) for each in quantities().values()]
    return {fold(text): Term(role, name) for role, name, texts in groups for text in texts}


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
def term_pattern() -> re.Pattern[str]:
    """Finds the words."""
    return pattern_of(terms())


@cache
def remark_pattern() -> re.Pattern[str]:
    """Finds the remarks that leave a label's meaning as it is."""
    return re.compile("|".join(load("words")["remarks"]), re.I)


def pattern_of(words: Iterable[str]) -> re.Pattern[str]:
    """Its group is the longest word at each place. A Latin one must be whole, but for a plural."""
    spellings = sorted(words, key=lambda text: (-len(text), text))
    latin = "|".join(re.escape(s) for s in spellings if _is_latin(s[0]) and _is_latin(s[-1]))
    other = "|".join(re.escape(s) for s in spellings if not (_is_latin(s[0]) and _is_latin(s[-1])))
    ending = "(?:(?<=[a-z]{4})(?:s|(?<=ment)e|(?<=ung|ahl)en))?"
    return re.compile(f"({other}|(?<![a-zäöüß])(?:{latin})(?={ending}(?![a-zäöüß]))){ending}")


def _is_latin(character: str) -> bool:
    return character.isalpha() and ord(character) < 0x250


@cache
def _listed(name: str) -> tuple[str, ...]:
    return tuple(map(fold, load("words")[name]))


def is_one_of(name: str, text: str) -> bool:
    """Whether a text is one of a list in words.toml."""
    return fold(text) in _listed(name)


def holds_one_of(name: str, text: str) -> bool:
    """Whether a text holds one of a list in words.toml."""
    return any(word in fold(text) for word in _listed(name))


@lru_cache(maxsize=4096)
def named_in(group: str, text: str) -> str | None:
    """The motor maker or gear type (`group` is the table in words.toml) that a text names."""
    folded = fold(text)
    for name, spellings in load("words")[group].items():
        if any(fold(spelling) in folded for spelling in spellings):
            return str(name)
    return None
