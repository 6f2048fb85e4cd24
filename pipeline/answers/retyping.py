"""A steward's own text for a cell of a page, as a `[[retyped]]` entry of `profile.toml`."""

import tomlkit
from tomlkit import TOMLDocument

from pipeline.answers.entries import literal
from pipeline.errors import UsageError
from pipeline.interpret.profile import Retyped
from pipeline.interpret.retyped import box_of, stands_in
from pipeline.records import SourceCell


def with_retyping(profile: TOMLDocument, cell: SourceCell, text: str) -> None:
    """Put the entry into a profile, in the place of an earlier one for the same cell."""
    if (box := box_of(cell)) is None:
        raise UsageError("Only a cell of a picture or a PDF can be retyped.")
    if not text or not text.isprintable():
        raise UsageError("Type what the page says, in one line.")
    entries = profile.setdefault("retyped", tomlkit.aot())
    for entry in entries:
        earlier = Retyped.model_validate(entry.unwrap())
        if earlier.text == cell.printed and stands_in(earlier, cell.file, cell.page, box):
            entry["text"] = tomlkit.value(literal(text))
            return
    lines = [
        *([f"file = {literal(cell.file)}"] if cell.file else []),
        f"page = {cell.page}",
        f"at = [{(box[0] + box[2]) / 2:.1f}, {(box[1] + box[3]) / 2:.1f}]",
        f"read = {literal(cell.printed)}",
        f"text = {literal(text)}",
    ]
    parsed = tomlkit.parse("\n".join(["", "[[retyped]]", *lines, ""]))
    entries.append(parsed.item("retyped")[0])  # type: ignore[index]
