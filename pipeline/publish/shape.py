"""Checked facts to the rows of the validated tables. A withheld value becomes null."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any

from pipeline.check.references.rated import naming_facts, rating_facts
from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.meaning import KEPT
from pipeline.interpret.profile import Profile, Series
from pipeline.records import Fact
from schemas import TABLES

_RATINGS = [name for name, each in lexicon.quantities().items() if each.table == "ratings"]
_FIGURES = [name for name, each in lexicon.quantities().items() if each.table == "reducers"]
_BY_SPEED_ONLY = {"radial_load_n": "loads", "thrust_load_n": "loads"}
_COMPARED = {"backlash_arcmin": None, "inertia_kgm2": "inertia_variant", "mass_kg": "mass_variant"}
_COPIED = [c.name for c in TABLES["dimensions"].column_info() if c.name in Fact.__slots__]
_COPIED += ["motor_maker", "motor_series", "motor_model", "motor_rpm"]
_WORST_FIRST = ("withheld", "warning", "corrected", "ok")

ReducerKey = tuple[str | None, str | None, float | None]


@dataclass
class Row:
    """A row of a validated table, with the fact behind each of its values."""

    values: dict[str, Any]
    sources: dict[str, Fact] = field(default_factory=dict)
    origin: list[Fact] = field(default_factory=list)
    """The facts without which there would be no such row."""

    def put(self, name: str, fact: Fact | None) -> None:
        """Fill a column from a fact, if there is one."""
        if fact is not None:
            self.values[name] = None if fact.status == "withheld" else fact.value
            self.sources[name] = fact

    def facts_in(self, names: Iterable[str]) -> list[Fact]:
        """The facts whose values these columns show."""
        return [self.sources[name] for name in names if self.values.get(name) is not None]

    def with_marks(self) -> "Row":
        """List the columns that are under a warning or withheld."""
        for name, status in (("warned", "warning"), ("withheld", "withheld")):
            columns = [column for column, fact in self.sources.items() if fact.status == status]
            self.values[name] = ", ".join(columns) or None
        return self


def reducer_id(catalog_id: str, key: ReducerKey) -> str:
    """A reducer's id, which is its meaning spelled out."""
    return f"{catalog_id}/{key[0]}/{key[1]}/{key[2]:.10g}"


def shape(
    catalog_id: str, facts: list[Fact], profile: Profile, gear_type: str | None
) -> dict[str, list[Row]]:
    """The rows of every validated table, for one catalog."""
    figures = [fact for fact in facts if not fact.mark or fact.quantity == "motor_fit"]
    index: dict[tuple[object, ...], list[Fact]] = defaultdict(list)
    for fact in figures:
        index[fact.series, fact.size, fact.ratio, fact.input_rpm, fact.quantity].append(fact)
    rated = rating_facts(facts)
    ids = {_key(fact): reducer_id(catalog_id, _key(fact)) for fact in naming_facts(facts)}
    about = {}
    for name in dict.fromkeys(fact.series for fact in facts if fact.series):
        series = profile.series.get(name, Series())
        about[name] = {
            "catalog_id": catalog_id,
            "series": name,
            "maker": profile.maker or catalog_id,
            "gear_type": series.gear_type or gear_type,
            "procedure": series.procedure,
            "order_code_pattern": series.order_code,
            "rotation": series.rotation,
        }

    points = dict.fromkeys((_key(fact), fact.input_rpm) for fact in rated if fact.input_rpm)
    counts = Counter(key for key, _ in points)
    only_speed = {key: rpm for key, rpm in points if counts[key] == 1}
    tables = _details(facts, ids)
    tables["series"] = [Row(values) for values in about.values()]
    for name in about:
        for table, stated in _from_profile(profile.series.get(name, Series())).items():
            tables[table] += [Row({"catalog_id": catalog_id, "series": name} | s) for s in stated]
    tables["reducers"] = [
        _reducer(
            key, about[key[0] or ""] | {"reducer_id": ids[key]}, index, profile, only_speed.get(key)
        )
        for key in ids
    ]
    tables["ratings"] = [_rating(catalog_id, key, ids[key], rpm, index) for key, rpm in points]
    reducers = dict(zip(ids, tables["reducers"], strict=True))
    ratings = dict(zip(points, tables["ratings"], strict=True))
    for fact in rated:
        reducers[_key(fact)].origin.append(fact)
        if fact.input_rpm:
            ratings[_key(fact), fact.input_rpm].origin.append(fact)
    return tables


def _from_profile(series: Series) -> dict[str, list[dict[str, Any]]]:
    """The rows that a series has from its profile, by table."""
    return {
        "series_constants": [{"name": k, "value": v} for k, v in series.constants.items()],
        "series_advice": [
            {"place": place, "occasion": each.when, "text": each.text}
            | {"sizes": "; ".join(each.sizes) or None, "forms": "; ".join(each.forms) or None}
            for place, each in enumerate(series.advice, 1)
        ],
        "form_groups": [
            {"form_group": group, "form": form}
            for group, forms in series.form_groups.items()
            for form in dict.fromkeys(forms)
        ],
    }


def _key(fact: Fact) -> ReducerKey:
    return (fact.series, fact.size, fact.ratio)


def _best(facts: Iterable[Fact]) -> Fact | None:
    """Of one value printed more than once: a correction, else the finest that is not withheld."""
    return min(
        facts,
        key=lambda f: (f.status == "withheld", f.status != "corrected", _coarseness(f)),
        default=None,
    )


def _coarseness(fact: Fact) -> float:
    """A figure in kgf·m or lb-in is usually the converted one, so it must be much finer to win."""
    is_metric = math.log10(fact.scale) % 1 == 0
    return (fact.resolution or 0) * (1 if is_metric else 5)


def _find(
    index: dict[tuple[object, ...], list[Fact]], key: ReducerKey, rpm: float | None, quantity: str
) -> list[Fact]:
    """A reducer's own facts of a quantity, or else those that hold for its whole size."""
    return index.get((*key, rpm, quantity)) or index.get((*key[:2], None, rpm, quantity), [])


def _unconditional(facts: list[Fact]) -> Fact | None:
    """The value that needs no qualifier; of several variants, the lowest is the safe one."""
    plain = [fact for fact in facts if not fact.condition and not fact.part]
    # Words that were not understood are kept as a condition, but the witnesses proved the reading.
    plain = plain or [f for f in facts if f.evidence and not f.part and KEPT in f.evidence]
    by_variant = [
        _best(f for f in plain if f.variant == v) for v in dict.fromkeys(f.variant for f in plain)
    ]
    found = [fact for fact in by_variant if fact]
    return min(found, key=lambda f: (f.status != "withheld", f.value or 0), default=None)


def _reducer(
    key: ReducerKey,
    about: dict[str, Any],
    index: dict[tuple[object, ...], list[Fact]],
    profile: Profile,
    only_speed: float | None,
) -> Row:
    row = Row(about | {"size": key[1], "ratio": key[2], "actual_ratio": key[2]})
    series = profile.series.get(key[0] or "", Series())
    row.values["rated_input_rpm"] = series.rated_input_rpm
    row.values["backlash_arcmin"] = series.backlash_arcmin
    if only_speed and not _find(index, key, only_speed, "input_power_kw"):
        # "Rated torque at 2000 rpm" is a single rated torque that names its speed.
        row.put(
            "rated_torque_nm", _unconditional(_find(index, key, only_speed, "output_torque_nm"))
        )
        row.values["rated_input_rpm"] = only_speed
    for kind in _find(index, key, None, "gear_type")[:1]:
        row.values["gear_type"] = lexicon.named_in("gear_types", kind.text or "") or kind.text
    for quantity in _FIGURES:
        row.put(quantity, _unconditional(_find(index, key, None, quantity)))
    for quantity, variant_column in _COMPARED.items():
        facts = [
            f for f in _find(index, key, None, quantity) if not f.motor_kw and f.bound != "min"
        ]
        # With no column to say when it holds, a figure must hold always.
        facts = [f for f in facts if not f.part and (variant_column or not f.condition)]
        fact = _best(f for f in facts if f.key == facts[0].key)
        row.put(quantity, fact)
        if fact and variant_column:
            row.values[variant_column] = (
                ", ".join(filter(None, [fact.variant, fact.condition])) or None
            )
    return row.with_marks()


def _rating(
    catalog_id: str,
    key: ReducerKey,
    its_id: str,
    rpm: float,
    index: dict[tuple[object, ...], list[Fact]],
) -> Row:
    row = Row(dict(zip(("series", "size", "ratio"), key, strict=True)))
    row.values |= {"reducer_id": its_id, "catalog_id": catalog_id, "input_rpm": rpm}
    for quantity in _RATINGS:
        row.put(quantity, _unconditional(_find(index, key, rpm, quantity)))
    return row.with_marks()


def _table_of(fact: Fact) -> str | None:
    """The table with a row for this fact; None for a column of `reducers` or `ratings`."""
    table = lexicon.quantities()[fact.quantity].table
    if table == "geared_motors" and not (fact.motor_kw and fact.size):
        return "characteristics"
    if table not in ("ratings", "reducers"):
        return table
    if fact.condition or (table == "ratings" and fact.input_rpm is None):
        return _BY_SPEED_ONLY.get(fact.quantity, "characteristics")
    return None


def _ends(group: list[Fact]) -> list[Fact]:
    """The best printing of a value, and of each end of its range."""
    found = (_best(f for f in group if f.bound == bound) for bound in (None, "max", "min"))
    return [fact for fact in found if fact]


def _as_total(fact: Fact) -> Fact:
    """A total is printed across the rows that it sums, and is not the figure of any one."""
    return (
        replace(fact, condition="total") if (fact.condition or "").startswith("total; ") else fact
    )


def _details(facts: list[Fact], ids: dict[ReducerKey, str]) -> dict[str, list[Row]]:
    groups: dict[tuple[str, object], list[Fact]] = defaultdict(list)
    marked = {fact.series for fact in facts if fact.mark == "check_peak_torque"}
    for fact in map(_as_total, facts):
        if table := _table_of(fact):
            several = lexicon.quantities()[fact.quantity].several
            groups[table, (fact.key[:-1], fact.value if several else None)].append(fact)
    tables: dict[str, list[Row]] = defaultdict(list)
    copied = attrgetter(*_COPIED)
    for (table, _), group in groups.items():
        chosen = _ends(group) if len(group) > 1 else group
        first = chosen[0]
        row = Row(dict(zip(_COPIED, copied(first), strict=True)), origin=group)
        row.values |= {"value": None, "reducer_id": ids.get(_key(first))}
        if len(chosen) > 1:
            row.values["status"] = min((fact.status for fact in chosen), key=_WORST_FIRST.index)
        if first.status == "withheld":
            row.values["text"] = None
        for fact in chosen:
            row.put(f"{fact.bound}_value" if fact.bound else "value", fact)
        if table == "geared_motors":
            row.put("output_torque_nm", first)
        elif table == "motor_fits" and first.series in marked:
            row.values["check_peak_torque"] = first.mark == "check_peak_torque"
        tables[table].append(row)
    return tables
