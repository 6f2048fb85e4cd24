"""Make a table extract of a text catalog: its tables of data, and the headings they depend on.

Every other line becomes empty, so line numbers agree with the full document.

    python scripts/extract_tables.py FULL.txt raw/CATALOG_ID
"""

import re
import sys
from pathlib import Path

from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import load_profile
from pipeline.read import read_document

# Ignored tables of these kinds are not data: they are sentences, formulas or contact details.
NOT_DATA = re.compile("contents|description in words|Addresses|Formulas|worked example|side tabs")


def extract(source: Path, folder: Path) -> str:
    """The text of the extract."""
    document = read_document(source)
    result = interpret(folder.name, document, load_profile(folder / "profile.toml"))
    keep: set[int] = set()
    for table, found in zip(document.tables, result.tables, strict=True):
        if not (found.status == "ignored" and NOT_DATA.search(found.reason or "")):
            keep |= {*range(table.first_line, table.last_line + 1), *result.lines[found.table_id]}
        else:
            keep |= result.section_lines[found.table_id]
    lines = source.read_text("utf-8").split("\n")
    return "\n".join(line if number in keep else "" for number, line in enumerate(lines, start=1))


if __name__ == "__main__":
    target = Path(sys.argv[2])
    (target / "catalog.txt").write_text(extract(Path(sys.argv[1]), target), "utf-8")
