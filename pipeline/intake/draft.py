"""The first `profile.toml` of a catalog. But for the maker, it changes nothing until edited."""

from pipeline.intake.needs import Need, quoted
from pipeline.interpret.profile import FORMAT

_HINTS = {
    "[labels]": 'Give each a quantity and unit, such as "mass_kg [g]"; a key, such as "size"; '
    'or "ignore".',
    "[units]": 'The unit of a quantity whose tables print none, such as "Nm" or "kg".',
}


def draft_profile(maker: str | None, needs: list[Need]) -> str:
    """A profile with a commented-out entry for each need."""
    lines = [
        "# What the document does not say in a way that gearcat knows: see docs/profiles.md.",
        "# To use an entry, remove its # and replace the words in capitals. Lines with ## explain.",
        f"format = {FORMAT}",
        f"maker = {quoted(maker)}" if maker else '# maker = "NAME"',
    ]
    # Arrays of tables go last: their entries would otherwise take in the lines after them.
    for section in sorted({need.section for need in needs}, key=lambda s: (s.count("["), s)):
        is_array = section.startswith("[[")
        if section and not is_array:
            lines += ["", section, *([f"## {_HINTS[section]}"] if section in _HINTS else [])]
        for need in (need for need in needs if need.section == section):
            entry = (section, *need.lines) if is_array else need.lines
            lines += ["", f"## {need}", *(f"# {line}" for line in entry)]
    return "\n".join(lines) + "\n"
