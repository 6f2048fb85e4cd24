"""Faults that are no catalog's own, in words."""

import traceback
from pathlib import Path

from pipeline.errors import GearcatError


def cannot_write(folder: Path, error: Exception) -> GearcatError:
    """The error for a full disk, a missing permission and the like."""
    return GearcatError(
        f"Cannot write in {folder}: {str(error).splitlines()[0]}. What is published is whole. "
        "Check the free space and the permissions, then refresh again."
    )


def unexpected(error: Exception, folder: Path, making: str) -> str:
    """A defect in one line. Its traceback goes to a file in `folder`."""
    if "Query interrupted" in str(error):
        # That is how DuckDB passes on a Ctrl-C.
        raise KeyboardInterrupt from error
    log = folder / "traceback.txt"
    log.write_text("".join(traceback.format_exception(error)), "utf-8", "backslashreplace")
    cause = f"{type(error).__name__}: {error}".splitlines()[0][:200]
    return f"gearcat failed while making {making} ({cause}). Please report it, with {log}"
