"""What the last refresh came to, and whether another would change anything.

A refresh with nothing to do ends here, so this imports no heavy library.
"""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from pipeline.stages import fingerprint
from pipeline.stages.cache import CatalogCache, Summary, read_sealed, write_sealed
from pipeline.workspace import Workspace


@dataclass
class Outcome:
    """The result of a refresh.

    Each catalog's summary has a `state`: published, kept (its last good data) or failed.
    """

    catalogs: dict[str, Summary]
    notices: list[str] = field(default_factory=list)
    """What happened once, and is not said again by a refresh that has nothing to do."""
    report_error: str | None = None

    @property
    def problems(self) -> dict[str, str]:
        """Why each catalog that was not refreshed was not."""
        return {name: each["error"] for name, each in self.catalogs.items() if "error" in each}


def _path(workspace: Workspace) -> Path:
    return workspace.cache / "receipt.json"


def _inputs(catalogs: list[CatalogCache]) -> str:
    return fingerprint.combine(fingerprint.of_program(), [each.keys for each in catalogs])


def _outputs(workspace: Workspace, database: str | None = None) -> dict[str, Any]:
    return {
        "database": database or fingerprint.of_file(workspace.database),
        "logs": sorted(log.name for log in workspace.warehouse.glob("*.duckdb.wal")),
        "parquet": fingerprint.of_folder(workspace.parquet),
        "reports": fingerprint.of_folder(workspace.reports),
    }


def discard(workspace: Workspace) -> None:
    """Forget the last refresh, as another begins."""
    write_sealed(_path(workspace), {})


def write(
    workspace: Workspace, catalogs: list[CatalogCache], outcome: Outcome, database: str
) -> None:
    """Record a refresh, as its very last act. `database` is the digest that it was written with."""
    write_sealed(
        _path(workspace),
        {
            "root": str(workspace.root),
            "inputs": _inputs(catalogs),
            "outputs": _outputs(workspace, database),
            "outcome": asdict(outcome),
        },
    )


def last_outcome(workspace: Workspace) -> Outcome | None:
    """The outcome of the last refresh, if it came to its end."""
    receipt = read_sealed(_path(workspace))
    return Outcome(**receipt["outcome"]) if receipt else None


def standing_outcome(
    workspace: Workspace, catalogs: list[CatalogCache], accept_loss: bool = False
) -> Outcome | None:
    """The last outcome, if a refresh now would publish the same and its files are all whole."""
    receipt = read_sealed(_path(workspace))
    if not receipt or receipt.get("inputs") != _inputs(catalogs):
        return None
    outcome = Outcome(**receipt["outcome"] | {"notices": []})
    summaries = outcome.catalogs.values()
    is_unsettled = (
        outcome.report_error
        or any(each.get("retry") for each in summaries)
        or (accept_loss and any(each["state"] == "kept" for each in summaries))
        or (outcome.problems and receipt["root"] != str(workspace.root))
    )
    return None if is_unsettled or receipt["outputs"] != _outputs(workspace) else outcome
