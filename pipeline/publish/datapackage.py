"""`datapackage.json`: the parquet files described for the programs that read them."""

import hashlib
import json
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from schemas import TABLES
from schemas.base import Table

_TYPES = {
    "string": lambda each: pa.types.is_string(each) or pa.types.is_large_string(each),
    "number": lambda each: pa.types.is_floating(each) or pa.types.is_decimal(each),
    "integer": pa.types.is_integer,
    "boolean": pa.types.is_boolean,
}


def write_datapackage(folder: Path, views: dict[str, str]) -> None:
    """Describe the files of the tables and of these views, as a Frictionless data package."""
    resources = [_table(folder, model) for model in TABLES.values()]
    resources += [_view(folder, name, description) for name, description in views.items()]
    package = {"name": "gearcat", "resources": resources}
    text = json.dumps(package, ensure_ascii=False, indent=1)
    (folder / "datapackage.json").write_text(text + "\n", "utf-8")


def sha256(path: Path) -> str:
    """A file's digest."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _table(folder: Path, model: type[Table]) -> dict[str, Any]:
    columns = model.column_info()
    fields = [
        _field(c.name, c.arrow_type)
        | {"description": c.description}
        | ({"unit": c.unit} if c.unit else {})
        | {"constraints": {"required": not c.nullable}}
        for c in columns
    ]
    foreign_keys = [
        {
            "fields": [c.name],
            "reference": {"resource": c.references, "fields": TABLES[c.references].primary_key()},
        }
        for c in columns
        if c.references
    ]
    schema = {"fields": fields, "primaryKey": model.primary_key(), "foreignKeys": foreign_keys}
    return _file(folder, model.table_name(), model.summary()) | {"schema": schema}


def _view(folder: Path, name: str, description: str) -> dict[str, Any]:
    columns = pq.read_schema(folder / f"{name}.parquet")
    fields = [_field(c.name, c.type) for c in columns]
    return _file(folder, name, description) | {"view": True, "schema": {"fields": fields}}


def _field(name: str, arrow_type: pa.DataType) -> dict[str, Any]:
    kind = next((kind for kind, is_one in _TYPES.items() if is_one(arrow_type)), "any")
    # Frictionless reads through pandas, which makes a null number NaN. No text stands for a null.
    missing = ["nan"] if kind in ("integer", "number") else []
    return {"name": name, "type": kind, "missingValues": missing}


def _file(folder: Path, name: str, description: str) -> dict[str, Any]:
    path = folder / f"{name}.parquet"
    return {
        "name": name,
        "description": description,
        "path": path.name,
        "format": "parquet",
        "mediatype": "application/vnd.apache.parquet",
        # Frictionless counts no bytes of a parquet file, and would fail a resource's `bytes`.
        "fileBytes": path.stat().st_size,
        "hash": f"sha256:{sha256(path)}",
        "rows": pq.read_metadata(path).num_rows,
    }
