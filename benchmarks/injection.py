"""How many slips the checks catch: write them into the documents, then read, interpret and check.

    python benchmarks/injection.py [--seeds 10] [--first-seed 2000] [--suite ratings] [--misses]

A slip replaces the text of one cell. Cells on which the untouched catalog already has an error or
a warning are left alone, since their true value is unknown.
"""

import argparse
import random
import re
import sys
import time
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))

from pipeline.check import mark_facts, run_checks  # noqa: E402
from pipeline.interpret.interpreter import interpret  # noqa: E402
from pipeline.interpret.profile import load_profile  # noqa: E402
from pipeline.read.text import read_text  # noqa: E402

RATED_BY_SPEED = ("makishinko-s", "makishinko-ma", "sumitomo-ib-p2")
RATED_ONCE = ("kamo-ball", "nidec-flexwave", "sumitomo-ib-p2")
RATINGS = ("output_torque_nm", "input_power_kw", "efficiency", "radial_load_n")
LIMITS = (
    *("rated_torque_nm", "peak_torque_nm", "emergency_torque_nm"),
    *("avg_input_rpm", "max_input_rpm"),
)
NUMBER = re.compile(r"\d+(?:\.\d+)?")


@dataclass(frozen=True)
class Suite:
    """Which cells get slips, what share of them in a run, and how large the slips are."""

    catalogs: tuple[str, ...]
    quantities: tuple[str, ...]
    share: float
    least: float = 0.10
    most: float = float("inf")


SUITES = {
    "ratings": Suite(RATED_BY_SPEED, RATINGS, 0.02),
    "dense": Suite(RATED_BY_SPEED, RATINGS, 0.08),
    "threshold": Suite(RATED_BY_SPEED, RATINGS, 0.02, 0.10, 0.15),
    "small": Suite(RATED_BY_SPEED, RATINGS, 0.02, 0.03, 0.10),
    "limits": Suite(RATED_ONCE, LIMITS, 0.04),
    "dimensions": Suite((*RATED_BY_SPEED, *RATED_ONCE[:2]), ("dimension_mm",), 0.01),
}


def slip(text, chance):
    """One slip in a printed number, of a kind drawn at random."""
    places = [at for at, character in enumerate(text) if character != "."]
    at = chance.choice(places)
    kind = chance.choice(["digit", "digit", "swap", "point", "drop", "double", "scale", "scale"])
    if kind == "digit":
        return text[:at] + chance.choice("0123456789") + text[at + 1 :]
    if kind == "swap":
        other = places[min(places.index(at) + 1, len(places) - 1)]
        characters = list(text)
        characters[at], characters[other] = text[other], text[at]
        return "".join(characters)
    if kind == "point":
        digits = text.replace(".", "")
        at = chance.randint(1, len(digits))
        return f"{digits[:at]}.{digits[at:]}".rstrip(".")
    if kind == "drop":
        return text[:at] + text[at + 1 :]
    if kind == "double":
        return text[:at] + text[at] + text[at:]
    # Small factors are the hard ones, so they are drawn more often: 3% to 100%, evenly in log.
    factor = 1 + 0.03 * (1 / 0.03) ** chance.random()
    return f"{float(text) * factor ** chance.choice((1, -1)):.{len(text.partition('.')[2])}f}"


def draw_slip(text, suite, chance):
    """A slip of the suite's size and of three last-place units or more, if the number has one."""
    true, unit = float(text), 10.0 ** -len(text.partition(".")[2])
    for _ in range(200):
        wrong = slip(text, chance)
        if NUMBER.fullmatch(wrong) and not re.match(r"0\d", wrong):
            off = abs(float(wrong) - true)
            if off > 2.999 * unit and suite.least * true <= off < suite.most * true:
                return wrong
    return None


def checked(catalog_id, lines):
    """The facts and findings of a document, with each fact's status set."""
    profile = load_profile(ROOT / "raw" / catalog_id / "profile.toml")
    result = interpret(catalog_id, read_text("\n".join(lines).encode()), profile)
    findings = result.findings + run_checks(result.facts, result.cells)
    mark_facts(result.facts, findings)
    return result.facts, findings


@cache
def untouched(catalog_id):
    """A catalog's lines, and its facts as checked."""
    lines = (ROOT / "raw" / catalog_id / "catalog.txt").read_text("utf-8").split("\n")
    return lines, checked(catalog_id, lines)[0]


def rewrite(line, col, old, new):
    """A tab-separated or Markdown line with one cell replaced; None if the cell is not plain."""
    mark = "\t" if "\t" in line else "|"
    fields = line.split(mark)
    at = col if mark == "|" and line.lstrip().startswith("|") else col - 1
    if at >= len(fields) or fields[at].strip() != old:
        return None
    fields[at] = fields[at].replace(old, new)
    return mark.join(fields)


def inject(catalog_id, suite, seed):
    """The document with slips in it, and the original fact of each cell that has one."""
    lines, facts = untouched(catalog_id)
    lines, chance = list(lines), random.Random(f"{catalog_id} {seed}")
    cells = {
        (fact.line, fact.col): fact
        for fact in facts
        if fact.quantity in suite.quantities and fact.value and NUMBER.fullmatch(fact.printed)
    }
    wanted, slipped = max(round(len(cells) * suite.share), 4), {}
    for line, col in chance.sample(sorted(cells), len(cells)):
        fact = cells[line, col]
        wrong = draw_slip(fact.printed, suite, chance)
        changed = wrong and rewrite(lines[line - 1], col, fact.printed, wrong)
        if changed and fact.status == "ok":
            lines[line - 1], slipped[line, col] = changed, fact
        if len(slipped) == wanted:
            break
    return lines, slipped


def fixed_check(facts):
    """The cells of every point that misses the power equation by over 5%."""
    exact = {(f.series, f.size, f.ratio): f.value for f in facts if f.quantity == "actual_ratio"}
    points = defaultdict(dict)
    for fact in facts:
        if fact.quantity in RATINGS[:3] and fact.value is not None and fact.input_rpm:
            points[fact.series, fact.size, fact.ratio, fact.input_rpm][fact.quantity] = fact
    flagged = set()
    for (*key, rpm), point in points.items():
        if len(point) == 3:
            torque, power, efficiency = (point[name].value for name in RATINGS[:3])
            output = rpm / exact.get(tuple(key), key[2]) * torque / 9550
            if abs(power * efficiency - output) > 0.05 * output:
                flagged |= {(fact.line, fact.col) for fact in point.values()}
    return flagged


def published(facts):
    """The cells with a number that is published."""
    return {(f.line, f.col) for f in facts if f.value is not None and f.status != "withheld"}


def run(catalog_id, suite, seed, show_misses=False):
    """The counts of one run."""
    lines, slipped = inject(catalog_id, suite, seed)
    facts, findings = checked(catalog_id, lines)
    before = untouched(catalog_id)[1]
    shown, fixed = published(facts), fixed_check(facts)
    at = {(f.line, f.col): f for f in findings if f.severity != "info"}
    lost = published(before) - shown - set(slipped)
    count = Counter(injected=len(slipped), good=len(lost))
    count["fixed good"] = len(fixed - fixed_check(before) - set(slipped))
    for cell, fact in slipped.items():
        finding = at.get(cell)
        named = finding is not None and "No single cell" not in finding.message
        count["withheld"] += cell not in shown
        count["flagged"] += cell not in shown or finding is not None
        count["named"] += named
        count["fixed"] += cell in fixed
        if named and finding.suggested is not None:
            off, unit = abs(finding.suggested - float(fact.printed)), fact.resolution / fact.scale
            count["suggested"] += 1
            count["exact"] += off < unit / 2
            count["close"] += off <= max(0.02 * float(fact.printed), 1.001 * unit)
        if show_misses and (cell in shown or not named):
            now = next((f.printed for f in facts if (f.line, f.col) == cell), None)
            said = f"{finding.severity}: {finding.message}" if finding else ""
            print(f"{catalog_id} {seed} {cell} {fact.quantity} {fact.printed} -> {now} {said}")
    for cell in sorted(lost) if show_misses else ():
        print(f"{catalog_id} {seed} {cell} good, withheld: {cell in at and at[cell].message}")
    return count


def row(name, count):
    """One line of the table."""
    shares = [count[key] / count["injected"] for key in ("withheld", "flagged", "named")]
    cells = [f"{share:.1%}" for share in shares]
    cells.append(f"{100 * count['good'] / count['injected']:.1f}")
    cells += [f"{count[key] / max(count['suggested'], 1):.1%}" for key in ("exact", "close")]
    cells.append(f"{count['fixed'] / count['injected']:.1%}")
    cells.append(f"{100 * count['fixed good'] / count['injected']:.0f}")
    return f"| {name} | {count['injected']} | {' | '.join(cells)} |"


def untouched_summary():
    """What the checks say of the catalogs as printed, and how long they take."""
    print("| catalog | values | withheld | errors | warnings | CPU s |\n" + "|---" * 6 + "|")
    for folder in sorted(path.parent for path in (ROOT / "raw").glob("*/catalog.txt")):
        document = read_text((folder / "catalog.txt").read_bytes())
        result = interpret(folder.name, document, load_profile(folder / "profile.toml"))
        start = time.process_time()
        findings = run_checks(result.facts, result.cells)
        spent = time.process_time() - start
        mark_facts(result.facts, findings)
        values = [fact for fact in result.facts if fact.value is not None]
        withheld = sum(fact.status == "withheld" for fact in values)
        count = Counter(finding.severity for finding in findings)
        print(
            f"| {folder.name} | {len(values)} | {withheld} ({withheld / len(values):.2%}) "
            f"| {count['error']} | {count['warning']} | {spent:.2f} |"
        )


def main():
    """Print a table of the suites."""
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("--seeds", type=int, default=10, help="runs for each catalog")
    parser.add_argument("--first-seed", type=int, default=2000)
    parser.add_argument("--suite", choices=SUITES, action="append", help="default: all")
    parser.add_argument("--misses", action="store_true", help="list each slip that got through")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    table = [
        "| suite | slips | withheld | withheld or warned | named | good withheld per 100 "
        "| suggestion exact | within 2% | fixed 5%: caught | good flagged per 100 |",
        "|---" * 10 + "|",
    ]
    for name in arguments.suite or SUITES:
        suite = SUITES[name]
        counts = {
            each: sum((run(each, suite, seed, arguments.misses) for seed in seeds), Counter())
            for each in suite.catalogs
        }
        table.append(row(f"**{name}**", sum(counts.values(), Counter())))
        table += [row(each, count) for each, count in counts.items()]
    print("\n".join(table), end="\n\n")
    if not arguments.suite:
        untouched_summary()


if __name__ == "__main__":
    main()
