"""How often damage to a table is misread: edit the bundled documents, then read and check them.

    python benchmarks/damage.py [--cases 20] [--first-seed 5000] [--edit slid_row] [--misses]

An edit moves or adds cells and changes no figure. Afterwards each value must be right, or else be
marked or absent with a finding.
"""

import argparse
import random
import re
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))

from pipeline.check import mark_facts, run_checks  # noqa: E402
from pipeline.interpret.interpreter import interpret  # noqa: E402
from pipeline.interpret.profile import load_profile  # noqa: E402
from pipeline.read.text import read_text  # noqa: E402

CATALOGS = sorted(path.parent.name for path in (ROOT / "raw").glob("*/catalog.txt"))
RATED = ("output_torque_nm", "rated_torque_nm")


@dataclass
class Grid:
    """A table's rows as lists of cells, the first `depth` of them its header.

    `models` are the names of its series' other sizes.
    """

    rows: list[list[str]]
    depth: int
    models: list[str]

    @property
    def width(self):
        return max(len(row) for row in self.rows)

    def body_row(self, chance, wanted=lambda row: True):
        """The index of a body row that is as wanted, or None."""
        rows = [at for at, row in enumerate(self.rows) if at >= self.depth and any(row)]
        return chance.choice([at for at in rows if wanted(self.rows[at])] or [None])


def page_break(grid, chance):
    """A page number between two rows, and the header again or not."""
    at = grid.body_row(chance, lambda row: row is not grid.rows[grid.depth])
    again = grid.rows[: grid.depth] * chance.randint(0, 1)
    return at and [*grid.rows[:at], "", "B-27", "", *again, *grid.rows[at:]]


def offset(grid, chance):
    """An empty column in the header alone, or in the body alone."""
    col, in_header = chance.randrange(1, grid.width), chance.random() < 0.5
    return [
        [*row[:col], "", *row[col:]] if (at < grid.depth) == in_header else row
        for at, row in enumerate(grid.rows)
    ]


def empty_column(grid, chance):
    """An empty column from top to bottom."""
    col = chance.randrange(grid.width)
    return [[*row[:col], "", *row[col:]] for row in grid.rows]


def slid_row(grid, chance):
    """A row one column to the right, or to the left over its empty first cell."""
    at = grid.body_row(chance)
    row = grid.rows[at]
    slid = [*row[1:], ""] if not row[0] and chance.random() < 0.5 else ["", *row]
    return [*grid.rows[:at], slid, *grid.rows[at + 1 :]]


def doubled_label(grid, chance):
    """A merged cell's label again, in one of its own rows or in the row after them."""
    inner = {"", *(row[1] for row in grid.rows if len(row) > 1)}
    labelled = [at for at, row in enumerate(grid.rows) if at >= grid.depth and row[0] not in inner]
    at = grid.body_row(chance, lambda row: not row[0])
    above = [each for each in labelled if each < (at or 0)]
    if not above:
        return None
    source = (
        above[-2] if len(above) > 1 and above[-1] == at - 1 and chance.random() < 0.5 else above[-1]
    )
    return [*grid.rows[:at], [grid.rows[source][0], *grid.rows[at][1:]], *grid.rows[at + 1 :]]


def stray_model(grid, chance):
    """Another size's name, as a side tab or a reference leaves it: above, within or in a row."""
    if not grid.models:
        return None
    model, kind = chance.choice(grid.models), chance.choice(["above", "between", "cell"])
    if kind == "above":
        return [
            chance.choice([f"See also {model}.", f"Also in stock: {model}"]),
            "",
            *grid.rows,
        ]
    if kind == "between":
        at = grid.body_row(chance, lambda row: row is not grid.rows[grid.depth])
        return at and [*grid.rows[:at], "", model, "", *grid.rows[at:]]
    at = grid.body_row(chance, lambda row: not row[0])
    return at and [*grid.rows[:at], [model, *grid.rows[at][1:]], *grid.rows[at + 1 :]]


EDITS = {
    edit.__name__: edit
    for edit in (page_break, offset, empty_column, slid_row, doubled_label, stray_model)
}


class Catalog:
    """A bundled catalog, and where its tables stand."""

    def __init__(self, catalog_id):
        self.id = catalog_id
        self.profile = load_profile(ROOT / "raw" / catalog_id / "profile.toml")
        self.lines = (ROOT / "raw" / catalog_id / "catalog.txt").read_text("utf-8").split("\n")
        self.whole = self.read(self.lines)
        lines, self.facts = defaultdict(set), defaultdict(list)
        for cell in self.whole.cells:
            lines[cell.table_id].add(cell.line)
        for fact in self.whole.facts:
            self.facts[fact.table_id].append(fact)
        self.spans = {table: (min(own), max(own)) for table, own in lines.items()}

    def read(self, lines):
        """The interpretation of some lines."""
        return interpret(self.id, read_text("\n".join(lines).encode()), self.profile)

    def grid(self, table):
        """A table's cells, and the function that writes a row of them back."""
        first, last = self.spans[table]
        lines, facts = self.lines[first - 1 : last], self.facts[table]
        is_ruled = lines[0].lstrip().startswith("|")
        rows = [line.strip()[1:-1].split("|") if is_ruled else line.split("\t") for line in lines]
        rows = [[cell.strip() for cell in row] for row in rows]
        sizes = {fact.size for fact in facts}
        others = {f.size for f in self.whole.facts if f.series == facts[0].series} - sizes
        names = (self._model_name(facts[0].series, size) for size in sorted(others - {None}))
        depth = min(fact.line for fact in facts) - first
        grid = Grid(rows, depth, [name for name in names if name])
        return grid, (lambda row: f"| {' | '.join(row)} |") if is_ruled else "\t".join

    @cache  # noqa: B019
    def _model_name(self, series, size):
        pattern = getattr(self.profile.series.get(series), "model", None)
        found = re.finditer(pattern, "\n".join(self.lines)) if pattern else ()
        return next((match[0] for match in found if match["size"] == size), None)

    @cache  # noqa: B019
    def excerpt(self, table):
        """The lines with only a table, its neighbours and its ratings, and what they say."""
        tables = list(self.spans)
        at, series = tables.index(table), self.facts[table][0].series
        kept = set(tables[max(at - 1, 0) : at + 2])
        kept |= {f.table_id for f in self.whole.facts if f.quantity in RATED and f.series == series}
        lines = list(self.lines)
        for other in self.spans.keys() - kept:
            first, last = self.spans[other]
            if other in self.facts:
                lines[first - 1 : last] = [""] * (last - first + 1)
        return lines, self.read(lines)


catalog = cache(Catalog)


def meaning(fact):
    """All that a fact says."""
    return (fact.key, fact.value, fact.text, fact.mark)


def checked(result):
    """The facts, marked, and all the findings."""
    facts = [replace(fact) for fact in result.facts]
    findings = result.findings + run_checks(facts, result.cells)
    mark_facts(facts, findings)
    return facts, findings


def judge(before, after):
    """How an edited document fared: `same`, `flagged`, `lost` or `misread`, and a fact to show."""
    old, new = ({meaning(fact): fact for fact in each.facts} for each in (before, after))
    if old.keys() == new.keys():
        return "same", None
    facts, findings = checked(after)
    if wrong := [fact for fact in facts if fact.status == "ok" and meaning(fact) not in old]:
        return "misread", wrong[0]
    alarms = [
        Counter(f.severity for f in each if f.severity != "info")
        for each in (checked(before)[1], findings)
    ]
    said = {(f.check_name, f.message) for f in findings if f.check_name == "unassigned"}
    said -= {(f.check_name, f.message) for f in before.findings}
    lost = [fact for key, fact in old.items() if key not in new]
    return ("lost", lost[0]) if lost and not (said or alarms[1] - alarms[0]) else ("flagged", None)


def run(catalog_id, edit, seed):
    """One edit of a table drawn at random: its outcome and a line about it, or None."""
    source, chance = catalog(catalog_id), random.Random(f"{catalog_id} {edit} {seed}")
    for table in chance.sample(list(source.facts), len(source.facts)):
        grid, write = source.grid(table)
        if rows := 0 < grid.depth < len(grid.rows) and EDITS[edit](grid, chance):
            break
    else:
        return None
    first, last = source.spans[table]

    def edited(lines):
        written = [row if isinstance(row, str) else write(row) for row in rows]
        return source.read([*lines[: first - 1], *written, *lines[last:]])

    # An excerpt is far quicker to read. What fails in it is tried again in the whole document.
    excerpt, before = source.excerpt(table)
    outcome, fact = judge(before, edited(excerpt))
    if fact:
        outcome, fact = judge(source.whole, edited(source.lines))
    about = fact and f"{fact.line}:{fact.col} {fact.printed} as {[k for k in fact.key if k]}"
    return outcome, f"{catalog_id} {edit} {seed}, lines {first}-{last}: {outcome} {about}"


def main():
    """Print a table of the edits."""
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("--cases", type=int, default=20, help="for each catalog and edit")
    parser.add_argument("--first-seed", type=int, default=5000)
    parser.add_argument("--edit", choices=EDITS, action="append", help="default: all")
    parser.add_argument("--misses", action="store_true", help="list each case that failed")
    arguments = parser.parse_args()
    table = [
        "| edit | cases | read the same | flagged | lost silently | misread |",
        "|---" * 6 + "|",
    ]
    for edit in arguments.edit or EDITS:
        count = Counter()
        for catalog_id in CATALOGS:
            for seed in range(arguments.first_seed, arguments.first_seed + arguments.cases):
                if case := run(catalog_id, edit, seed):
                    count[case[0]] += 1
                    if arguments.misses and case[0] in ("lost", "misread"):
                        print(case[1], flush=True)
        figures = [count.total(), *(count[key] for key in ("same", "flagged", "lost", "misread"))]
        table.append(f"| {edit.replace('_', ' ')} | {' | '.join(map(str, figures))} |")
    print("\n".join(table))


if __name__ == "__main__":
    main()
