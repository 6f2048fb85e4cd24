"""The last steps over a document's facts: one spelling for each code, and stable ids."""

from collections import Counter, defaultdict

from pipeline.interpret.labels import lexicon
from pipeline.interpret.text.values import look_alike
from pipeline.records import Fact, Finding, digest, numbered

_ALIKE = str.maketrans("O0Il1", "00111")


def finish(facts: list[Fact], decimal: str) -> list[Finding]:
    """Give the facts their variant and id, and report the cells that could not be read."""
    mended = [*_unify(facts, "symbol"), *_unify(facts, "code")]
    for fact in facts:
        fact.variant = variant_of(fact)
    ids = numbered(digest(fact.catalog_id, fact.key, fact.printed_unit) for fact in facts)
    for fact, fact_id in zip(facts, ids, strict=True):
        fact.fact_id = fact_id
    findings = [Finding.at(fact, "look_alike", "info", message) for fact, message in mended]
    return findings + _unreadable(facts, decimal)


def variant_of(fact: Fact) -> str | None:
    """Form, motor and code in one text."""
    motor = " ".join(filter(None, [fact.motor_maker, fact.motor_model]))
    figures = [(fact.motor_kw, "kW"), (fact.frequency_hz, "Hz")]
    parts = [fact.form, motor, *(f"{n:g} {unit}" for n, unit in figures if n), fact.code]
    return ", ".join(filter(None, parts)) or None


def _unify(facts: list[Fact], field: str) -> list[tuple[Fact, str]]:
    """Spellings that differ only in look-alike characters (`0X`, `OX`; `TI`, `Tl`) become one."""

    def shape(fact: Fact) -> tuple[str | None, ...] | None:
        text = getattr(fact, field)
        if text is None or (field == "symbol" and not (fact.part or "").endswith("shaft")):
            return None
        rest = text[1:].translate(_ALIKE)
        text = text[0].translate(_ALIKE) + (rest.upper() if field == "symbol" else rest)
        return (fact.series, fact.part if field == "symbol" else None, text)

    shapes = [shape(fact) for fact in facts]
    counts: dict[object, Counter[str]] = defaultdict(Counter)
    for fact, form in zip(facts, shapes, strict=True):
        if form:
            counts[form][getattr(fact, field)] += 1
    # Drawing letters are capitals; of two codes, the commoner is taken.
    chosen = {
        form: max(c, key=lambda t, c=c: (field == "symbol" and t.isalpha() and t.isupper(), c[t]))  # type: ignore[misc]
        for form, c in counts.items()
    }
    mended: dict[object, tuple[Fact, str]] = {}
    for fact, form in zip(facts, shapes, strict=True):
        printed = getattr(fact, field)
        if form and printed != chosen[form]:
            setattr(fact, field, chosen[form])
            fact.text = chosen[form] if fact.text == printed else fact.text
            message = (
                f"The {field} {printed} is read as {chosen[form]}, as elsewhere in the catalog."
            )
            mended.setdefault((fact.table_id, printed), (fact, message))
    return list(mended.values())


def _unreadable(facts: list[Fact], decimal: str) -> list[Finding]:
    """Text where a number must stand is withheld. A drawing letter may stand for a code."""
    findings: dict[object, Finding] = {}
    for fact in facts:
        quantity = lexicon.quantities()[fact.quantity]
        if fact.value is not None or fact.text is None or quantity.kind == "text":
            continue
        number = look_alike(fact.text, decimal)
        if number is None and quantity.table == "dimensions":
            continue
        fact.status = "withheld"
        if number:
            name, suggested = "look_alike", number.value
            message = f"“{fact.text}” has a look-alike character; it would be {number.value:g}."
        else:
            name, suggested = "unreadable", None
            message = f"“{fact.text}” stands where a number is expected."
        findings.setdefault(fact.cell, Finding.at(fact, name, "error", message, suggested))
    return list(findings.values())
