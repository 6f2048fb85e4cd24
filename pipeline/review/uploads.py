"""A file that is dropped on the page. Its name only proposes an id, and never becomes a path."""

import shutil
import uuid
from collections.abc import AsyncIterator
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from pipeline.errors import CatalogError, GearcatError, UsageError
from pipeline.intake.folder import choose_id, documents_in
from pipeline.read import check_size
from pipeline.workspace import Workspace

_LONGEST_NAME = 200


@dataclass
class Upload:
    """A file on its way to `raw/`. In the end it has an `account` or an `error`."""

    name: str
    path: Path
    catalog_id: str
    maker: str
    replaces: bool
    account: list[str] = field(default_factory=list)
    error: str = ""
    is_refreshed: bool = False

    @property
    def arguments(self) -> list[str]:
        """Those of `gearcat` that add it."""
        flags = ["--replace"] if self.replaces else [f"--maker={self.maker}"] * bool(self.maker)
        return ["add", str(self.path), f"--id={self.catalog_id}", *flags]

    def by_its_name(self, text: str) -> str:
        """A message with the name that the steward knows in place of the copy's."""
        for copy in (self.path, Path(*self.path.parts[-2:])):
            text = text.replace(str(copy), self.name)
        return text


def propose_id(name: str) -> str:
    """The id that `gearcat add` would make of a file's name."""
    return choose_id(Path("/", f"{PureWindowsPath(name).stem[:_LONGEST_NAME]}.file"), None)


def plan(
    workspace: Workspace, folder: Path, name: str, catalog_id: str, maker: str, replaces: bool
) -> Upload:
    """Refuse what can be refused before any byte has come."""
    given = PureWindowsPath(name)
    extension = given.suffix[1:].lower()
    _check(given.name, extension, 0)
    if len(maker) > _LONGEST_NAME or not maker.isprintable():
        raise UsageError(f"A maker's name is at most {_LONGEST_NAME} printable characters.")
    path = folder / uuid.uuid4().hex[:12] / f"catalog.{extension}"
    catalog_id = choose_id(path, catalog_id or propose_id(name))
    if replaces and catalog_id not in workspace.catalog_ids():
        raise UsageError(f"There is no catalog {catalog_id} to replace.")
    if not replaces and documents_in(workspace.raw / catalog_id):
        raise UsageError(
            f"There is a catalog {catalog_id} already. Add this as its new edition, or under "
            "another name."
        )
    return Upload(given.name[-_LONGEST_NAME:], path, catalog_id, maker, replaces)


async def receive(upload: Upload, chunks: AsyncIterator[bytes]) -> None:
    """Keep the bytes, up to the limit of their format's reader."""
    try:
        upload.path.parent.mkdir(parents=True)
        with upload.path.open("wb") as file:
            async for chunk in chunks:
                _check(upload.name, upload.path.suffix[1:], file.tell() + len(chunk))
                file.write(chunk)
    except BaseException as error:
        discard(upload)
        if isinstance(error, OSError):
            raise GearcatError(f"{upload.name} could not be kept: {error.strerror}.") from error
        raise


def discard(upload: Upload) -> None:
    """Remove the copy."""
    shutil.rmtree(upload.path.parent, ignore_errors=True)


def _check(name: str, extension: str, size: int) -> None:
    try:
        check_size(extension, size)
    except CatalogError as error:
        raise UsageError(f"{name}: {error}.") from error
