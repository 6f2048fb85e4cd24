"""The outcome of a refresh in words."""

import re
import unicodedata

from pipeline.stages.receipt import Outcome

_COLUMNS = (
    *("tables", "unmapped", "reducers", "values", "repairs", "withheld", "errors", "warnings"),
    "state",
)


def printable(text: str) -> str:
    """Text that can neither steer a terminal nor fail to encode."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", lambda m: ascii(m[0])[1:-1], text)


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def table(outcome: Outcome) -> list[str]:
    """A line for each catalog, under a header."""
    rows = [["catalog", *_COLUMNS]]
    for name, summary in outcome.catalogs.items():
        rows.append([printable(name), *(str(summary.get(column, "-")) for column in _COLUMNS)])
    first, *widths, _ = (max(map(_width, column)) for column in zip(*rows, strict=True))
    return [
        "  ".join([name + " " * (first - _width(name)), *map(str.rjust, counts, widths), state])
        for name, *counts, state in rows
    ]


def warnings(outcome: Outcome) -> list[str]:
    """What is easy to miss in the table, though it is no failure."""
    found = list(outcome.notices)
    if not outcome.catalogs:
        found.append("raw/ holds no catalog. Bring one in with `gearcat add FILE`.")
    for name, summary in outcome.catalogs.items():
        if summary["state"] != "published":
            continue
        if not summary["reducers"]:
            found.append(
                f"{name} yields no reducers: no table gave a size, a ratio and a rating together. "
                f"Say what its labels mean in raw/{name}/profile.toml."
            )
        if summary["unmapped"]:
            found.append(
                f"{name} has unmapped tables ({summary['unmapped']} of {summary['tables']}), whose "
                "values are not published. reports/index.html says why."
            )
        if summary.get("stale"):
            found.append(
                f"{name} has stale corrections ({summary['stale']}). See `gearcat findings`."
            )
    return found


def failures(outcome: Outcome, strict: bool) -> list[str]:
    """Each reason to exit with 1."""
    found = list(outcome.problems.values())
    if outcome.report_error:
        found.append(outcome.report_error)
    errors = sum(summary.get("errors", 0) for summary in outcome.catalogs.values())
    if strict and errors:
        found.append(
            f"--strict allows no open errors, and the refreshed catalogs have {errors}. See "
            "`gearcat findings`."
        )
    return found
