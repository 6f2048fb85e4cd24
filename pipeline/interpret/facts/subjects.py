"""The keys of a value, to the reducers, motors and conditions that it is about."""

import re
from functools import cached_property
from itertools import product

from pipeline.interpret.facts.asking import about_figures_across, about_size
from pipeline.interpret.facts.keys import RATED, Fields, KeyReader
from pipeline.interpret.labels import lexicon
from pipeline.interpret.questions import Doubt
from pipeline.interpret.table.entries import OUTPUT_SPEED
from pipeline.interpret.table.header import UNNAMED
from pipeline.interpret.table.layout import Layout
from pipeline.interpret.text.ratios import spoilt_by_sheet

_MAX_SUBJECTS = 1000

Found = list[Fields] | Doubt | None
"""What some keys name; None if one of them cannot be read."""


class Subjects:
    """Resolves the keys of one layout. A series that nothing names is called `fallback_series`."""

    def __init__(self, layout: Layout, reader: KeyReader, fallback_series: str) -> None:
        self._layout = layout
        self._reader = reader
        self._fallback_series = fallback_series
        self._sizes = (
            set(reader.known.sizes(layout.context.series)) if UNNAMED in layout.keys else set()
        )
        self._found: dict[object, Found] = {}
        self._read: dict[tuple[str, str], list[Fields]] = {}

    def of(self, keys: dict[str, str], quantity: lexicon.Quantity) -> Found:
        """Everything that the keys name together."""
        signature = (tuple(keys.items()), quantity.shared, quantity.name in RATED)
        if signature not in self._found:
            self._found[signature] = self._find(dict(keys), quantity)
        return self._found[signature]

    def why_lost(self, keys: dict[str, str]) -> str:
        """Why some keys name nothing."""
        ratio = keys.get("ratio")
        if not ratio or self._reader.read("ratio", ratio, self._layout.labeller):
            return "The size, ratio or heading of these values cannot be read."
        if made := spoilt_by_sheet([ratio]) or next(
            iter(re.findall(r"\(a (date|time)\)$", ratio)), None
        ):
            return (
                f"“{ratio.split(' (a ')[0]}” cannot be read as a reduction ratio: a spreadsheet "
                f"has made a {made} of it. Format the column as text, and type the ratios again."
            )
        is_open = self._reader.decimal == "?" and re.search(r"\d[.,]\d", ratio)
        hint = ' Set decimal = "," or "." in profile.toml.' if is_open else ""
        return f"“{ratio}” cannot be read as a reduction ratio.{hint}"

    @cached_property
    def _is_weighed(self) -> bool:
        """Whether a row gives the columns masses that differ, as no speeds or loads would."""
        layout, item = self._layout, self._layout.column_of("item")
        return any(
            layout.labeller(row[item].text).quantity == "mass_kg"
            and len({slot.text for slot in row.values() if slot.text[0].isdigit()}) > 1
            for row in layout.body
            if item is not None and item in row
        )

    def _options(self, key: str, text: str) -> list[Fields]:
        if (key, text) not in self._read:
            self._read[key, text] = self._reader.read(key, text, self._layout.labeller)
        return self._read[key, text]

    def _find(self, keys: dict[str, str], quantity: lexicon.Quantity) -> Found:
        context, known = self._layout.context, self._reader.known
        if (text := keys.pop(UNNAMED, None)) is not None:
            is_known = any(each["size"] in self._sizes for each in self._options("size", text))
            # Beside a ratio, and a speed or masses, a whole number over the columns is the size.
            is_left = {"ratio", "input_rpm"} <= keys.keys() and not {"size", "model"} & keys.keys()
            is_left |= self._is_weighed and "ratio" in keys and not {"size", "model"} & keys.keys()
            is_size = is_known or (is_left and not context.size and re.fullmatch(r"\d{2,4}", text))
            if not (is_size or context.across):
                return about_figures_across(self._layout, self._unnamed() or [text])
            keys[context.across or "size"] = text
        is_rating = quantity.table in ("ratings", "reducers", "geared_motors")
        options = [self._options(key, text) for key, text in keys.items()]
        if "size" not in keys and not (quantity.shared or (_by_condition(keys) and not is_rating)):
            if context.size is None:
                return about_size(self._layout, [*context.models_near, self._fallback_series])
            options.append([{"size": context.size}])
        subjects: list[Fields] = []
        is_listing = quantity.name in RATED or not self._reader.profile.series
        for count, parts in enumerate(product(*options)):
            if count > _MAX_SUBJECTS:
                return None
            subject: Fields = {name: value for part in parts for name, value in part.items()}
            subject["conditions"] = [part["condition"] for part in parts if "condition" in part]
            subject["series"] = self._series(subject)
            ratios = known.ratios.get((subject["series"], subject.get("size", "")))
            # A list with no known ratio in it is a row of new ones.
            is_new = quantity.name in RATED or (ratios or set()).isdisjoint(
                subject.get("listed", ())
            )
            subject["listed"] = not is_new
            subjects += map(_with_input_speed, _each_ratio(subject, ratios, is_listing))
        return subjects or None

    def _unnamed(self) -> list[str]:
        return [
            text for row in self._layout.head for h in row if (text := h.label.given.get(UNNAMED))
        ]

    def _series(self, subject: Fields) -> str | None:
        """The series by model code, by heading or, with no word of one, by the size's letters."""
        series: str | None = subject.get("series") or self._layout.context.series
        if series is None:
            letters = re.match(r"[A-Za-z]+(?=\+?[- ]?\d)", subject.get("size", ""))
            return letters[0] if letters else self._fallback_series
        return None if series == "*" else series


def _with_input_speed(subject: Fields) -> Fields:
    speed, ratio = subject.get(OUTPUT_SPEED), subject.get("exact") or subject.get("ratio")
    if speed is None or "input_rpm" in subject:
        return subject
    if ratio is None:
        return subject | {"conditions": [*subject["conditions"], f"output speed {speed:g} rpm"]}
    return subject | {"input_rpm": round(speed * float(ratio), 6)}


def _by_condition(keys: dict[str, str]) -> bool:
    return any(lexicon.all_keys()[key].condition for key in keys if key in lexicon.all_keys())


def _each_ratio(subject: Fields, known: set[float] | None, is_listing: bool) -> list[Fields]:
    """A range or a list of ratios stands for those of them that the size has, or else its ends."""
    if "ratio_range" in subject:
        low, high = subject["ratio_range"]
        within = [r for r in sorted(known or ()) if low <= r <= high]
        return [
            subject | {"ratio": r}
            for r in within or ([low, high] if is_listing or not known else [])
        ]
    return [] if subject.get("listed") and known and subject["ratio"] not in known else [subject]
