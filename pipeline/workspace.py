"""The folders and files of a workspace."""

import re
from dataclasses import dataclass
from pathlib import Path

from pipeline.errors import CatalogError, UsageError

WORKSPACE_VARIABLE = "GEARCAT_WORKSPACE"
"""Names the workspace for Dagster's own commands; else they use the current folder."""


def is_sole_document(name: str) -> bool:
    """Whether a file's name makes it the one document of the catalog whose folder holds it."""
    return re.fullmatch(r"catalog\.\w+", name, re.I) is not None


@dataclass(frozen=True)
class Workspace:
    """A folder with `raw/` in it."""

    root: Path

    @classmethod
    def open(cls, folder: Path) -> "Workspace":
        """The workspace in a folder, which must be one."""
        workspace = cls(folder.resolve())
        if not workspace.raw.is_dir():
            raise UsageError(
                f"{workspace.root} has no raw/ folder. Pass --workspace DIR, or make a workspace "
                "with `gearcat init DIR`."
            )
        return workspace

    @property
    def raw(self) -> Path:
        """The steward's folder of catalogs."""
        return self.root / "raw"

    @property
    def warehouse(self) -> Path:
        """The folder of published data."""
        return self.root / "warehouse"

    @property
    def database(self) -> Path:
        """The published DuckDB file."""
        return self.warehouse / "gearcat.duckdb"

    @property
    def parquet(self) -> Path:
        """The folder of published parquet files."""
        return self.warehouse / "parquet"

    @property
    def reports(self) -> Path:
        """The folder of reports."""
        return self.root / "reports"

    @property
    def cache(self) -> Path:
        """What the stages hand on. It can be deleted between refreshes."""
        return self.root / ".gearcat"

    def catalog_ids(self) -> list[str]:
        """The catalogs, in an order that no locale changes."""
        folders = self.raw.iterdir() if self.raw.is_dir() else []
        # A link to a folder that is out of reach is a catalog that fails, not one that was removed.
        found = (f for f in folders if f.is_dir() or (f.is_symlink() and not f.exists()))
        return sorted(f.name for f in found if not f.name.startswith("."))

    def document(self, catalog_id: str, file: str | None = None) -> Path:
        """A catalog's `catalog.<ext>`. If it has none, all its files count, and this is its folder.

        `file` names one of those files, as lineage does.
        """
        folder = self.raw / catalog_id
        if file:
            return folder / file
        try:
            found = sorted(f for f in folder.iterdir() if is_sole_document(f.name))
        except OSError as error:
            raise CatalogError(f"{folder}: it cannot be read: {error.strerror}") from error
        if len(found) > 1:
            raise CatalogError(
                f"{folder}: it must hold one file named catalog.<ext>; found "
                f"{', '.join(f.name for f in found)}. Remove all but one, or, to read them all, "
                "give each another name"
            )
        return found[0] if found else folder

    def profile(self, catalog_id: str) -> Path:
        """A catalog's profile, which need not exist."""
        return self.raw / catalog_id / "profile.toml"

    def corrections(self, catalog_id: str) -> Path:
        """A catalog's corrections, which need not exist."""
        return self.raw / catalog_id / "corrections.toml"
