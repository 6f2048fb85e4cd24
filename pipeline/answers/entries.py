"""A choice to the entry of `profile.toml` that holds it. Comments and layout stay as they are."""

import difflib
import json
import math
import unicodedata
from collections.abc import Callable
from typing import Any, NamedTuple

import tomlkit
from tomlkit import TOMLDocument

from pipeline.errors import GearcatError
from pipeline.interpret.labels import lexicon
from pipeline.interpret.profile import split_meaning
from pipeline.interpret.questions import IGNORE
from pipeline.interpret.text.normalise import plain
from pipeline.interpret.text.units import parse_unit
from pipeline.records import Question

_LEFT_OUT = "Left out by an answer."
_LONGEST_NAME = 80


class Setting(NamedTuple):
    """A value under a key of a profile's `section`: a table, "rules", or "" for the top."""

    section: str
    key: str
    value: str | float | None


def setting_for(question: Question, choice: str) -> Setting:
    """What a choice sets; an error that names the way out, if it does not suit the question."""
    about: dict[str, str] = json.loads(question.about)
    choice = choice.strip()
    if choice.lower() == IGNORE and "header" in about:
        return Setting("rules", IGNORE, _LEFT_OUT)
    if choice.lower() == IGNORE and question.kind in ("meaning", "unit") and "label" in about:
        return Setting("labels", about["label"], IGNORE)
    return _BY_KIND[question.kind](about, choice)


def meaning_of(choice: str) -> str:
    """`rated torque [Nm]` or `rated_torque_nm`, as `[labels]` spells it."""
    name, spelled = split_meaning(choice)
    names = {
        text: each
        for each in (*lexicon.all_keys(), *lexicon.quantities())
        for text in (lexicon.says(each), each)
    }
    if name.startswith(("part:", "condition:")) or name == IGNORE:
        return name
    if (meant := names.get(name.lower())) is None:
        close = difflib.get_close_matches(name.lower(), names, n=2)
        hint = f" Did you mean {' or '.join(map(repr, close))}?" if close else ""
        raise GearcatError(f"{name!r} is no quantity or key.{hint}")
    return f"{meant} [{_unit(spelled, meant)}]" if spelled else meant


def _unit(text: str, name: str) -> str:
    unit, kind = parse_unit(plain(text.strip("[]"))), lexicon.entry(name).kind
    if unit is None:
        raise GearcatError(f"{text!r} is not a known unit.")
    if kind is None or unit.of_kind(kind) is None:
        raise GearcatError(
            f"{text!r} is a unit of {unit.kind}, and does not suit the {lexicon.says(name)}."
        )
    return text.strip("[]")


def _meaning(about: dict[str, str], choice: str) -> Setting:
    if "label" in about:
        return Setting("labels", about["label"], meaning_of(choice))
    return Setting("rules", "quantity", split_meaning(meaning_of(choice))[0])


def _of_unit(about: dict[str, str], choice: str) -> Setting:
    if "quantity" in about:
        return Setting("units", about["quantity"], _unit(choice, about["quantity"]))
    if split_meaning(choice)[0] and split_meaning(choice)[1]:
        return _meaning(about, choice)
    return Setting(
        "labels", about["label"], f"{about['reading']} [{_unit(choice, about['reading'])}]"
    )


def _name(key: str) -> Callable[[dict[str, str], str], Setting]:
    def setting(about: dict[str, str], choice: str) -> Setting:
        if not (0 < len(choice) <= _LONGEST_NAME and choice.isprintable()):
            raise GearcatError(
                f"A {key} is a name of at most {_LONGEST_NAME} printable characters."
            )
        return Setting("rules", key, choice)

    return setting


def _speed(about: dict[str, str], choice: str) -> Setting:
    try:
        speed = float(choice.lower().removesuffix("rpm"))
    except ValueError:
        speed = math.nan
    if not 0 < speed < 1e6:
        raise GearcatError(f"{choice!r} is not a speed in rpm.")
    return Setting("rules", "input_rpm", speed)


def _one_of(choice: str, *allowed: str) -> str:
    if choice not in allowed:
        raise GearcatError(f"{choice!r} is not one of {', '.join(map(repr, allowed))}.")
    return choice


def _across(about: dict[str, str], choice: str) -> Setting:
    key = _one_of(meaning_of(choice), "size", "ratio", "input_rpm", "motor_kw")
    return Setting("rules", "across", key)


def _decimal(about: dict[str, str], choice: str) -> Setting:
    mark = _one_of({"point": ".", "comma": ","}.get(choice.lower(), choice), ".", ",")
    return Setting("decimals", about["label"], mark) if about else Setting("", "decimal", mark)


def _note(about: dict[str, str], choice: str) -> Setting:
    return Setting("notes", about["note"], _one_of(choice.lower(), "apply", "divide", IGNORE))


def _table(about: dict[str, str], choice: str) -> Setting:
    """A rule that sets nothing lets its table be read."""
    return Setting("rules", _one_of(choice.lower(), "read", IGNORE), None)


_BY_KIND: dict[str, Callable[[dict[str, str], str], Setting]] = {
    "meaning": _meaning,
    "unit": _of_unit,
    "size": _name("size"),
    "series": _name("series"),
    "speed": _speed,
    "across": _across,
    "decimal": _decimal,
    "note": _note,
    "table": _table,
}
_RULE_KEYS = {"meaning": "quantity", "speed": "input_rpm"}


def with_answer(profile: TOMLDocument, question: Question, choice: str) -> None:
    """Put an answer into a profile, in the place of an earlier one to the same question."""
    setting = setting_for(question, choice)
    if setting.section != "rules":
        put(profile, setting)
        return
    rules = profile.setdefault("rules", tomlkit.aot())
    for rule in [each for each in rules if _answers(each, question)]:
        rules.remove(rule)
    values = json.loads(question.about) | {setting.key: setting.value}
    lines = (f"{key} = {literal(value)}\n" for key, value in values.items() if value is not None)
    rules.append(tomlkit.parse(f"\n[[rules]]\n{''.join(lines)}").item("rules")[0])  # type: ignore[index]


def put(profile: TOMLDocument, setting: Setting) -> None:
    """Set one key of a profile or of one of its tables."""
    table = profile.setdefault(setting.section, tomlkit.table()) if setting.section else profile
    spelt = literal(setting.key) if setting.section else setting.key
    [(key, value)] = tomlkit.parse(f"{spelt} = {literal(setting.value)}\n").body
    table[key or setting.key] = value


def _answers(rule: dict[str, Any], question: Question) -> bool:
    """Whether a rule is an earlier answer to a question, and says nothing more."""
    about = json.loads(question.about)
    rest = set(rule) - set(about)
    is_same = all(rule.get(key) == text for key, text in about.items())
    own = {IGNORE, _RULE_KEYS.get(question.kind, question.kind)}
    return is_same and rest <= own and (bool(rest) or question.kind == "table")


def is_answered(profile: dict[str, Any], question: Question) -> bool:
    """Whether a profile has an entry where this question's answer goes."""
    about = json.loads(question.about)
    if "header" in about:
        return any(_answers(rule, question) for rule in profile.get("rules", []))
    setting = setting_for(question, json.loads(question.choices)[0])
    held = profile.get(setting.section, {}) if setting.section else profile
    # A meaning that was given with no unit leaves the unit open.
    lacks_unit = question.kind == "unit" and setting.section == "labels"
    value = held.get(setting.key)
    return value is not None and not (lacks_unit and "[" not in value and value != IGNORE)


def literal(value: object) -> str:
    """A value as TOML 1.0, with nothing in it that a terminal or an editor acts on."""
    if isinstance(value, float):
        return f"{value:g}"
    text = json.dumps(str(value).encode(errors="replace").decode(), ensure_ascii=False)
    hidden = ("Cc", "Cf", "Cs", "Zl", "Zp")
    return "".join(f"\\U{ord(c):08X}" if unicodedata.category(c) in hidden else c for c in text)
