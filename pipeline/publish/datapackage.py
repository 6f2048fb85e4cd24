"""`datapackage.json`: the parquet files described for the programs that read them."""

import hashlib
import json
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from schemas import TABLES
from schemas.base import Table

_TYPES = {"VARCHAR": "string", "DOUBLE": "number", "INTEGER": "integer", "BOOLEAN": "boolean"}


def write_datapackage(folder: Path) -> None:
    """Describe the parquet files in a folder, as a Frictionless data package."""
    package = {"name": "gearcat", "resources": [_resource(folder, m) for m in TABLES.values()]}
    text = json.dumps(package, ensure_ascii=False, indent=1)
    (folder / "datapackage.json").write_text(text + "\n", "utf-8")


def _resource(folder: Path, model: type[Table]) -> dict[str, Any]:
    path = folder / f"{model.table_name()}.parquet"
    columns = model.column_info()
    fields = [
        {"name": c.name, "type": _TYPES[c.sql_type], "description": c.description}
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
    return {
        "name": model.table_name(),
        "description": model.summary(),
        "path": path.name,
        "format": "parquet",
        "mediatype": "application/vnd.apache.parquet",
        "bytes": path.stat().st_size,
        "hash": "sha256:" + hashlib.sha256(path.read_bytes()).hexdigest(),
        "rows": pq.read_metadata(path).num_rows,
        "schema": {
            "fields": fields,
            "primaryKey": model.primary_key(),
            "foreignKeys": foreign_keys,
        },
    }
