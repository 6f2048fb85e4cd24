"""`corrections.toml`: what a steward has decided about a catalog's values, and why."""

import difflib
import re
import tomllib
from functools import lru_cache
from itertools import pairwise, product
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    field_validator,
    model_validator,
)

from pipeline.corrections.subject import KEYS_OF, LISTS, Subject
from pipeline.errors import CatalogError
from pipeline.interpret.labels import lexicon
from pipeline.interpret.text.normalise import plain

FORMAT = 1
HEADER = re.compile(r"""^[ \t]*\[\[[ \t]*["']?correction["']?[ \t]*\]\]""", re.M)
_LARGEST = 1e15


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _as_name(value: object) -> object:
    """`size = 100` means `size = "100"`."""
    return str(value) if type(value) is int else value


_Number = Annotated[float, Field(allow_inf_nan=False, gt=-_LARGEST, lt=_LARGEST)]
_Name = Annotated[str, BeforeValidator(_as_name)]
_Names = Annotated[list[_Name], BeforeValidator(_as_list), Field(max_length=200)]
_Numbers = Annotated[
    list[Annotated[_Number, Field(gt=0)]], BeforeValidator(_as_list), Field(max_length=200)
]


class Correction(BaseModel):
    """One `[[correction]]`. A key that is left out must be absent from the value's meaning too."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)

    series: _Names = []
    size: _Names = []
    ratio: _Numbers = []
    input_rpm: _Numbers = []
    variant: _Names = []
    quantity: str | None = None
    part: str | None = None
    symbol: str | None = None
    condition: str | None = None
    bound: Literal["min", "max"] | None = None
    file: str | None = None
    printed: str | None = None
    was: _Number | None = None
    supply: bool = False
    value: _Number | None = None
    text: str | None = None
    unit: str | None = None
    accept: bool = False
    withhold: bool = False
    reason: str
    finding: str | None = None

    @field_validator("quantity")
    @classmethod
    def _known_quantity(cls, name: str | None) -> str | None:
        if name is not None and name not in lexicon.quantities():
            close = difflib.get_close_matches(name, lexicon.quantities(), n=2)
            hint = f"did you mean {' or '.join(close)}?" if close else "see facts.quantity"
            raise ValueError(f"{name!r} is not a quantity; {hint}")
        return name

    @field_validator("reason", "text")
    @classmethod
    def _not_blank(cls, text: str | None) -> str | None:
        if text is not None and not text.strip():
            raise ValueError("it is empty; write it out")
        return text

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        actions = [self.value is not None, self.text is not None, self.withhold]
        if sum(actions) > 1 or (self.withhold and self.accept) or not (any(actions) or self.accept):
            raise ValueError("give one of value, text, accept = true and withhold = true")
        if self.quantity is None:
            if self.replaces or self.supply or not self.finding or any(self.subjects()[0]):
                raise ValueError('it names no quantity; add one, as in quantity = "mass_kg"')
            return self
        quantity = lexicon.quantities()[self.quantity]
        if self.value is not None and quantity.kind == "text":
            raise ValueError(f"{quantity.name} is a code, not a number; give it as text")
        if self.text is not None and not may_be_text(quantity):
            raise ValueError(f"{quantity.name} takes no text; give a value, or withhold it")
        if self.supply:
            self._check_supply(quantity)
        elif self.printed is None:
            raise ValueError(
                'say what the cell prints, as in printed = "2.21", or, for a value that the '
                "catalog does not give, supply = true"
            )
        return self

    def _check_supply(self, quantity: lexicon.Quantity) -> None:
        if not self.replaces:
            raise ValueError("a supplied value needs a value or a text")
        needed = [] if quantity.shared else ["series", "size"]
        if quantity.table == "ratings" and quantity.kind != "force":
            needed += ["ratio", "input_rpm"]
        if quantity.table == "geared_motors":
            needed += ["ratio", "variant"]
        if missing := [name for name in needed if not getattr(self, name)]:
            raise ValueError(f"a supplied {quantity.name} needs its {' and '.join(missing)}")
        if quantity.table == "reducers" and self.input_rpm:
            raise ValueError(f"{quantity.name} does not go by speed; leave out input_rpm")

    @property
    def replaces(self) -> bool:
        """Whether it gives a number or a code of its own."""
        return self.value is not None or self.text is not None

    @property
    def action(self) -> str:
        """supplied, corrected, withheld or accepted."""
        if self.replaces:
            return "supplied" if self.supply else "corrected"
        return "withheld" if self.withhold else "accepted"

    def subjects(self) -> list[Subject]:
        """Each value that it names."""
        given = KEYS_OF(self)
        lists = [dict.fromkeys(keys or [None]) for keys in given[: len(LISTS)]]
        return [Subject(*keys, *given[len(LISTS) :]) for keys in product(*lists)]

    def claims(self) -> list[tuple[object, ...]]:
        """What it decides. No two entries may decide one thing."""
        if self.quantity is None:
            return [(self.finding,)]
        return list(map(self.claim, self.subjects()))

    def claim(self, subject: Subject) -> tuple[object, ...]:
        """What it decides for one of its subjects."""
        cell = None if self.supply else (plain(self.printed or ""), self.unit)
        several = self.supply and lexicon.quantities()[self.quantity or ""].several
        return (subject, cell, self.value if several else self.was)


def may_be_text(quantity: lexicon.Quantity) -> bool:
    """Whether a code such as M8 can stand for it. A motor fit's code is a key, not a value."""
    return quantity.table == "dimensions" or (
        quantity.kind == "text" and quantity.table != "motor_fits"
    )


def read_text(path: Path) -> str:
    """The file as it is written, line ends and all; a missing file is an empty one."""
    try:
        return path.read_bytes().decode("utf-8")
    except FileNotFoundError:
        return ""
    except UnicodeDecodeError as error:
        raise CatalogError(f"{path}: byte {error.start} is not UTF-8; save it as UTF-8") from error
    except OSError as error:
        raise CatalogError(f"{path}: {error.strerror}; make it a readable file") from error


def load_corrections(path: Path) -> list[Correction]:
    """Read a catalog's corrections."""
    return parse_corrections(read_text(path), path)


def parse_corrections(text: str, path: Path) -> list[Correction]:
    """The entries of a file's text. Every mistake is reported, with its entry and line."""
    text = text.removeprefix("\ufeff")
    if known := _entry_by_entry(text):
        return list(known)
    entries = _entries(text, path)
    lines = [text.count("\n", 0, match.start()) + 1 for match in HEADER.finditer(text)]
    corrections, problems = [], []
    claimed: dict[object, str] = {}
    for index, entry in enumerate(entries):
        place = f"entry {index + 1}"
        place += f" (line {lines[index]})" if len(lines) == len(entries) else ""
        try:
            correction = Correction.model_validate(entry)
        except ValidationError as error:
            problems.append(f"{place}: {explain(error)}")
            continue
        corrections.append(correction)
        for other in {claimed.setdefault(claim, place) for claim in correction.claims()} - {place}:
            problems.append(f"{place}: it is about the same value as {other}; keep one of them")
    if problems:
        raise CatalogError("\n".join(f"{path}: {problem}" for problem in problems))
    return corrections


@lru_cache(maxsize=4)
def _entry_by_entry(text: str) -> list[Correction]:
    """The entries of a faultless file, or none. After an edit, only what changed is parsed anew."""
    starts = [match.start() for match in HEADER.finditer(text)]
    head, *pieces = (text[a:b] for a, b in pairwise([0, *starts, len(text)]))
    try:
        top = tomllib.loads(head)
        parsed = list(map(_one_entry, pieces))
    except ValueError:
        return []
    claims = [claim for _, own in parsed for claim in own]
    version = top.pop("format", FORMAT)
    is_plain = not top and type(version) is int and version == FORMAT
    return [entry for entry, _ in parsed] if is_plain and len(set(claims)) == len(claims) else []


@lru_cache(maxsize=50_000)
def _one_entry(text: str) -> tuple[Correction, list[tuple[object, ...]]]:
    # Anything but one table of one entry fails to unpack.
    [[fields]] = tomllib.loads(text).values()
    entry = Correction.model_validate(fields)
    return entry, entry.claims()


def _entries(text: str, path: Path) -> list[dict[str, Any]]:
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise CatalogError(
            f"{path}: not valid TOML: {error}; mend that line (text needs quotes, and a "
            "number a decimal point)"
        ) from error
    version = data.pop("format", FORMAT)
    if type(version) is not int or version < 1:
        raise CatalogError(f"{path}: format {version!r} does not exist; write format = {FORMAT}")
    if version > FORMAT:
        raise CatalogError(
            f"{path}: format {version} is newer than this gearcat reads ({FORMAT}); upgrade gearcat"
        )
    entries = data.pop("correction", [])
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise CatalogError(f"{path}: start each entry with [[correction]], in double brackets")
    if data:
        raise CatalogError(
            f"{path}: {next(iter(data))!r} is unknown; the file holds format = {FORMAT} and "
            "entries that each start with [[correction]]"
        )
    return entries


def explain(error: ValidationError) -> str:
    """An entry's mistakes, each with its way out."""
    problems = []
    for item in error.errors():
        name = str(item["loc"][0]) if item["loc"] else ""
        cause = item["msg"].removeprefix("Value error, ")
        if item["type"] == "extra_forbidden":
            close = difflib.get_close_matches(name, Correction.model_fields, n=1)
            cause = "unknown key; " + (f"did you mean {close[0]}?" if close else "remove it")
        elif item["type"] == "missing":
            cause = f'missing; add {name} = "..."'
        elif item["type"] == "string_type":
            cause = f"{item['input']!r} is not text; put it in quotes"
        elif item["type"] == "float_type":
            cause = f"{item['input']!r} is not a number; write one without quotes, such as 1.47"
        elif item["type"] == "bool_type":
            cause = f"{item['input']!r} is neither true nor false; write {name} = true"
        problems.append(f"{name}: {cause}" if name else cause)
    return "; ".join(problems)
