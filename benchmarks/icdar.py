"""Table structure on the ICDAR 2013 table competition's documents.

    python benchmarks/icdar.py FOLDER [--half tuning|held-out] [--plain] [--hide vertical|all]

FOLDER holds NAME.pdf and the organisers' NAME-str.xml. The score is F1 over pairs of neighbouring
non-empty cells, averaged per document. Tables are found by the reader: no regions are given.
Odd-numbered documents are the tuning half, even-numbered ones the held-out half.
"""

import argparse
import re
import unicodedata
from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import mean
from unittest.mock import patch

import pdfplumber
from lxml import etree

from pipeline.errors import CatalogError
from pipeline.read import ocr
from pipeline.read.pdf import page, read_pdf, workers


def relations(tables):
    """Count (text, next text, direction) in tables of (row, col, row span, col span, text)."""
    found = Counter()
    for table in tables:
        cells = [(*place, key) for *place, text in table if (key := comparable(text))]
        for direction in ("right", "down"):
            lanes = {}
            for number, (row, col, rows, cols, _) in enumerate(cells):
                lane, span, along = (row, rows, col) if direction == "right" else (col, cols, row)
                for at in range(lane, lane + span):
                    lanes.setdefault(at, []).append((along, number))
            pairs = {(a, b) for lane in lanes.values() for (_, a), (_, b) in pairwise(sorted(lane))}
            found.update((cells[a][4], cells[b][4], direction) for a, b in pairs)
    return found


def comparable(text):
    return re.sub(r"\s|</?sup>", "", unicodedata.normalize("NFKC", text or ""))


def truth(path):
    for region in etree.parse(path).iter("region"):
        table = []
        for cell in region.iter("cell"):
            row, col = int(cell.get("start-row")), int(cell.get("start-col"))
            rows, cols = int(cell.get("end-row", row)) - row, int(cell.get("end-col", col)) - col
            table.append((row, col, rows + 1, cols + 1, cell.findtext("content")))
        yield table


def gearcat_tables(path):
    try:
        tables = read_pdf(path).tables
    except CatalogError:
        return []
    return [[(c.line, c.col, c.row_span, c.col_span, c.printed) for c in t.cells] for t in tables]


def tables_without(rules, path):
    """The reader's tables when it is not shown some rules, as a stand-in for unruled documents."""
    drawing_of = page.drawing_of

    def thinned(canvas):
        drawing = replace(drawing_of(canvas), down=[], stripes=[])
        return replace(drawing, across=[], bands=[]) if rules == "all" else drawing

    with patch.object(page, "drawing_of", thinned), patch.object(workers, "cores", lambda: 1):
        return gearcat_tables(path)


def plain_tables(path):
    with pdfplumber.open(path) as pdf:
        return [
            [(r, c, 1, 1, text) for r, row in enumerate(table) for c, text in enumerate(row)]
            for sheet in pdf.pages
            for table in sheet.extract_tables()
        ]


def score(found, expected):
    """Precision, recall and F1."""
    right = (found & expected).total()
    if not right:
        return 0.0, 0.0, 0.0
    return right / found.total(), right / expected.total(), 2 * right / (found + expected).total()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--half", choices=["tuning", "held-out"])
    parser.add_argument("--plain", action="store_true", help="score plain pdfplumber instead")
    parser.add_argument("--each", action="store_true", help="print every document's score")
    parser.add_argument("--hide", choices=["vertical", "all"], help="rules to hide from the reader")
    arguments = parser.parse_args()
    read = partial(tables_without, arguments.hide) if arguments.hide else gearcat_tables
    ocr.is_installed = lambda: False  # the score is the text reader's
    halves = {}
    for path in sorted(arguments.folder.glob("*.pdf")):
        half = "tuning" if int(re.search(r"\d+", path.stem)[0]) % 2 else "held-out"
        if arguments.half in (None, half):
            found = relations((plain_tables if arguments.plain else read)(path))
            # A document ending in "a" may have a second accepted reading, ending in "b".
            readings = arguments.folder.glob(re.sub("a$", "[ab]", path.stem) + "-str.xml")
            best = max((score(found, relations(truth(x))) for x in readings), key=lambda s: s[2])
            halves.setdefault(half, []).append(best)
            if arguments.each:
                print(path.stem, *(f"{part:.3f}" for part in best))
    for half, scores in halves.items():
        precision, recall, f1 = map(mean, zip(*scores, strict=True))
        print(f"{half}, {len(scores)} documents: P {precision:.3f}, R {recall:.3f}, F1 {f1:.3f}")


if __name__ == "__main__":
    main()
