"""A new catalog's folder under raw/: its name, and putting it there whole or not at all."""

import os
import re
import shutil
import unicodedata
import uuid
from contextlib import suppress
from pathlib import Path

from pipeline.errors import GearcatError, UsageError
from pipeline.read import is_readable
from pipeline.read.folder import files_in
from pipeline.workspace import is_sole_document

_MAX_ID = 64
_ID = re.compile(r"[^\W_](?:[\w.-]*\w)?")
# Windows cannot hold a folder of such a name, and workspaces travel.
_RESERVED = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d)(?:\..*)?", re.I)


def choose_id(source: Path, given: str | None) -> str:
    """The id that was asked for, if it is safe, or one made from the file's or folder's name."""
    if given is not None:
        if not _ID.fullmatch(given) or len(given) > _MAX_ID or _RESERVED.fullmatch(given):
            raise UsageError(
                f"--id {given!r} cannot name a folder. Use up to {_MAX_ID} letters, digits, "
                "hyphens, dots and underscores, starting with a letter or a digit."
            )
        return given
    # Every document in a workspace is named "catalog"; its folder tells it apart.
    in_workspace = (
        source.stem.lower() == "catalog" and source.absolute().parent.parent.name == "raw"
    )
    name = source.absolute().parent.name if in_workspace else source.stem
    if os.path.isdir(source):  # noqa: PTH112
        name = source.resolve().name
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).lower())
    made = "-".join(words)[:_MAX_ID].rstrip("-") or "catalog"
    return f"{made}-catalog" if _RESERVED.fullmatch(made) else made


def documents_in(folder: Path, source: Path | None = None) -> list[Path]:
    """The documents of the catalog in a folder, which need not exist.

    A lone file that was only put there to be added, as `source`, is not yet one.
    """
    if not folder.is_dir():
        return []
    if sole := sorted(file for file in folder.iterdir() if is_sole_document(file.name)):
        return sole
    files = list(filter(is_readable, files_in(folder)))
    return [] if source and [file.resolve() for file in files] == [source.resolve()] else files


def choose_source(given: Path, raw: Path) -> Path:
    """What to read. A catalog's folder in a workspace stands for its `catalog.<ext>`, if any."""
    if not given.is_dir():
        return given
    if raw.resolve().is_relative_to(given.resolve()):
        raise UsageError(
            f"{given.resolve()} holds the workspace itself. Name a folder that holds only the "
            "catalog's files, or pass --workspace DIR."
        )
    found = documents_in(given) if given.resolve().parent.name == "raw" else []
    return found[0] if len(found) == 1 and is_sole_document(found[0].name) else given


def store(source: Path, folder: Path, profile: str | None) -> Path:
    """Copy a file or a folder's files in, in place of older ones, with a profile if it is given."""
    # A refresh passes over hidden folders, so it never sees half a copy.
    staging = folder.with_name(f".adding-{uuid.uuid4().hex[:12]}")
    missing = [parent for parent in folder.parents if not parent.exists()]
    try:
        names = _names(source)
        older = documents_in(folder, source)
        if source.is_dir():
            _refuse_strays(folder, {*older, *(folder / name for name in names)})
        elif len(older) > 1 and source.name in (file.name for file in older):
            raise GearcatError(
                f"{source.name} is one of {len(older)} files in {folder}, and would replace them "
                "all. To change just that one, copy it there, and run `gearcat refresh`."
            )
        staging.mkdir(parents=True)
        for name, file in names.items():
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, staging / name)
        if profile is not None:
            (staging / "profile.toml").write_text(profile, "utf-8")
        if folder.is_dir():
            _move_in(staging, folder, older)
        else:
            staging.rename(folder)
    except OSError as error:
        raise GearcatError(f"Cannot write {folder}: {error.strerror or error}.") from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        for parent in missing if not folder.exists() else ():
            with suppress(OSError):
                parent.rmdir()
    return folder if source.is_dir() else folder / next(iter(names))


def _names(source: Path) -> dict[Path, Path]:
    """Each file to copy, by its path in the catalog's folder."""
    if not source.is_dir():
        return {Path(f"catalog{source.suffix.lower()}"): source}
    files = [file for file in files_in(source) if is_readable(file)]
    # Beside the others, a file named catalog.<ext> would be taken for the whole catalog.
    hides = any(is_sole_document(file.relative_to(source).parts[0]) for file in files)
    return {Path("files" * hides, file.relative_to(source)): file for file in files}


def _refuse_strays(folder: Path, known: set[Path]) -> None:
    """Files that lay unread beside `catalog.<ext>` must not slip into a catalog of several."""
    strays = [f for f in files_in(folder) if f not in known] if folder.is_dir() else []
    if strays := list(filter(is_readable, strays)):
        raise GearcatError(
            f"{strays[0]} would become part of the catalog, as all files in its folder would. "
            "Move it elsewhere, or into the folder that you add."
        )


def _move_in(staging: Path, folder: Path, older: list[Path]) -> None:
    """Older documents go last, so that a failure on the way loses none."""
    placed = set()
    for file in sorted(path for path in staging.rglob("*") if path.is_file()):
        target = folder / file.relative_to(staging)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(file, target)
        placed.add(target.lstat().st_ino)
    # Where letter case does not count, an older name may now be that of a new file.
    for file in older:
        if file.lstat().st_ino not in placed:
            file.unlink()
