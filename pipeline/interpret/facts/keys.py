"""The text of a key cell to the series, sizes, ratios or conditions that it names."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from pipeline.interpret.labels import lexicon, phrases
from pipeline.interpret.labels.labeller import Labeller, find_forms
from pipeline.interpret.labels.wording import parse_label
from pipeline.interpret.profile import Profile, split_meaning
from pipeline.interpret.table.entries import OUTPUT_SPEED
from pipeline.interpret.text.model_codes import as_models
from pipeline.interpret.text.normalise import plain
from pipeline.interpret.text.ratios import (
    MIN_RATIO,
    figure_of,
    parse_ratios,
    ratio_in,
    spoilt_by_sheet,
)
from pipeline.interpret.text.values import figure_in, look_alike, parse_value
from pipeline.records import Fact

RATED = ("output_torque_nm", "rated_torque_nm")
"""The quantities whose presence makes a series, size and ratio a reducer."""

Fields = dict[str, Any]
"""Values for fields of a fact."""

_MAX_SIZE_LENGTH = 80


@dataclass
class Known:
    """The reducers and motors that the rating tables name, as evidence for the other tables."""

    ratios: dict[tuple[str | None, str], set[float]] = field(
        default_factory=lambda: defaultdict(set)
    )
    motors: dict[tuple[str | None, str], set[float]] = field(
        default_factory=lambda: defaultdict(set)
    )

    def learn(self, facts: list[Fact]) -> None:
        """Take note of a table's facts."""
        for fact in facts:
            if fact.size is None or fact.ratio is None or fact.mark == "not_offered":
                continue
            if fact.quantity in RATED:
                self.ratios[fact.series, fact.size].add(fact.ratio)
            elif fact.motor_kw is not None and fact.quantity == "geared_torque_nm":
                self.motors[fact.series, fact.size].add(fact.motor_kw)

    def sizes(self, series: str | None) -> list[str]:
        """The sizes of a series, in the order of the document."""
        return [size for owner, size in self.ratios if owner == series or series is None]


class KeyReader:
    """Reads the key cells of one document. `file_marks` are its files' own, if they differ."""

    def __init__(
        self, profile: Profile, decimal: str, known: Known, file_marks: dict[str | None, str]
    ) -> None:
        self.profile = profile
        self.decimal = decimal
        self.file_marks = file_marks
        self.known = known
        self._models = {n: re.compile(s.model) for n, s in profile.series.items() if s.model}
        anonymous = (re.sub(r"\(\?P<\w+>", "(?:", p.pattern) for p in self._models.values())
        self.size_pattern = re.compile("|".join(f"(?:{p})" for p in anonymous) or "(?!)")

    def read(self, key: str, text: str, labeller: Labeller) -> list[Fields]:
        """One set of fields for each thing that the text names; none if it cannot be read."""
        if key == "size":
            return self.sizes(text)
        if key == "ratio":
            return self._ratios(text)
        if key in ("input_rpm", "motor_kw", "frequency_hz", "motor_rpm", OUTPUT_SPEED):
            number = self.number(text)
            return [{key: number}] if number and number > 0 else []
        if key in ("form", "series"):
            forms = find_forms(self.profile.forms, [text]) or (
                text.split() if key == "form" else ()
            )
            return [{"form": form} for form in forms] or [{"series": text}]
        if key in ("code", "motor_model", "motor_series", "order_code"):
            return [{key: text}]
        if key == "V":
            return [{"condition": f"{self.number(text):g} V"}] if self.number(text) else []
        template = lexicon.all_keys()[key].condition if key in lexicon.all_keys() else None
        return [{"condition": _condition(template, text, labeller)}] if template else [{}]

    def number(self, text: str) -> float | None:
        """A key's number in the warehouse's unit."""
        value = figure_in(text, self.decimal)
        if value.kind != "number":
            mended = look_alike(text, self.decimal)
            return mended.value if mended else None
        return round(value.numbers[0].value * (value.unit.scale if value.unit else 1), 9)

    def ratios(self, text: str) -> list[float]:
        """The ratios that a cell lists."""
        return [fields["ratio"] for fields in self._ratios(text) if "ratio" in fields]

    @property
    def knows_models(self) -> bool:
        """Whether the profile says what a model code looks like."""
        return bool(self._models)

    def sizes(self, text: str) -> list[Fields]:
        """The sizes in a cell, through the profile's model patterns or else as printed."""
        found: list[Fields] = []
        for series, pattern in self._models.items():
            for match in pattern.finditer(text):
                extra = {
                    k: v for k, v in match.groupdict().items() if k in ("form", "series") and v
                }
                sizes = re.split("[・·]", match["size"] or "")
                found += [{"series": series, "size": size, **extra} for size in sizes if size]
        if found or len(text) > _MAX_SIZE_LENGTH or parse_value(text).mark:
            return found
        return [
            {"size": size}
            for size in as_models(text) or [parse_label(text).given.get("size", text)]
        ]

    def _ratios(self, text: str) -> list[Fields]:
        label = parse_label(text)
        if label.conditions and not (label.unknown or re.search("[<>≤≥]", text)):
            return [{"condition": "; ".join(label.conditions)}]
        text = label.given.get("ratio", text)
        value = parse_value(text, self.decimal)
        if (value.mark and not value.mark[0].isalpha()) or phrases.is_one_of("all", text):
            return [{}]
        if (
            ends := parse_value(re.sub(r" ?: ?1\b|\b1 ?[:/] ?", "", text), self.decimal)
        ).kind == "range" and (not parse_ratios(text, self.decimal) or value.kind == "range"):
            return [{"ratio_range": tuple(number.value for number in ends.numbers)}]
        if spoilt_by_sheet([text]):
            return []
        ratios = parse_ratios(text, self.decimal)
        if ratios is None and (notation := ratio_in(text)) and not re.search(r"[×x+*] ?\d", text):
            ratios = parse_ratios(figure_of(notation), self.decimal)
        if ratios is None:
            mended = look_alike(text, self.decimal) if re.search(r"[^\d.,]", text) else None
            ratios = ((mended.value, None),) if mended and mended.value >= MIN_RATIO else ()
        listed = [ratio for ratio, _ in ratios] if len(ratios) > 1 else []
        return [{"ratio": ratio, "exact": exact, "listed": listed} for ratio, exact in ratios]

    def default_unit(self, quantity: str) -> str | None:
        """The unit that the profile gives a quantity where the document prints none."""
        spelled = self.profile.units.get(quantity)
        return plain(split_meaning(spelled)[0]) if spelled else None


def _condition(template: str, text: str, labeller: Labeller) -> str:
    if template == "{}":
        return "; ".join(labeller(text).conditions) or text
    figures = re.search(r"[A-Z]?\d[\w.~-]*", text, re.ASCII)
    return template.format(figures[0] if figures else text)
