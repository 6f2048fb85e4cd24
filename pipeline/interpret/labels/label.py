"""What one label says."""

import re
from dataclasses import dataclass, field, replace

from pipeline.interpret.labels.lexicon import Term
from pipeline.interpret.text.units import Unit

NO_UNIT = re.compile(r"[(\[]?-{1,3}[)\]]?")
"""What stands for the unit of a plain number."""

_NOT_DRAWN = ("torque", "power", "speed")


@dataclass(frozen=True, slots=True)
class Label:
    """What a label says. Nothing in it is dropped: `unknown` is what nothing explains.

    `stray` is the part of that which is in no language's file, and `loose` are the known qualifiers
    that found no term to suit. `qualifiers` are all that it holds, also within a term.
    `rival` is a second quantity that it names. If that is in another script, it `contradicts`.
    `given` holds keys whose value the label states itself, as in `50Hz` or `n1 = 1450 rpm`.
    `formula` is what the label means if it is read as a formula symbol rather than as a letter.
    `second_unit` is that of a second figure in each cell, as under `Nm (lb-in)`.
    `answered` says that the profile gave the meaning; `named`, to a symbol, which is then kept.
    `composed` says that its quantity comes from a term and the words that narrow it.
    """

    text: str
    keys: tuple[str, ...] = ()
    quantity: str | None = None
    rival: str | None = None
    contradicts: str | None = None
    part: str | None = None
    conditions: tuple[str, ...] = ()
    bound: str | None = None
    unit: Unit | None = None
    second_unit: Unit | None = None
    symbol: str | None = None
    fit: str | None = None
    formula: Term | None = None
    given: dict[str, str] = field(default_factory=dict)
    forms: tuple[str, ...] = ()
    qualifiers: frozenset[str] = frozenset()
    loose: frozenset[str] = frozenset()
    answered: bool = False
    named: bool = False
    composed: bool = False
    is_misspelt: bool = False
    is_unrelated: bool = False
    ignored: bool = False
    unknown: str = ""
    stray: str = ""

    @property
    def is_letter(self) -> bool:
        """Whether it is a bare letter, as on a drawing."""
        return bool(self.symbol and not (self.quantity or self.keys or self.part or self.unknown))

    @property
    def is_drawn(self) -> bool:
        """Whether it may be a letter on a drawing: `T, N·m` is none."""
        has_unit = self.unit and self.text != self.symbol
        return self.is_letter and not (has_unit and self.unit and self.unit.kind in _NOT_DRAWN)

    @property
    def is_words(self) -> bool:
        """Whether it holds a word of the vocabulary that qualifies a value."""
        return bool(self.quantity or self.part or self.conditions or self.forms or self.given)


def by_formula(label: Label) -> Label:
    """The label with its symbol read as in a formula, where no word says otherwise."""
    term = label.formula
    if term is None or label.quantity or label.keys:
        return label
    if term.role == "key":
        return replace(label, keys=(term.name,), symbol=None)
    return replace(label, quantity=term.name)
