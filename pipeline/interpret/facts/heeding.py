"""A table's notes applied to the values that they may govern, or else a question."""

import re
from dataclasses import replace

from pipeline.interpret.questions import IGNORE, Doubt
from pipeline.interpret.table.notes import Note
from pipeline.interpret.text.units import Unit

APPLY, DIVIDE = "apply", "divide"

_SCALED = ("torque", "power", "force", "mass")
"""The kinds that a scale may govern if it names none."""


class Heeder:
    """The notes of one table. `answers` are the profile's, and `sizes` those in the table."""

    def __init__(self, notes: list[Note], answers: dict[str, str], sizes: set[str]) -> None:
        self._notes = [note for note in notes if answers.get(note.text) != IGNORE]
        self._answers = answers
        self._sizes = sizes

    def speed(self, size: str | None, stated: str | None) -> str | Doubt | None:
        """The input speed of a rating. `stated` is the one that the caption gives."""
        notes = [note for note in self._notes if note.speed and self._governs(note, size)]
        for note in (each for each in notes if self._answers.get(each.text) == APPLY):
            return note.speed
        speeds = {note.speed for note in notes} | (
            {re.sub(r"\D", "", stated.split()[0])} if stated else set()
        )
        if notes and (len(speeds) > 1 or any(note.is_vague for note in notes)):
            return _doubt(
                notes[-1], "gives another input speed than the table has", (APPLY, IGNORE)
            )
        return stated or next((note.speed for note in notes), None)

    def unit(self, kind: str, size: str | None, printed: Unit | None) -> Unit | Doubt | None:
        """The unit of a value, whose cell or label prints that one."""
        unit = printed
        for note in (each for each in self._notes if self._governs(each, size)):
            answer = self._answers.get(note.text)
            if note.unit and note.kind == kind:
                is_other = unit is not None and unit.scale != note.unit.scale
                if not answer and (is_other or (unit is None and note.is_vague)):
                    return _doubt(note, "gives another unit than the table has", (APPLY, IGNORE))
                unit = note.unit if is_other or unit is None else unit
            elif note.factor and unit and kind in ((note.kind,) if note.kind else _SCALED):
                if "10" in unit.printed:
                    continue
                if not answer:
                    return _doubt(
                        note, f"scales the figures by {note.factor:g}", (APPLY, DIVIDE, IGNORE)
                    )
                factor = note.factor if answer == APPLY else 1 / note.factor
                unit = replace(
                    unit, printed=f"×{factor:g} {unit.printed}", scale=unit.scale * factor
                )
        return unit

    def _governs(self, note: Note, size: str | None) -> bool:
        """A note that names sizes governs those, unless it is vague and no one has answered."""

        def names(size: str) -> bool:
            return any(re.search(rf"(?<!\d)0*{re.escape(each)}$", size) for each in note.sizes)

        is_open = note.is_vague and note.text not in self._answers
        return is_open or not any(map(names, self._sizes)) or names(size or "")


def _doubt(note: Note, does: str, choices: tuple[str, ...]) -> Doubt:
    text = f"The note or caption “{note.text}” {does}. Does it hold?"
    ranked = choices[::-1] if note.is_vague else choices
    why = (
        "it does not say plainly which sizes it means"
        if note.is_vague
        else "a note is more particular than a header"
    )
    return Doubt("note", {"note": note.text}, text, ranked, why, rates=True)
