"""`profile.toml`: what a document does not say in a way that the vocabulary can reach."""

import difflib
import json
import re
import tomllib
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, field_validator

from pipeline.errors import CatalogError
from pipeline.interpret.labels import lexicon
from pipeline.interpret.text.normalise import plain
from pipeline.interpret.text.units import parse_unit

FORMAT = 2
"""The latest format. It differs from 1 only in `_with_former_labels`."""

_MEANING = re.compile(r"(?P<name>[^\[\]]*?)\s*(?:\[(?P<unit>.*)\])?")
_PLACEHOLDER = re.compile(r"\{(size|ratio|adapter|form[12]?(:[^{}]*)?|rotation:\w*/\w*)\}")


def split_meaning(meaning: str) -> tuple[str, str | None]:
    """`"mass_kg [g]"` to its name and its unit."""
    match = _MEANING.fullmatch(meaning.strip())
    return (match["name"], match["unit"]) if match else (meaning, None)


def _one_of(name: str, known: list[str], what: str) -> None:
    if name not in known:
        close = difflib.get_close_matches(name, known, n=3)
        hint = f"did you mean {' or '.join(close)}?" if close else "see docs/profiles.md"
        raise ValueError(f"{name!r} is not {what}; {hint}")


def _quantity(name: str) -> str:
    _one_of(name, list(lexicon.quantities()), "a quantity")
    return name


def _unit(text: str) -> str:
    if parse_unit(plain(text)) is None:
        raise ValueError(f"{text!r} is not a known unit; use a spelling such as Nm, kW or mm")
    return text


def _meaning(meaning: str) -> str:
    name, unit = split_meaning(meaning)
    if not name.startswith(("part:", "condition:")) and (name or not unit):
        known = ["ignore", *lexicon.all_keys(), *lexicon.quantities()]
        _one_of(name, known, "a quantity, a key, 'part: ...', 'condition: ...' or 'ignore'")
    if unit:
        _unit(unit)
    return meaning


def _heed(text: str) -> str:
    _one_of(text, ["apply", "divide", "ignore"], "a way to heed a note")
    return text


def _pattern(text: str) -> str:
    try:
        re.compile(text)
    except re.error as error:
        raise ValueError(f"not a regular expression ({error})") from error
    return text


def _model_pattern(text: str) -> str:
    if "size" not in re.compile(_pattern(text)).groupindex:
        raise ValueError("the pattern needs a group for the size, such as (?P<size>\\d+)")
    return text


def _order_code(text: str) -> str:
    if stray := re.search(r"\{[^{}]*\}?|\}", _PLACEHOLDER.sub("", text)):
        raise ValueError(f"{stray[0]!r} is not a placeholder; docs/profiles.md lists them")
    return text


Pattern = Annotated[str, AfterValidator(_pattern)]
Meaning = Annotated[str, AfterValidator(_meaning)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Advice(_Strict):
    """What the maker advises for some duties; for every size and form unless some are listed."""

    text: str
    when: Literal[
        "always", "continuous", "intermittent", "frequent_starts", "emergency", "shaft_load",
        "by_power", "above_table", "bolts_slip",
    ] = "always"  # fmt: skip
    sizes: list[str] = []
    forms: list[str] = []


class Series(_Strict):
    """A series: how the document names it, and what it states only in prose."""

    heading: Pattern | None = None
    model: Annotated[str, AfterValidator(_model_pattern)] | None = None
    gear_type: str | None = None
    rated_input_rpm: float | None = Field(default=None, gt=0)
    procedure: str | None = None
    constants: dict[str, float] = {}
    order_code: Annotated[str, AfterValidator(_order_code)] | None = None
    rotation: Literal["same", "opposite", "right_angle"] | None = None
    backlash_arcmin: float | None = Field(default=None, ge=0)
    form_groups: dict[str, list[str]] = {}
    advice: list[Advice] = []


class Rule(_Strict):
    """Applies to the tables that match `caption` and `header`; of the two, those that are given."""

    caption: Pattern | None = None
    header: Pattern | None = None
    ignore: str | None = None
    labels: dict[str, Meaning] = {}
    quantity: Annotated[str, AfterValidator(_quantity)] | None = None
    form: str | None = None
    part: str | None = None
    condition: str | None = None
    bracketed: str | None = None
    all_series: bool = False
    size: str | None = None
    series: str | None = None
    input_rpm: float | None = Field(default=None, gt=0)
    across: Literal["size", "ratio", "input_rpm", "motor_kw"] | None = None

    @property
    def is_answer(self) -> bool:
        """Whether it only says what a table leaves unsaid, and does not vouch for the table."""
        return bool(self.model_fields_set & {"size", "series", "input_rpm", "across"})


class Retyped(_Strict):
    """The `text` that a page shows `at` a point, where its reader has `read` another."""

    file: str | None = None
    page: int = Field(ge=1)
    at: tuple[float, float]
    read: str
    text: str = Field(pattern=r"\S")


def rule_to_ignore(field: Literal["caption", "header"], text: str) -> str:
    """The entry to suggest for leaving out the tables whose caption or header opens so."""
    pattern = json.dumps("^" + re.escape(text), ensure_ascii=False)
    return f'[[rules]] {field} = {pattern}, ignore = "REASON"'


class Profile(_Strict):
    """A catalog's profile. Every entry is optional."""

    format: int = 1
    maker: str | None = None
    gear_type: str | None = None
    decimal: Literal[".", ","] | None = None
    series: dict[str, Series] = {}
    labels: dict[str, Meaning] = {}
    units: dict[
        Annotated[str, AfterValidator(_quantity)], Annotated[str, AfterValidator(_unit)]
    ] = {}
    decimals: dict[str, Literal[".", ","]] = {}
    notes: dict[str, Annotated[str, AfterValidator(_heed)]] = {}
    marks: dict[str, str] = {}
    forms: dict[Pattern, str] = {}
    rules: list[Rule] = []
    retyped: list[Retyped] = []

    @field_validator("units")
    @classmethod
    def _units_suit(cls, units: dict[str, str]) -> dict[str, str]:
        for name, text in units.items():
            unit, kind = parse_unit(plain(text)), lexicon.quantities()[name].kind
            if unit and unit.kind != kind:
                raise ValueError(f"{name} is a {kind}, but {text!r} is a unit of {unit.kind}")
        return units


def load_profile(path: Path) -> Profile:
    """Read a profile; a missing file is an empty one."""
    if not path.exists():
        return Profile()
    try:
        text = path.read_text("utf-8-sig")
    except (UnicodeDecodeError, OSError) as error:
        raise CatalogError(f"{path}: not readable as UTF-8 TOML: {error}") from error
    return parse_profile(text, path)


def parse_profile(text: str, path: Path) -> Profile:
    """A profile from its text; `path` is for the messages."""
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise CatalogError(f"{path}: not readable as UTF-8 TOML: {error}") from error
    version = data.get("format", 1)
    if isinstance(version, int) and version > FORMAT:
        raise CatalogError(
            f"{path}: format {version} is newer than this gearcat reads ({FORMAT}); upgrade gearcat"
        )
    try:
        return _with_former_labels(Profile.model_validate(data))
    except ValidationError as error:
        raise CatalogError(f"{path}: {'; '.join(_explain(error))}") from error


def _with_former_labels(profile: Profile) -> Profile:
    """A profile of format 1 may rely on labels that have since left the vocabulary."""
    if profile.format > 1 or not profile.series:
        return profile
    return profile.model_copy(update={"labels": lexicon.load("format-1-labels") | profile.labels})


def _explain(error: ValidationError) -> list[str]:
    problems = []
    for item in error.errors():
        place = [f"#{p + 1}" if isinstance(p, int) else p for p in item["loc"] if p != "[key]"]
        cause = item["msg"].removeprefix("Value error, ")
        if item["type"] == "extra_forbidden":
            known = [*Profile.model_fields, *Series.model_fields, *Rule.model_fields]
            close = difflib.get_close_matches(place[-1], known, n=1)
            cause = "unknown setting; " + (f"did you mean {close[0]}?" if close else "remove it")
        problems.append(f"entry {'.'.join(place)}: {cause}")
    return problems
