"""The data dictionary. `python -m schemas.dictionary > docs/data-dictionary.md` renews it."""

from schemas import TABLES
from schemas.invariants import INVARIANTS

_INTRODUCTION = """# Data dictionary

Generated from `schemas/` by `make dictionary`. Each table is in `warehouse/gearcat.duckdb` and in
`warehouse/parquet/<table>.parquet`. A withheld value is null everywhere but in `facts`.
The views and macros are in [selection](selection.md).
"""


def render() -> str:
    """The dictionary as Markdown. A table with the columns of an earlier one refers to it."""
    lines = [_INTRODUCTION]
    shown: dict[tuple[object, ...], str] = {}
    for name, model in TABLES.items():
        key = ", ".join(f"`{part}`" for part in model.primary_key())
        lines += [f"## {name}", "", f"{model.summary()} Key: {key}.", ""]
        if invariant := INVARIANTS.get(name):
            lines += [f"Invariant `{invariant.name}`: {invariant.statement}.", ""]
        first = shown.setdefault(tuple(model.column_info()), name)
        if first != name:
            lines += [f"Columns as in [{first}](#{first}).", ""]
            continue
        lines += ["| column | type | unit | null | description |", "|---|---|---|---|---|"]
        for c in model.column_info():
            link = f" Joins `{c.references}`." if c.references else ""
            null = "yes" if c.nullable else ""
            lines.append(
                f"| `{c.name}` | {c.sql_type} | {c.unit or ''} | {null} | {c.description}{link} |"
            )
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    print(render(), end="")
