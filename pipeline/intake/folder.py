"""A new catalog's folder under raw/: its name, and putting it there whole or not at all."""

import re
import shutil
import unicodedata
import uuid
from contextlib import suppress
from pathlib import Path

from pipeline.errors import GearcatError, UsageError

_MAX_ID = 64
_ID = re.compile(r"[^\W_](?:[\w.-]*\w)?")
# Windows cannot hold a folder of such a name, and workspaces travel.
_RESERVED = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d)(?:\..*)?", re.I)


def choose_id(source: Path, given: str | None) -> str:
    """The id that was asked for, if it is safe, or one made from the file's name."""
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
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).lower())
    made = "-".join(words)[:_MAX_ID].rstrip("-") or "catalog"
    return f"{made}-catalog" if _RESERVED.fullmatch(made) else made


def documents_in(folder: Path) -> list[Path]:
    """The documents that a catalog's folder holds; it need not exist."""
    files = folder.iterdir() if folder.is_dir() else ()
    return sorted(file for file in files if re.fullmatch(r"catalog\.\w+", file.name, re.I))


def store(source: Path, folder: Path, profile: str | None) -> Path:
    """Copy the document in, in place of any older one, with its profile if one is given."""
    target = folder / f"catalog{source.suffix.lower()}"
    # A refresh passes over hidden folders, so it never sees half a copy.
    staging = folder.with_name(f".adding-{uuid.uuid4().hex[:12]}")
    missing = [parent for parent in folder.parents if not parent.exists()]
    try:
        staging.mkdir(parents=True)
        shutil.copyfile(source, staging / target.name)
        if profile is not None:
            (staging / "profile.toml").write_text(profile, "utf-8")
        if folder.is_dir():
            older = documents_in(folder)
            for file in sorted(staging.iterdir()):
                shutil.move(file, folder / file.name)
            for file in older:
                if not file.samefile(target):
                    file.unlink()
        else:
            staging.rename(folder)
    except OSError as error:
        raise GearcatError(f"Cannot write {folder}: {error.strerror or error}.") from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        for parent in missing if not folder.exists() else ():
            with suppress(OSError):
                parent.rmdir()
    return target
