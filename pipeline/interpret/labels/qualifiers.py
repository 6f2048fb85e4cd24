"""Words that narrow a general term, as "momentary" does "torque"."""

from collections.abc import Set

from pipeline.interpret.labels import lexicon
from pipeline.interpret.text.units import Unit

FOREIGN = "foreign"
"""The qualifier of words by which a figure is not the reducer's: stall, breaking, of the cable."""


def narrowed(name: str, qualifiers: Set[str]) -> tuple[str, frozenset[str]]:
    """What a quantity or key becomes by some qualifiers, and those of them that do not suit it."""
    rules = lexicon.load("narrowing")
    left = set(qualifiers).difference(rules["neutral"])
    if "without" in left:
        left -= {"without", "motor", FOREIGN}
    for word in (word for word in rules["order"] if word in left):
        rule = rules["narrow"].get(name, {})
        if word in rule or word in rule.get("same", ()):
            name = rule.get(word, name)
            left.remove(word)
        elif word in ("moment", "limit"):
            # "Max. moment" may be one that tilts the shaft, and a limit any of several.
            break
    return name, frozenset(left)


def by_unit(unit: Unit | None, qualifiers: Set[str]) -> str | None:
    """The general term that a unit stands for, where qualifiers stand with no term."""
    rules = lexicon.load("narrowing")
    name: str | None = rules["by_unit"].get(unit.kind) if unit else None
    telling = set(qualifiers) - {*rules["neutral"], "load", FOREIGN}
    if name is None or not telling or (name == "force" and not telling & {"radial", "axial"}):
        return None
    return name
