"""`gearcat init`."""

import shutil
from pathlib import Path
from typing import Annotated

import typer

from pipeline.commands.options import say
from pipeline.errors import GearcatError


def bundled_catalogs() -> Path:
    """The catalogs that ship with gearcat: inside an installed package, or in a checkout."""
    package = Path(__file__).parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parent / "raw"


def _copy(source: Path, target: Path) -> None:
    """The copy is writable whatever the original is, and has its name only once it is whole."""
    draft = target.with_name(f".{target.name}.new")
    draft.mkdir(parents=True, exist_ok=True)
    for file in source.iterdir():
        if file.is_file():
            shutil.copyfile(file, draft / file.name)
    draft.rename(target)


def init(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Make a workspace holding the bundled catalogs. Catalogs already there are left alone."""
    from pipeline.orchestration.home import NO_TELEMETRY

    try:
        for source in sorted(path for path in bundled_catalogs().iterdir() if path.is_dir()):
            target = folder / "raw" / source.name
            if target.exists():
                say(f"Kept {target}, which already exists.")
            else:
                _copy(source, target)
        if not (folder / "dagster.yaml").exists():
            # `dagster dev` reads this from the folder it is started in.
            (folder / "dagster.yaml").write_text(NO_TELEMETRY, "utf-8")
    except OSError as error:
        raise GearcatError(f"Cannot make a workspace in {folder}: {error.strerror}.") from error
    say(f"The workspace is ready. Next, in {folder}: gearcat refresh")
