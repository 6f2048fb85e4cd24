"""How large a document may be. Each limit is far above real catalogs and is checked early."""

from pipeline.errors import CatalogError

MB = 1_000_000
TEXT_BYTES = 20 * MB
MARKUP_BYTES = 50 * MB
PDF_BYTES = 500 * MB
UNPACKED_BYTES = 100 * MB
PIXELS = 50_000_000
PICTURED_PAGES = 500
MARKS = 100_000
PARTS = 10_000
FILES = 5_000
LINES = 2_000_000
ELEMENTS = 1_500_000
TREE_NODES = 2_000_000
TAG_BYTES = 1 * MB
TABLES = 10_000
CELLS = 500_000
ROWS = 50_000
COLUMNS = 1_000
POSITIONS = 2_000_000
STORED_POSITIONS = 20_000_000
SPAN = 1_000
CELL_CHARACTERS = 10_000
CHARACTERS = 20_000_000
NESTED_TABLES = 20
NESTED_VALUES = 40
NESTED_ELEMENTS = 1_000


def check(count: int, limit: int, what: str, place: str = "it") -> None:
    """Refuse a document in which `place` has more than `limit` of `what`."""
    if count > limit:
        raise CatalogError(
            f"{place} has more than {limit:,} {what}, which is gearcat's limit; "
            "remove what is not catalog data, or split the document"
        )


class Budget:
    """The running totals of one document, so that reading stops as soon as a limit is passed."""

    def __init__(self) -> None:
        self._cells = 0
        self._characters = 0
        self._elements = 0
        self._tables = 0
        self._positions = 0

    def cells(self, count: int) -> None:
        """Count cells; a merged one counts for every position that it covers."""
        self._cells += count
        check(self._cells, CELLS, "cells")

    def characters(self, count: int) -> None:
        """Count text, which a workbook stores once however many cells show it."""
        self._characters += count
        check(self._characters, CHARACTERS, "characters in its cells")

    def elements(self, count: int) -> None:
        """Count the elements of HTML or XML."""
        self._elements += count
        check(self._elements, ELEMENTS, "markup elements")

    def table(self, rows: int, columns: int, place: str) -> None:
        """Count a table."""
        self._tables += 1
        self._positions += rows * columns
        check(rows, ROWS, "rows", place)
        check(columns, COLUMNS, "columns", place)
        check(self._tables, TABLES, "tables")
        check(self._positions, POSITIONS, "table positions (rows × columns)")
