"""Setting running text aside, and parting a page that is set in columns."""

from itertools import pairwise

from pipeline.read.pdf.phrases import Phrase, blocks_of, lines_of
from pipeline.read.pdf.shapes import Box, Rule, Word, around, mid_x, mid_y, shared_width
from pipeline.read.pdf.tables.columns import Lines

_PARAGRAPH_LINES = 3
_ROW = 24


def streams(words: list[Word], rules: list[Rule]) -> tuple[list[list[Word]], list[Box]]:
    """The words outside paragraphs, in sets that may each hold tables; and the paragraphs."""
    lines = [blocks_of(line, 1.2) for line in lines_of(words)]
    paragraphs = [p for p in _paragraphs(lines) if not _in_table(p, lines, rules)]
    boxes = [around(paragraph) for paragraph in paragraphs]
    prose = {word for paragraph in paragraphs for block in paragraph for word in block.words}
    rest = [block for line in lines for block in line if block.words[0] not in prose]
    page = around(words)
    sets = []
    fenced, everything = [], rest
    zones = _ruled_zones(rules)
    for zone in zones:
        inside = [block for block in rest if zone.holds(block)]
        if inside and (_stands_alone(zone, inside, everything) or _twin(zone, zones, everything)):
            # The header and the last row may lie outside the outer rules.
            roomy = Box(zone.left, zone.top - _ROW, zone.right, zone.bottom + _ROW)
            fenced.append([block for block in rest if roomy.holds(block)])
            # The zone's title is no heading of the text beside it.
            titled = roomy._replace(top=roomy.top - _ROW)
            titles = [b for b in rest if titled.holds(b) and not roomy.holds(b)]
            rest = [b for b in rest if not roomy.holds(b) and [b] != titles]
    for zone, x in _beside(boxes, page):
        inside = [block for block in rest if zone.top <= mid_y(block) <= zone.bottom]
        if not any(block.left < x < block.right for block in inside):
            sets.append([block for block in inside if block.right <= x])
            sets.append([block for block in inside if block.left >= x])
            rest = [block for block in rest if block not in inside]
    return [
        [w for block in blocks for w in block.words] for blocks in fenced + _rejoined(sets, rest)
    ], boxes


def is_prose(phrase: Phrase) -> bool:
    """Whether a phrase is as long as a line of running text."""
    wordy = sum(word.text[0].isalpha() for word in phrase.words) >= 5
    ideographs = sum(glyph > "\u2e7f" for glyph in phrase.text) >= 15
    return (wordy or ideographs) and phrase.right - phrase.left > 13 * phrase.size


def _paragraphs(lines: Lines) -> Lines:
    """Runs of long lines with one left edge, each with its short last line."""
    chains: Lines = []
    for line in lines:
        for block in line:
            for chain in chains[-6:]:
                last = chain[-1]
                indent = (last.left - block.left) / block.size
                flush = abs(indent) < 0.3 or (len(chain) == 1 and -2.5 < indent < 4)
                step = (block.base - last.base) / block.size
                alike = abs(block.size - last.size) < 0.1 * last.size
                ends = len(chain) > 1 and not any(
                    b is not block and shared_width(b, last) > 0 for b in line
                )
                if (
                    flush
                    and alike
                    and 0.8 < step < 1.75
                    and is_prose(last)
                    and (is_prose(block) or ends)
                ):
                    chain.append(block)
                    break
            else:
                if is_prose(block):
                    chains.append([block])
    return [chain for chain in chains if len(chain) >= _PARAGRAPH_LINES]


def _in_table(paragraph: list[Phrase], lines: Lines, rules: list[Rule]) -> bool:
    """Whether long lines are cells: figures follow them, or a table's rules enclose them."""
    box, size = around(paragraph), paragraph[0].size
    members = set(paragraph)
    rows = [line for line in lines if members.intersection(line)]
    beside = [[block for block in line if block not in members] for line in rows]
    after = [next((b for b in others if b.left > box.left), None) for others in beside]
    ragged = sum(box.right - block.right > size for block in paragraph[:-1]) > 0.3 * len(paragraph)
    if sum(bool(block and block.figure) for block in after) >= (0.3 if ragged else 0.8) * len(rows):
        return True
    labels = [block for others in beside for block in others if not is_prose(block)]
    wider = [
        rule
        for rule in rules
        if rule.start < mid_x(box) < rule.end
        and any(rule.start - 2 < block.left and block.right < rule.end + 2 for block in labels)
    ]
    above = sum(rule.at < box.top + size for rule in wider)
    return above > 1 and len(wider) > above


def _ruled_zones(rules: list[Rule]) -> list[Box]:
    """The boxes that stacks of equally long rules mark out, unless longer rules run among them."""
    stacks: list[list[Rule]] = []
    for rule in rules:
        if rule.end - rule.start > 60:
            same = (
                s for s in stacks if abs(s[0].start - rule.start) + abs(s[0].end - rule.end) < 6
            )
            if stack := next(same, None):
                stack.append(rule)
            else:
                stacks.append([rule])
    boxes = [Box(s[0].start, s[0].at, s[0].end, s[-1].at) for s in stacks if len(s) > 2]
    return [
        box
        for box in boxes
        if not any(
            box.top - 30 < rule.at < box.bottom + 30
            and rule.start < mid_x(box) < rule.end
            and rule.end - rule.start > box.right - box.left + 20
            for rule in rules
        )
    ]


def _stands_alone(zone: Box, inside: list[Phrase], blocks: list[Phrase]) -> bool:
    """Whether there is text beside a ruled zone, and it is not more columns of the same rows."""
    beside = [b for b in blocks if zone.top < mid_y(b) < zone.bottom and not zone.holds(b)]
    bases = {round(block.base) for block in inside}
    joined = 0
    for base in bases:
        level = [block for block in beside if abs(block.base - base) < 1]
        before = [block for block in level if block.left < zone.left]
        after = [block for block in level if block.left > zone.left]
        first = next(block for block in inside if round(block.base) == base)
        joined += bool(before and (first.figure or not before[-1].figure)) or bool(
            after and after[0].figure
        )
    return len(beside) >= max(4, 0.3 * len(bases)) and joined < 0.4 * len(bases)


def _twin(zone: Box, zones: list[Box], blocks: list[Phrase]) -> bool:
    """Whether all text beside a zone is in other zones that start with the same heading."""
    level = [other for other in zones if abs(other.top - zone.top) < 2]
    beside = [block for block in blocks if zone.top < mid_y(block) < zone.bottom]
    corners = {
        next((block.text for block in beside if other.holds(block)), None) for other in level
    }
    fenced = all(any(other.holds(block) for other in level) for block in beside)
    return len(level) > 1 and len(corners) == 1 and fenced


def _beside(paragraphs: list[Box], page: Box) -> list[tuple[Box, float]]:
    """The stretches of page where narrow paragraphs stand, each with the gutter beside them."""
    zones: list[tuple[Box, float]] = []
    width = page.right - page.left
    for box in sorted(paragraphs, key=lambda box: box.top):
        if box.right - box.left < 0.62 * width:
            x = box.right + 3 if mid_x(box) < mid_x(page) else box.left - 3
            if zones and abs(zones[-1][1] - x) < 40 and box.top - zones[-1][0].bottom < 45:
                zones[-1] = around([zones[-1][0], box]), zones[-1][1]
            else:
                zones.append((box, x))
    return zones


def _rejoined(sets: Lines, rest: list[Phrase]) -> Lines:
    """A table beside a paragraph may run on above or below it: give it the lines on its side."""
    for blocks in filter(None, sets):
        box = around(blocks)
        lines: dict[int, list[Phrase]] = {}
        for block in rest:
            lines.setdefault(round(block.base), []).append(block)
        below = [box.bottom, *sorted(base for base in lines if base > box.bottom)]
        above = [box.top, *sorted((base for base in lines if base < box.top), reverse=True)]
        for bases in (below, above):
            for last, base in pairwise(bases):
                line = lines[int(base)]
                slack = 4 * line[0].size
                inside = all(
                    box.left - slack < b.left and b.right < box.right + slack for b in line
                )
                if not inside or abs(base - last) > slack:
                    break
                blocks += line
                rest = [block for block in rest if block not in line]
    return [blocks for blocks in (*sets, rest) if blocks]
