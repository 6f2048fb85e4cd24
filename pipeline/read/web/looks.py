"""How each element looks, once its declarations are joined to what it inherits."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from xml.etree.ElementTree import Element

import tinycss2
from tinycss2 import color4

from pipeline.read.web.cascade import Cascade, Declared, Wrapper
from pipeline.read.web.markup import shown_text, walk
from pipeline.read.web.media import FONT_SIZE, pixels

Colour = tuple[float, float, float, float]
Style = Mapping[str, str]

_BLOCK = re.compile(
    "h[1-6r]|p|div|li|[dou]l|d[dt]|pre|title|section|article|header|footer|main|aside"
    "|blockquote|figure|figcaption|details|summary|center|address|body"
)
_BY_TAG = {
    "sup": {"vertical-align": "super"},
    "sub": {"vertical-align": "sub"},
    "small": {"font-size": "smaller"},
    "pre": {"white-space": "pre"},
    **{tag: {"text-decoration": "line-through"} for tag in ("del", "s", "strike")},
}
_BY_ATTRIBUTE = {"bgcolor": "background-color", "background": "background-image", "color": "color"}
_NAMED_SIZES = {"xx-small": "9px", "x-small": "10px", "small": "13px", "medium": "16px",
                "initial": "16px", "large": "18px", "smaller": "83%"}  # fmt: skip
_VARIABLE = re.compile(r"var\( ?(--[\w-]+) ?(?:,((?:[^()]|\([^()]*\))*))?\)")
_HIDES = re.compile(
    r"display:none|(?:(?:content-)?visibility|opacity|overflow|position|transform|clip.*):.*"
)
_LEAST_CONTRAST = 0.06
_LEAST_SIZE = 3
_OFF_SCREEN = -900


@dataclass(frozen=True, eq=False)
class Look:
    """`style` is the element's own. `ink` and `paper` are None where they cannot be known.

    A `gone` element shows nothing of what it holds. `mark` is "sup" or "sub".
    """

    style: Style = field(default_factory=dict)
    variables: Style = field(default_factory=dict)
    display: str = "block"
    gone: bool = False
    visible: bool = True
    size: float = FONT_SIZE
    ink: Colour | None = (0, 0, 0, 1)
    paper: Colour | None = (1, 1, 1, 1)
    opacity: float = 1
    struck: bool = False
    keeps_lines: bool = False
    mark: str | None = None

    @cached_property
    def legible(self) -> bool:
        """Whether the element's own text leaves a trace."""
        contrast = self.opacity * (self.ink[3] if self.ink else 1)
        if self.ink and self.paper:
            contrast *= max(abs(self.ink[band] - self.paper[band]) for band in range(3))
        return self.visible and self.size >= _LEAST_SIZE and contrast >= _LEAST_CONTRAST

    def length(self, name: str) -> float | None:
        return pixels(self.style.get(name, ""), self.size)


Looks = dict[Element, Look]


def looks_of(root: Element, cascade: Cascade, opened: Callable[[Element], bool]) -> Looks:
    """Every element's look, with `opened` ones shown. Generated text is added to the tree."""
    looks: Looks = {}
    computed = lru_cache(maxsize=4096)(_computed)
    page = Look(ink=None, paper=None) if cascade.partial else Look()
    wrappers = Wrapper.from_html_root(root).iter_subtree() if cascade.has_rules else iter(())
    generated = []
    stack = [page]
    for element, opens in walk(root):
        if not opens:
            stack.pop()
            continue
        declared = cascade.declared(element, next(wrappers, None))
        own = (*_implied(element), *declared.get(None, ()))
        look = computed(stack[-1], element.tag, own, cascade.partial)
        if (look.gone or not look.legible) and opened(element):
            kept = tuple(pair for pair in own if not _HIDES.fullmatch(":".join(pair)))
            look = computed(stack[-1], element.tag, kept, cascade.partial)
        looks[element] = look
        stack.append(look)
        for side in filter(declared.__contains__, ("before", "after")):
            added = computed(look, "span", declared[side], cascade.partial)
            generated.append((element, side, added))
    for element, side, look in generated:
        if text := _content(look.style.get("content", ""), element):
            looks[_insert(element, side, text)] = look
    return looks


def _implied(element: Element) -> Declared:
    """What old attributes say in place of a style."""
    if not element.keys():
        return ()
    implied = [("display", "none")] if element.get("hidden") is not None else []
    for attribute, name in _BY_ATTRIBUTE.items():
        if value := element.get(attribute, "").strip().lower():
            implied.append((name, "#" + value if re.fullmatch("[0-9a-f]{6}", value) else value))
    return tuple(implied)


def _computed(parent: Look, tag: str, declared: Declared, partial: bool) -> Look:
    own = {name: value for name, value in declared if name.startswith("--")}
    variables = {**parent.variables, **own} if own else parent.variables
    style = _BY_TAG.get(tag, {}) | {
        name: _resolved(value, variables) for name, value in declared if name not in own
    }
    named = style.get("font-size", "inherit")
    size = pixels(_NAMED_SIZES.get(named, named), parent.size)
    if size is None:
        size = parent.size if named in ("inherit", "unset") else max(parent.size, FONT_SIZE)
    display = style.get("display", "block" if _BLOCK.fullmatch(tag) else "inline")
    if tag in ("td", "th", "tr"):
        # A cell grows to hold its text, so no width or height hides that.
        style.pop("overflow", None)
    placed = style.get("position") in ("absolute", "fixed")
    # An unread sheet may colour any element, and a placed one may lie over anything.
    paper = _paper(style, None if partial or (placed and display != "inline") else parent.paper)
    return Look(
        style,
        variables,
        display,
        gone=any(rule(style) for rule in _WAYS_TO_VANISH),
        visible={"visible": True, "hidden": False, "collapse": False}.get(
            style.get("visibility", ""), parent.visible
        ),
        size=size,
        ink=_ink(style, tag, parent, partial),
        paper=paper,
        opacity=parent.opacity * _opacity(style),
        struck=parent.struck or "line-through" in style.get("text-decoration", ""),
        keeps_lines=style.get("white-space", "pre" * parent.keeps_lines).startswith("pre"),
        mark=_mark(style, size, parent.size) if display.startswith("inline") else None,
    )


def _resolved(value: str, variables: Style) -> str:
    for _ in range(4):
        if "var(" not in value or len(value) > 1000:
            break
        value = _VARIABLE.sub(lambda m: variables.get(m[1], m[2] or "unknown").strip(), value)
    return value


def _opacity(style: Style) -> float:
    share = pixels(style.get("opacity", "1"), 1)
    # What is animated fades in.
    return 1 if share is None or style.get("animation", "none") != "none" else min(share, 1)


def _colour(value: str) -> Colour | None:
    for token in tinycss2.parse_component_value_list(value):
        colour = color4.parse_color(token)
        if isinstance(colour, color4.Color) and colour.space in ("srgb", "hsl", "hwb"):
            red, green, blue = (band or 0 for band in colour.to("srgb").coordinates)
            return red, green, blue, colour.alpha
    return None


def _ink(style: Style, tag: str, parent: Look, partial: bool) -> Colour | None:
    value = style.get("color", "blue" if tag == "a" and not partial else "inherit")
    if value in ("inherit", "unset", "currentcolor"):
        return parent.ink
    ink = _colour(value)
    # Clear letters over a picture are how text is filled with a gradient.
    return None if ink and not ink[3] and style.get("background-image", "none") != "none" else ink


def _paper(style: Style, under: Colour | None) -> Colour | None:
    value = style.get("background-color", "none")
    if style.get("background-image", "none") != "none":
        return None
    if value in ("none", "inherit", "initial", "unset", "0 0"):
        return under
    over = _colour(value)
    if over is None or over[3] == 1:
        return over
    if under is None:
        return None
    red, green, blue = (over[band] * over[3] + under[band] * (1 - over[3]) for band in range(3))
    return red, green, blue, 1


def _mark(style: Style, size: float, around: float) -> str | None:
    """Whether inline text is raised or lowered, by any of the ways to do so."""
    align = style.get("font-variant-position") or style.get("vertical-align", "")
    small = size < 0.95 * around
    if align == "super" or (small and align in ("top", "text-top")):
        return "sup"
    if align == "sub":
        return "sub"
    rise = pixels(align, size) or 0
    if style.get("position") in ("relative", "absolute"):
        rise += pixels(style.get("bottom", ""), size) or -(pixels(style.get("top", ""), size) or 0)
    if moved := re.search(r"translate(?:y\(|\([^,()]*,) ?([^(), ]+)", style.get("transform", "")):
        rise -= pixels(moved[1], size) or 0
    if abs(rise) <= (0.1 if small else 0.25) * around:
        return None
    return "sup" if rise > 0 else "sub"


def _undisplayed(style: Style) -> bool:
    return style.get("display") == "none" or style.get("content-visibility") == "hidden"


def _off_screen(style: Style) -> bool:
    sides = ["text-indent", "margin-left"]
    sides += ["left", "top", "right"] * (style.get("position", "static") != "static")
    return any((pixels(style.get(side, "")) or 0) <= _OFF_SCREEN for side in sides)


def _clipped_away(style: Style) -> bool:
    clip = style.get("clip", "") if style.get("position") in ("absolute", "fixed") else ""
    return bool(
        re.fullmatch(r"rect\((?: ?[01](?:px)?,?){4} ?\)", clip)
        or re.match(r"inset\((?:[5-9]\d|100)%|circle\(0[a-z%]*[ )]", style.get("clip-path", ""))
    )


def _without_room(style: Style) -> bool:
    sides = (style.get(side, "") for side in ("width", "height", "max-width", "max-height"))
    cropped = style.get("overflow") in ("hidden", "clip")
    return cropped and any(re.fullmatch(r"0[a-z%]*|1px", side) for side in sides)


def _shrunk(style: Style) -> bool:
    return style.get("scale") == "0" or bool(
        re.search(r"scale[xy]?\(0[,)]", style.get("transform", ""))
    )


_WAYS_TO_VANISH = (_undisplayed, _off_screen, _clipped_away, _without_room, _shrunk)


def _content(value: str, element: Element) -> str:
    """The text of a `content` declaration, less the icons of private fonts."""
    text = ""
    for token in tinycss2.parse_component_value_list(value):
        if token == "/":
            break
        if token.type == "string":
            text += token.value
        elif token.type == "function" and token.lower_name == "attr" and token.arguments:
            text += element.get(str(getattr(token.arguments[0], "value", "")), "")
    return re.sub("[\ue000-\uf8ff]", "", shown_text(text))


def _insert(element: Element, side: str, text: str) -> Element:
    added = Element("span")
    added.text = text
    if side == "before":
        added.tail, element.text = element.text, None
    element.insert(0 if side == "before" else len(element), added)
    return added
