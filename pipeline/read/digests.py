"""The digest of a document, which tells whether it is still the one that was read."""

import hashlib
from pathlib import Path

from pipeline.read import limits
from pipeline.read.folder import files_in, name_in


def of_document(path: Path) -> str:
    """A file's SHA-256, or else words for why it has none. A folder's covers its files' names."""
    try:
        if not path.is_dir():
            return of_member(path)
    except OSError as error:
        return f"error {error.errno}"
    members = [(name_in(path, file), of_member(file)) for file in files_in(path)]
    return hashlib.sha256(ascii(members).encode()).hexdigest()


def of_member(path: Path) -> str:
    """The same for a file. One past every limit is refused unread, and that should be quick."""
    try:
        if not path.is_file():
            return "not a file"
        if (size := path.stat().st_size) > limits.PDF_BYTES:
            return f"{size} bytes"
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        return f"error {error.errno}"
