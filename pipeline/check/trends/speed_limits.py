"""Speed limits. They are round figures that come in steps, and a larger size is no faster."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from pipeline.check.engine.figures import Entry, Figure, Figures, size_order
from pipeline.check.engine.relations import Rule
from pipeline.check.engine.speed_rows import family_of
from pipeline.check.engine.verdicts import Verdict, against_level

SPEEDS = ("avg_input_rpm", "max_input_rpm")

_STEPS = Rule("limit_pattern", "it is out of step with the limits beside it ({values})", 0.09, 1.5)
_ROUND = Rule("limit_pattern", "the others, such as {values}, are all round figures", 0.0, 99.0)
_ROUND_TO, _USUAL, _FEWEST = 50, 0.85, 8

Line = list[Figure]


def speed_verdicts(figures: Figures, doubted: set[Figure]) -> Iterator[Verdict]:
    """The speed limits that stand out of their lines. `doubted` ones have no say."""
    entries = [e for q in SPEEDS for e in figures.of(q) if e[1].value > 0 and e[1] not in doubted]
    entries.sort(key=lambda entry: (size_order(entry[0].size), entry[0].ratio or 0))
    over_ratio, over_size = _lines(entries, figures)
    own = list(dict.fromkeys(figure for _, figure in entries))
    prints = Counter(_print(figure) for figure in own)
    found = [
        *(each for line in over_ratio for each in _out_of_step(line, rising=True)),
        *(each for line in over_size for each in _out_of_step(line, rising=False)),
        *_not_round(own, [*over_ratio, *over_size]),
    ]
    for rule, figure, beside in {each[1]: each for each in reversed(found)}.values():
        # A limit that its size has in another place too is meant.
        if prints[_print(figure)] == 1:
            level = min((other.level for other in beside), key=lambda x: abs(x - figure.level))
            yield from against_level(rule, figure, level, beside, is_sure=True)


def _print(figure: Figure) -> Hashable:
    return (figure.fact.quantity, figure.fact.size, figure.value)


def _lines(entries: list[Entry], figures: Figures) -> tuple[list[Line], list[Line]]:
    over_ratio: dict[Hashable, dict[Figure, None]] = defaultdict(dict)
    over_size: dict[Hashable, dict[Figure, None]] = defaultdict(dict)
    for fact, figure in entries:
        family = (*family_of(fact), fact.quantity, fact.scale)
        over_ratio[family, fact.size][figure] = None
        over_size[family, figures.run_of(fact), fact.ratio][figure] = None
    return list(map(list, over_ratio.values())), list(map(list, over_size.values()))


def _out_of_step(line: Line, rising: bool) -> Iterator[tuple[Rule, Figure, Line]]:
    """The figure that alone keeps a line from running one way, if it is the only one that could."""
    values = [figure.value if rising else -figure.value for figure in line]
    back = [at for at in range(1, len(line)) if values[at] < values[at - 1]]
    if len(line) < 3 or len(back) != 1:
        return
    culprits = []
    for at in (back[0] - 1, back[0]):
        rest = values[:at] + values[at + 1 :]
        if rest == sorted(rest) and values.count(values[at]) == 1:
            culprits.append(at)
    for at in culprits if len(culprits) == 1 else ():
        yield _STEPS, line[at], [*line[max(at - 1, 0) : at], *line[at + 1 : at + 2]]


def _not_round(own: list[Figure], lines: list[Line]) -> Iterator[tuple[Rule, Figure, Line]]:
    odd = {figure for figure in own if (figure.value / figure.fact.scale) % _ROUND_TO}
    if len(own) < _FEWEST or len(odd) > (1 - _USUAL) * len(own):
        return
    for line in lines:
        for at, figure in enumerate(line):
            beside = [other for other in line[max(at - 1, 0) : at + 2] if other not in odd]
            if figure in odd and beside:
                yield _ROUND, figure, beside
