"""The labels of one table, through the profile first and then the vocabulary."""

import re
from dataclasses import replace

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.label import Label
from pipeline.interpret.labels.wording import parse_label
from pipeline.interpret.profile import split_meaning
from pipeline.interpret.text.normalise import fold, plain
from pipeline.interpret.text.units import parse_unit


class Labeller:
    """Resolves the labels of one table: through the profile first, then the vocabulary."""

    def __init__(self, meanings: dict[str, str], forms: dict[str, str]) -> None:
        self._meanings = {_exact(text): meaning for text, meaning in meanings.items()}
        self._forms = forms
        self._known: dict[str, Label] = {}

    def __call__(self, text: str) -> Label:
        if text not in self._known:
            self._known[text] = self._resolve(text)
        return self._known[text]

    def answer(self, text: str) -> Label | None:
        """What the profile says that a text means."""
        meaning = self._meanings.get(_exact(text)) if self._meanings else None
        return _from_profile(text, meaning) if meaning else None

    def _resolve(self, text: str) -> Label:
        if answered := self.answer(text):
            return answered
        label = parse_label(text)
        if (
            not label.quantity
            and (label.unknown or not label.keys)
            and (forms := find_forms(self._forms, [text]))
        ):
            return Label(text, forms=forms)
        return label


def _exact(text: str) -> str:
    """Case tells drawing letters apart, and nothing else."""
    text = plain(text)
    return text if len(text) <= 2 else fold(text)


def _from_profile(text: str, meaning: str) -> Label:
    name, spelled = split_meaning(meaning)
    own = parse_label(text)
    unit = parse_unit(plain(spelled)) if spelled else None if own.symbol == text else own.unit
    label = Label(text, unit=unit, given=own.given, answered=True)
    role, _, rest = name.partition(":")
    if not name:
        return replace(own, unit=unit, unknown="", stray="", loose=frozenset())
    if name == "ignore":
        return Label(text, ignored=True)
    if role == "part":
        return replace(label, part=rest.strip(), unit=None)
    if role == "condition" and rest:
        return replace(label, conditions=(rest.strip(),))
    if name in lexicon.all_keys():
        return replace(label, keys=(name,))
    return replace(label, quantity=name, symbol=own.symbol, named=own.symbol == text)


def find_forms(patterns: dict[str, str], texts: list[str]) -> tuple[str, ...]:
    """The mounting forms in the texts, by the first of the profile's patterns that finds any."""
    for pattern, template in patterns.items():
        found = [expand(m, template) for text in texts for m in re.finditer(pattern, text)]
        if found:
            return tuple(dict.fromkeys(form for each in found for form in each.split("|") if form))
    return ()


def expand(match: re.Match[str], template: str) -> str:
    """Fill `\\1`, `\\2` and so on in a profile's template; a group that took no part is empty."""
    groups = match.groups("")
    return re.sub(r"\\([1-9])", lambda m: "".join(groups[int(m[1]) - 1 : int(m[1])]), template)
