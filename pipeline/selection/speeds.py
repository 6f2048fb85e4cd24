"""The two speeds that the selection macros take, from what a user gives in their place."""

import json
from collections.abc import Mapping
from typing import Any

from pipeline.errors import UsageError

_LARGEST_RATIO = 1e9


def with_speeds(arguments: Mapping[str, Any], flags: Mapping[str, str]) -> dict[str, Any]:
    """A `cycle` may give the input speed, and a `ratio` the output speed.

    `flags` are the names by which the user knows the arguments.
    """
    given = {name: value for name, value in arguments.items() if value is not None}
    ratio = given.pop("ratio", None)
    if "cycle" in given:
        given.setdefault("n1_rpm", max(abs(s["input_rpm"]) for s in json.loads(given["cycle"])))
    if "n1_rpm" not in given or ("n2_rpm" in given) == (ratio is not None):
        raise UsageError(
            f"Give {flags['n1_rpm']}, and one of {flags['n2_rpm']} and {flags['ratio']}."
        )
    if ratio is None:
        return given
    if not 1 <= ratio < _LARGEST_RATIO:
        raise UsageError(f"{flags['ratio']} must be a number of 1 or more, not {ratio:g}.")
    return given | {"n2_rpm": given["n1_rpm"] / ratio}
