"""The power equation worked out with a finding's own numbers, so that a steward can redo it."""

from collections.abc import Iterable

from pipeline.check.physics.power import KW
from pipeline.report.published import Figure
from pipeline.report.words import number

_TERMS = {"input_power_kw": "P", "output_torque_nm": "T", "efficiency": "η"}
# Each formula, by what it solves for, and its unit.
_FORMULAS = {
    "P": ("{n} × {T} / ({k} × {i} × {η})", " kW"),
    "T": ("{k} × {i} × {η} × {P} / {n}", " N·m"),
    "η": ("{n} × {T} / ({k} × {i} × {P})", ""),
}


def worked(suspect: Figure, evidence: Iterable[Figure], exact_ratio: float | None) -> list[str]:
    """The equation solved for the suspect, or for an efficiency that the catalog does not print.

    There is a line for the nominal ratio, and one for an exact ratio that differs from it.
    """
    point = (suspect.series, suspect.size, suspect.ratio, suspect.input_rpm)
    terms = {
        _TERMS[each.quantity]: each.value
        for each in (*evidence, suspect)
        if each.quantity in _TERMS
        and each.value
        and (each.series, each.size, each.ratio, each.input_rpm) == point
    }
    speed, nominal = suspect.input_rpm, suspect.ratio
    if not (speed and nominal and {"P", "T", _TERMS.get(suspect.quantity)} <= terms.keys()):
        return []
    unknown = _TERMS[suspect.quantity] if "η" in terms else "η"
    formula, unit = _FORMULAS[unknown]
    start = f"{unknown} = {formula.format(n='n', i='i', P='P', T='T', η='η', k=number(KW))}"
    lines = []
    for ratio in dict.fromkeys([nominal, exact_ratio or nominal]):
        gap = speed * terms["T"] / (KW * ratio * terms.get("η", 1) * terms["P"])
        result = terms["T"] / gap if unknown == "T" else terms.get(unknown, 1) * gap
        values = terms | {"n": speed, "i": ratio, "k": KW}
        filled = formula.format(**{name: number(value) for name, value in values.items()})
        head = start if ratio == nominal else "with the exact ratio:"
        lines.append(
            f"{head}{' =' if ratio == nominal else ''} {filled} = {number(result, 3)}{unit}"
        )
    return lines
