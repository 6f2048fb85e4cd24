"""Media queries and lengths, as on a desktop's screen."""

import operator
import re

_WIDTH, _HEIGHT = 1440.0, 900.0
FONT_SIZE = 16.0
_PIXELS = {
    "": 1, "px": 1, "pt": 4 / 3, "pc": 16, "in": 96, "cm": 37.8, "mm": 3.78,
    "rem": FONT_SIZE, "vw": _WIDTH / 100, "vh": _HEIGHT / 100,
}  # fmt: skip
_EMS = {"em": 1, "ex": 0.5, "ch": 0.5, "%": 0.01}
_LENGTH = re.compile(r"([-+]?(?:\d{1,9}\.?\d{0,20}|\.\d{1,20}))([a-z%]*)")
_SIZES = {"width": _WIDTH, "height": _HEIGHT}
_FEATURES = {
    "orientation": "landscape",
    "hover": "hover",
    "pointer": "fine",
    "prefers-color-scheme": "light",
    "prefers-reduced-motion": "no-preference",
}
_COMPARE = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
}  # fmt: skip


def pixels(length: str, em: float = FONT_SIZE) -> float | None:
    """A length in pixels, or None if it is a keyword or a formula. 100% counts as one em."""
    if not (match := _LENGTH.fullmatch(length)):
        return None
    scale = _EMS[match[2]] * em if match[2] in _EMS else _PIXELS.get(match[2])
    return None if scale is None else float(match[1]) * scale


def applies(queries: str) -> bool:
    """Whether any of a list of media queries holds. An empty list does."""
    return any(map(_holds, re.split(r",|\bor\b", queries.lower())))


def _holds(query: str) -> bool:
    words = re.sub(r"\([^()]*\)", " ", query).split()
    on_screen = set(words) <= {"not", "only", "and", "all", "screen", "(", ")"}
    features = re.findall(r"\(([^()]*)\)", query)
    return (on_screen and all(map(_has, features))) != (words[:1] == ["not"])


def _has(feature: str) -> bool:
    feature = "".join(feature.split()).replace("device-", "")
    feature = re.sub(r"^min-(\w+):", r"\1>=", re.sub(r"^max-(\w+):", r"\1<=", feature))
    name, _, value = feature.partition(":")
    if name in _FEATURES:
        return value in ("", _FEATURES[name])
    terms = re.split(r"([<>]=?|=)", feature)
    sizes = [size for term in terms[::2] if (size := _SIZES.get(term, pixels(term))) is not None]
    if len(sizes) < 2 or len(sizes) != len(terms[::2]):
        return False
    return all(_COMPARE[sign](*sizes[at : at + 2]) for at, sign in enumerate(terms[1::2]))
