"""What was understood of a document, and what it still needs, as lines for the terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator

from pipeline.check.references.rated import naming_facts, rating_facts
from pipeline.interpret.interpreter import Interpretation

_LISTED = 12
_WIDTH = 240


def account(result: Interpretation) -> Iterator[str]:
    """Counts are of values as read; `gearcat refresh` checks them."""
    facts = [fact for fact in result.facts if fact.value is not None]
    rated, named = rating_facts(facts), naming_facts(result.facts)
    points = {(f.series, f.size, f.ratio, f.input_rpm) for f in rated if f.input_rpm}
    statuses = Counter(table.status for table in result.tables)
    quantities = Counter(fact.quantity for fact in facts)
    rows = {
        "tables": _counted(len(result.tables), (f"{n} {s}" for s, n in sorted(statuses.items()))),
        "series": _names(fact.series for fact in facts if fact.series != "*"),
        "sizes": _names(fact.size for fact in facts),
        "reducers": str(len({(fact.series, fact.size, fact.ratio) for fact in named})),
        "rating points": str(len(points)),
        "quantities": _counted(len(quantities), (f"{q} ×{n}" for q, n in quantities.most_common())),
    }
    yield "Understood"
    yield from (f"  {name:<15}{text}" for name, text in rows.items())
    yield "Needs"
    yield from [_short(line) for line in _wants(result, bool(named))] or ["  nothing"]


def _wants(result: Interpretation, has_reducers: bool) -> Iterator[str]:
    on_document = [finding for finding in result.findings if finding.table_id is None]
    yield from (f"  {finding.message}" for finding in on_document)
    if unassigned := sum(cell.role == "unassigned" for cell in result.cells):
        yield f"  Cells with no meaning yet, which are not published: {unassigned}."
    if not has_reducers and not any(each.check_name == "no_reducer_data" for each in on_document):
        yield "  No reducer was found: that takes a size, a ratio and a torque or a power."
    if result.questions:
        yield f"  Open questions: {len(result.questions)}."


def _names(names: Iterable[str | None]) -> str:
    distinct = [name for name in dict.fromkeys(names) if name]
    return _counted(len(distinct), distinct)


def _counted(count: int, items: Iterable[str]) -> str:
    listed = list(items)
    more = ", …" if len(listed) > _LISTED else ""
    return f"{count} ({', '.join(listed[:_LISTED])}{more})" if listed else str(count)


def _short(line: str) -> str:
    return line if len(line) <= _WIDTH else line[: _WIDTH - 1] + "…"
