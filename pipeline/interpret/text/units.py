"""Printed units, and their factors to the warehouse's units."""

import difflib
import re
import tomllib
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from importlib.resources import files
from statistics import median
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pint

_POWER_OF_TEN = re.compile(r"[x×*]?\s*10\s*(?:\^\s*([+-]?\d{1,2})|(-\d{1,2}))\s*[·*]?", re.I)
_THOUSANDS = re.compile(r"(\D{1,12}?) ?[x×] ?1,?000|[x×] ?1,?000 ?(\D{1,12})")
_LEAP = 100


@dataclass(frozen=True, slots=True)
class Unit:
    """A printed unit. A number in it, times `scale`, is in the warehouse's unit for `kind`."""

    printed: str
    kind: str
    scale: float

    def of_kind(self, kind: str) -> "Unit | None":
        """The unit as one of this kind, if it can be: a load in `lb` is in pounds-force."""
        if kind == self.kind:
            return self
        expression = _spellings().get(_bare(self.printed), ("", ""))[1]
        force = _kinds().get(kind, {}).get("weights", {}).get(expression)
        return Unit(self.printed, kind, _factor(kind, force)) if force else None


@cache
def _kinds() -> dict[str, dict[str, Any]]:
    return tomllib.loads(
        (files("pipeline.interpret.labels") / "vocabulary/units.toml").read_text("utf-8")
    )


@cache
def _spellings() -> dict[str, tuple[str, str]]:
    return {
        _bare(spelling): (kind, expression)
        for kind, entry in _kinds().items()
        for expression, spellings in entry["spellings"].items()
        for spelling in spellings
    }


@cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint

    return pint.UnitRegistry()


@cache
def _factor(kind: str, expression: str) -> float:
    base = next(iter(_kinds()[kind]["spellings"]))
    return 1.0 if expression == base else float(_registry()(expression).to(base).magnitude)


def _bare(text: str) -> str:
    bare = re.sub(r"[\s.·・•⋅∙‧*^_]|-(?!1)", "", text)
    # Only its case tells mega from milli, and in capitals it may be either.
    return bare if bare in ("MNm", "MNM", "MA", "MH") else bare.lower()


def warehouse_unit(kind: str) -> str:
    """The name of the unit in which values of this kind are published."""
    return str(_kinds()[kind]["unit"])


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """The unit that plain text spells, such as `×10^-4 kg·m^2`; None if it is not one."""
    text = text.strip()
    if thousands := _THOUSANDS.fullmatch(text):
        unit = parse_unit(thousands[1] or thousands[2])
        return unit and Unit(text, unit.kind, unit.scale * 1000)
    match = _POWER_OF_TEN.match(text)
    found = _spellings().get(_bare(text[match.end() :] if match else text))
    if found is None:
        return None
    power = int(match[1] or match[2]) if match else 0
    return Unit(text, found[0], _factor(*found) * 10.0**power)


def unit_of_words(words: list[str]) -> Unit | None:
    """The unit in the last words of a column's name, which has no slash: `rad s`, `nm per rad`."""
    words = [word for word in words if word.lower() != "per"]
    texts = (" ".join(words), f"{' '.join(words[:-1])}/{words[-1]}") if words else ()
    return next(filter(None, map(parse_unit, texts[: len(words)])), None)


@lru_cache(maxsize=4096)
def misspelt_unit(text: str) -> Unit | None:
    """The one unit that a word of five letters or more misses by a letter."""
    bare = _bare(text)
    if len(bare) < 5 or not bare.isalpha():
        return None
    close = difflib.get_close_matches(bare, _words_opening(bare[0]), cutoff=0.9)
    found = {_spellings()[each] for each in close}
    return (
        replace(unit, printed=text) if len(found) == 1 and (unit := parse_unit(close[0])) else None
    )


@cache
def _words_opening(letter: str) -> list[str]:
    return [text for text in _spellings() if text.isalpha() and text[0] == letter]


def in_another_unit(before: list[float], after: list[float]) -> bool:
    """Whether two runs of figures are too far apart to be printed in one unit."""
    if not (before and after):
        return False
    low, high = sorted(median(map(abs, figures)) for figures in (before, after))
    return high > _LEAP * low
