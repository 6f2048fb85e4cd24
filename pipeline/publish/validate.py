"""The last gate: the pandera models applied to one catalog's tables.

What a model refuses is withheld with a finding, and the rest of the catalog is published.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from pipeline.check import mark_facts
from pipeline.errors import CatalogError
from pipeline.interpret.profile import Profile
from pipeline.publish.excuses import Excuses
from pipeline.publish.shape import Row, shape
from pipeline.records import Fact, Finding
from schemas import TABLES
from schemas.failures import Failure, dangling, refused
from schemas.invariants import INVARIANTS


class _Refusal(NamedTuple):
    """A fact to withhold. One that `has_no_place` cannot even stand in a table as a null."""

    fact: Fact
    check_name: str
    message: str
    has_no_place: bool = False
    others: Sequence[Fact] = ()


def validated_tables(
    catalog_id: str,
    facts: list[Fact],
    profile: Profile,
    gear_type: str | None,
    findings: Sequence[Finding] = (),
    sources: dict[str, pd.DataFrame] | None = None,
    insisted: Collection[str] = (),
) -> tuple[dict[str, pd.DataFrame], list[Finding]]:
    """The table of facts and those shaped from it, and a finding for each value that is refused.

    `findings` are the catalog's so far, and `sources` the tables that the facts refer to.
    `insisted` are the ids of the facts whose checks a steward has overridden.
    """
    excuses, placed = Excuses(facts, findings, insisted), facts
    added: dict[str, Finding] = {}
    while True:
        rows = shape(catalog_id, placed, profile, gear_type)
        frames = {
            name: TABLES[name].frame(row.values for row in each) for name, each in rows.items()
        }
        excuses.enter(frames, rows)
        refusals = [each for name in rows for each in _in_rows(name, frames[name], rows[name])]
        if not refusals:
            frames["facts"] = TABLES["facts"].frame(facts)
            refusals = list(_in_facts(frames["facts"], facts, sources or {}))
        if not refusals:
            return frames, list(added.values())
        for fact, check_name, message, _, others in refusals:
            finding = Finding.at(fact, check_name, "error", message, evidence=others)
            added.setdefault(finding.finding_id, finding)
        # Shaped again, a twin printed elsewhere can take the place of a withheld value.
        mark_facts(facts, list(added.values()))
        misfits = {each.fact.fact_id for each in refusals if each.has_no_place}
        placed = [fact for fact in placed if fact.fact_id not in misfits]


def _in_rows(name: str, frame: pd.DataFrame, rows: list[Row]) -> Iterator[_Refusal]:
    invariant = INVARIANTS.get(name)
    found = refused(name, frame)
    of_columns = [each for each in found if not invariant or each.check != invariant.name]
    for failure in of_columns:
        row = rows[failure.row] if failure.row is not None else Row({})
        fact = row.sources.get(failure.column or "")
        if fact and fact.status != "withheld":
            message = f"{fact.value:g} is impossible for {failure.place}: it fails {failure.check}."
            yield _Refusal(fact, "schema", message)
        elif row.origin:
            yield from (_misfit(fact, failure) for fact in row.origin)
        else:
            raise _broken(failure)
    # An impossible value breaks the invariant too, through no fault of the others.
    for index in {each.row for each in found} if invariant and not of_columns else ():
        assert invariant and index is not None
        involved = rows[index].facts_in(invariant.columns)
        figures = ", ".join(f"{fact.quantity} {fact.value:g}" for fact in involved)
        message = (
            f"The row of {rows[index].values['reducer_id']} in {name} has {figures}, which breaks "
            f"the rule: {invariant.statement}. No check could tell which is wrong, so each is "
            "withheld. Settle one of them."
        )
        for fact in involved:
            others = [other for other in involved if other is not fact]
            yield _Refusal(fact, "invariant", message, others=others)


def _in_facts(
    frame: pd.DataFrame, facts: list[Fact], sources: dict[str, pd.DataFrame]
) -> Iterator[_Refusal]:
    """A fact keeps its row in `facts`, without the field that is refused."""
    for failure in (*refused("facts", frame), *dangling(sources | {"facts": frame}, ["facts"])):
        if failure.row is None or not failure.may_be_null:
            raise _broken(failure)
        setattr(facts[failure.row], failure.column or "", None)
        yield _misfit(facts[failure.row], failure)


def _misfit(fact: Fact, failure: Failure) -> _Refusal:
    message = f"This value has no place in the tables, as {failure}. Look at its row's labels."
    return _Refusal(fact, "schema", message, has_no_place=True)


def require_valid(frames: dict[str, pd.DataFrame], names: Sequence[str]) -> None:
    """Validate the tables in `names`, and the references among all of `frames`."""
    for name in names:
        for failure in refused(name, frames[name]):
            raise _broken(failure)
    for failure in dangling(frames, list(frames)):
        if failure.table != "findings" or not failure.may_be_null:
            raise _broken(failure)
        # A finding still has its message and its place.
        frames[failure.table].loc[failure.row, failure.column] = None


def _broken(failure: Failure) -> CatalogError:
    return CatalogError(
        f"its tables are invalid, as {failure}; check the labels, units and constants that its "
        "profile gives"
    )
