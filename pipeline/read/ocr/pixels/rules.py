"""The rules in a picture: dark lines, light lines on a fill, and the edges of shading."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import cv2
import numpy as np

from pipeline.read.ocr.pixels.blobs import Pixels, blobs_of, morph
from pipeline.read.pdf.shapes import Rule

# Lengths are in heights of a digit, and contrasts in levels of grey.
_SHORTEST, _SURE, _THICKEST, _TOUCH = 1.5, 4.0, 0.45, 0.35
_FAINTEST_LINE, _FAINTEST_EDGE = 9, 14
_LONGEST_BLANK, _WHITE, _PALE = 20, 222, 40


@dataclass(frozen=True, slots=True)
class Ruling:
    """The rules in pixels, and those of them that are only edges of shading.

    `mask` is where the lines' own ink lies.
    """

    across: list[Rule]
    down: list[Rule]
    bands: list[Rule]
    stripes: list[Rule]
    mask: Pixels


@dataclass(frozen=True, slots=True)
class _Stroke:
    rule: Rule
    pixels: tuple[Pixels, Pixels]
    is_light: bool


def find_rules(
    grey: Pixels, darker: Pixels, lighter: Pixels, fills: Pixels, glyph: float, noise: float
) -> Ruling:
    """`darker` and `lighter` are the thin features, and `fills` is the picture without them."""
    strokes, edges = [], []
    level = [grey, darker, lighter, fills]
    # The rules that run down are the level ones of the transposed picture.
    views = [level, [cv2.transpose(each) for each in level]]
    for tones, dark, light, flat in views:
        strokes.append([*_strokes(tones, dark, False, glyph, noise)])
        strokes[-1] += _strokes(255 - tones, light, True, glyph, noise)
        edges.append([*_edges(tones, flat, glyph, noise)])
    mask = np.zeros(grey.shape, np.uint8)
    rules, shaded = [], []
    for way in (0, 1):
        crossing = [stroke.rule for stroke in strokes[1 - way]] + edges[1 - way]
        long = np.array([r for r in crossing if r.end - r.start > _SURE * glyph]).reshape(-1, 3)
        ruled = [stroke for stroke in strokes[way] if _is_rule(stroke.rule, long, glyph)]
        ruled = _without_digits(ruled, views[way][1], long, glyph)
        kept = [_trimmed(stroke, long, glyph) for stroke in ruled]
        for stroke in kept:
            mask[stroke.pixels[::-1] if way else stroke.pixels] = 1
        lines = [stroke.rule for stroke in kept]
        sides = [edge for edge in edges[way] if _is_rule(edge, long, glyph)]
        white = [stroke.rule for stroke in kept if stroke.is_light]
        faint = list(_faint(white, long, views[way][0], glyph))
        lines += [*faint, *_hidden(white + faint, sides, views[way][0], glyph)]
        rules.append(_joined(lines + sides, glyph))
        drawn = np.array(lines).reshape(-1, 3)
        shaded.append([rule for rule in rules[-1] if not _along(rule, drawn, glyph)])
    return Ruling(rules[0], rules[1], shaded[0], shaded[1], morph(mask, cv2.MORPH_DILATE, 3, 3) > 0)


def _strokes(
    grey: Pixels, thin: Pixels, is_light: bool, glyph: float, noise: float
) -> Iterator[_Stroke]:
    """The level lines that are darker than both their sides."""
    # Closing along the line first keeps it whole where another crosses it.
    along = morph(cv2.blur(grey, (3, 1)), cv2.MORPH_CLOSE, _SHORTEST * glyph, 1)
    ridge = morph(along, cv2.MORPH_BLACKHAT, 1, (_THICKEST + 0.15) * glyph)
    peak = morph(ridge, cv2.MORPH_DILATE, 1, 0.3 * glyph)
    found = (peak > _FAINTEST_LINE + 2 * noise) & (ridge > peak // 3)
    # The gap between two letters, or two lines of them, is a ridge too, but has the ground's tone.
    stands_out = (thin > ridge // 3) & (thin > _FAINTEST_LINE // 2)
    # The stem of a letter is much darker than the blur that joins it to the next rule or letter.
    stands_out &= thin // 3 <= ridge + np.int16(2 * noise)
    boxes, labels = blobs_of(_long(found & _unbroken(stands_out, glyph), glyph))
    for number, (left, top, right, bottom) in enumerate(boxes.tolist(), start=1):
        ys, xs = np.nonzero(labels[top:bottom, left:right] == number)
        ys, xs = ys + top, xs + left
        thickness = len(xs) / (right - left)
        if thickness > (_THICKEST + 0.1) * glyph:
            continue
        tones = np.bincount(xs - left, thin[ys, xs]) / np.bincount(xs - left)
        # A few bright flecks in a bold digit would pass for a short line.
        if right - left < _SURE * glyph and np.percentile(tones, 25) < _FAINTEST_LINE / 2:
            continue
        lag = round(0.25 * glyph)
        is_uneven = np.median(abs(tones[lag:] - tones[:-lag])) > 0.1 * tones.mean() + noise
        if is_uneven and thickness > 0.28 * glyph:
            continue
        # Small print blurs into lines too, but has more ink beside them.
        reach = round(thickness + 0.05 * glyph)
        sides = [thin[np.clip(ys + step, 0, len(thin) - 1), xs].mean() for step in (-reach, reach)]
        if max(sides) < 0.35 * thin[ys, xs].mean() + noise:
            yield _Stroke(Rule(float(ys.mean()) + 0.5, left, right), (ys, xs), is_light)


def _edges(grey: Pixels, fills: Pixels, glyph: float, noise: float) -> Iterator[Rule]:
    """The level lines at which one even tone ends and another begins."""
    step = morph(fills, cv2.MORPH_GRADIENT, 1, 0.25 * glyph)
    reach = round(0.2 * glyph)
    rise = cv2.absdiff(np.roll(grey, reach, 0), np.roll(grey, -reach, 0))
    # Grain breaks up a faint edge, but evens out along a long one.
    least = _FAINTEST_EDGE + 2 * noise
    soft = morph(fills, cv2.MORPH_GRADIENT, 1, 0.4 * glyph)
    found = (soft > 0.6 * least) & _unbroken(rise > step // 2, glyph)
    boxes, labels = blobs_of(_long(found, glyph))
    for number, (left, top, right, bottom) in enumerate(boxes.tolist(), start=1):
        ys, xs = np.nonzero(labels[top:bottom, left:right] == number)
        is_clear = step[place := (ys + top, xs + left)] > least
        if len(np.unique(xs[is_clear])) > max(_SHORTEST * glyph, (right - left) / 2):
            ys = ys[is_clear]
        elif right - left < 2 * _SURE * glyph or np.median(soft[place]) < _FAINTEST_EDGE:
            continue
        if len(ys) < 0.7 * glyph * (right - left):
            yield Rule(float(ys.mean()) + top + 0.5, left, right)


def _unbroken(mask: Pixels, glyph: float) -> Pixels:
    """The mask without the gaps that crossing lines leave."""
    return morph(mask.view(np.uint8), cv2.MORPH_CLOSE, _THICKEST * glyph, 1) > 0


def _long(mask: Pixels, glyph: float) -> Pixels:
    return morph(mask.view(np.uint8), cv2.MORPH_OPEN, _SHORTEST * glyph, 1)


def _crossings(rule: Rule, crossing: Pixels, glyph: float) -> Pixels:
    """Where along a rule the others meet it."""
    at, start, end = crossing.T
    reach = _TOUCH * glyph
    passes = (start - reach < rule.at) & (rule.at < end + reach)
    return np.asarray(at[passes & (rule.start - reach < at) & (at < rule.end + reach)])


def _is_rule(rule: Rule, crossing: Pixels, glyph: float) -> bool:
    """A short line is the stem of a letter, unless it joins two long ones or runs far from one."""
    if rule.end - rule.start > _SURE * glyph:
        return True
    met = _crossings(rule, crossing, glyph)
    reach = np.abs(met[:, None] - rule[1:]).max(initial=0)
    return bool(reach > _SHORTEST * glyph or (len(met) and np.ptp(met) > glyph))


def _without_digits(
    strokes: list[_Stroke], dark: Pixels, crossing: Pixels, glyph: float
) -> list[_Stroke]:
    """In a tight row, a 1 all but joins the rules above and below, as a cell's side does.

    A side is in line with a long rule, or has no ink near it, or no gap at either end.
    """
    long = np.array([s.rule.at for s in strokes if s.rule.end - s.rule.start > _SURE * glyph])

    def is_side(stroke: _Stroke) -> bool:
        at, start, end = map(int, stroke.rule)
        met = _crossings(stroke.rule, crossing, glyph)
        first = int(min([start + 0.2 * glyph, *met]))
        last = int(max([end - 0.2 * glyph, *met]))
        along = dark[max(0, at - 1) : at + 2, first : last + 1].max(axis=0)
        if along.min() > 0.65 * np.median(along):
            return True
        margin, reach = round(0.3 * glyph), round(glyph)
        around = dark[max(0, at - reach) : at + reach, start + margin : end - margin]
        inked = around > np.median(along) / 2
        thickness = len(stroke.pixels[0]) / (end - start)
        return bool(np.mean(inked.sum(axis=0) > thickness + 0.1 * glyph) < 0.25)

    return [
        s
        for s in strokes
        if s.is_light or (abs(long - s.rule.at) < 0.15 * glyph).any() or is_side(s)
    ]


def _trimmed(stroke: _Stroke, crossing: Pixels, glyph: float) -> _Stroke:
    """A rule that ends just past another has run on into a letter, which must not be erased."""
    at, start, end = stroke.rule
    if len(met := _crossings(stroke.rule, crossing, glyph)):
        if _TOUCH < (met.min() - start) / glyph < _SHORTEST:
            start = float(met.min())
        if _TOUCH < (end - met.max()) / glyph < _SHORTEST:
            end = float(met.max())
    ys, xs = stroke.pixels
    inside = (start <= xs) & (xs <= end)
    return replace(stroke, rule=Rule(at, start, end), pixels=(ys[inside], xs[inside]))


def _along(rule: Rule, lines: Pixels, glyph: float) -> bool:
    at, start, end = lines.T
    return bool(
        ((abs(at - rule.at) < _TOUCH * glyph) & (start < rule.end) & (end > rule.start)).any()
    )


def _faint(light: list[Rule], crossing: Pixels, grey: Pixels, glyph: float) -> Iterator[Rule]:
    """Where a white rule runs on over a pale fill, hidden by grain that evens out along it."""
    side, window = round(0.25 * glyph), round(1.5 * glyph)
    for line in _collinear(light, glyph):
        at = float(np.median([rule.at for rule in line]))
        if not side < at < len(grey) - side - 1:
            continue
        core = grey[int(at - 0.5) : int(at + 0.5) + 1].mean(axis=0)
        above = core - grey[[int(at) - side, int(at) + side]]
        # A gap between letters is much lighter than its sides.
        above[:, (abs(above) > _PALE).any(axis=0)] = 0
        shows = cv2.blur(above, (window, 1)).min(axis=0, keepdims=True) > _FAINTEST_LINE / 2
        met = _crossings(Rule(at, 0, grey.shape[1]), crossing, glyph)
        for start, _, end, _ in blobs_of(_long(shows, glyph))[0].tolist():
            ends = (
                min(met[abs(met - x) < glyph], key=lambda m: abs(m - x), default=x)
                for x in (start, end)
            )
            yield Rule(at, *map(float, ends))


def _hidden(light: list[Rule], sides: list[Rule], grey: Pixels, glyph: float) -> Iterator[Rule]:
    """Where a white rule runs on, unseen, through white cells.

    It runs to its next piece, or as far as the others that start where it does.
    """
    lines = [line for line in _collinear(light + sides, glyph) if not set(line).isdisjoint(light)]
    seen: list[Rule] = []
    for line in lines:
        gaps = (Rule(a.at, a.end, b.start) for a, b in pairwise(line))
        seen += [*line, *(gap for gap in gaps if _is_blank(gap, grey, glyph))]
    whole = _joined(seen, glyph)
    for rule in whole:
        ends = [other.end for other in whole if abs(other.start - rule.start) < _TOUCH * glyph]
        rest = Rule(rule.at, rule.end, max(ends))
        yield rule._replace(end=rest.end) if _is_blank(rest, grey, glyph) else rule


def _is_blank(way: Rule, grey: Pixels, glyph: float) -> bool:
    margin = round(0.2 * glyph)
    strip = grey[int(way.at), int(way.start) + margin : int(way.end) - margin]
    return 0 < len(strip) < _LONGEST_BLANK * glyph and bool(strip.min() > _WHITE)


def _collinear(rules: list[Rule], glyph: float) -> list[list[Rule]]:
    lines: list[list[Rule]] = []
    for rule in sorted(rules):
        if lines and rule.at - lines[-1][-1].at < 0.2 * glyph > (rule.at - lines[-1][0].at) / 2:
            lines[-1].append(rule)
        else:
            lines.append([rule])
    return [sorted(line, key=lambda rule: rule.start) for line in lines]


def _joined(rules: list[Rule], glyph: float) -> list[Rule]:
    """The pieces of each line made one."""
    whole: list[Rule] = []
    for line in _collinear(rules, glyph):
        at = float(np.average([r.at for r in line], weights=[r.end - r.start for r in line]))
        whole.append(line[0]._replace(at=at))
        for rule in line[1:]:
            if rule.start > whole[-1].end + 0.7 * glyph:
                whole.append(rule._replace(at=at))
            elif rule.end > whole[-1].end:
                whole[-1] = whole[-1]._replace(end=rule.end)
    return whole
