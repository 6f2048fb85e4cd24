"""Tables made of other elements, by ARIA roles or by styles. They are rewritten as `table`s."""

import re
from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from pipeline.read.web.looks import Look, Looks
from pipeline.read.web.markup import text_in

Rows = list[list[Element]]

_TAGS = {
    **dict.fromkeys(("table", "grid", "treegrid", "inline-table"), "table"),
    **dict.fromkeys(("rowgroup", "table-row-group"), "tbody"),
    **dict.fromkeys(("row", "table-row"), "tr"),
    **dict.fromkeys(("cell", "gridcell", "rowheader", "table-cell"), "td"),
    "table-header-group": "thead",
    "table-footer-group": "tfoot",
    "columnheader": "th",
}
_NATIVE = {"table", "thead", "tbody", "tfoot", "tr", "td", "th"}
_ROW_NAME = re.compile(r"(?<![a-z])(?:row|tr)\b|[a-z]Row\b")
_FIGURE = re.compile(r"\W{0,2}\d[\d.,:/\s]*\S{0,8}")
_CELL_CHARACTERS = 200
_MOST_TRACKS = 200


def rewrite_tables(root: Element, looks: Looks) -> None:
    """Make a `table` of each element that is one in all but name."""
    waiting = [root]
    while waiting:
        element = waiting.pop()
        if looks[element].gone or element.tag in ("nav", "svg", "select"):
            continue
        if element.tag not in _NATIVE and len(element) and not _retag_stated(element, looks):
            rows = (
                _grid_rows(element, looks) or _pairs(element, looks) or _like_rows(element, looks)
            )
            if _hold_figures(rows):
                _rebuild(element, rows, looks)
        waiting += element


def _stated_tag(element: Element, looks: Looks) -> str | None:
    display = looks[element].display
    return _TAGS.get(element.get("role", "")) or (
        _TAGS.get(display) if "table" in display else None
    )


def _retag_stated(table: Element, looks: Looks) -> bool:
    """Rename the parts of a table that roles or `display` state, if it has two rows of cells."""
    rows_within = any(_stated_tag(child, looks) == "tr" for child in table)
    if _stated_tag(table, looks) != "table" and not (rows_within and table.tag != "body"):
        return False
    parts, waiting = {table: "table"}, list(table)
    while waiting:
        element = waiting.pop()
        tag = _stated_tag(element, looks)
        if tag == "table" or element.tag == "table":
            continue
        if tag:
            parts[element] = tag
        if tag not in ("td", "th"):
            waiting += element
    count = Counter(parts.values())
    if count["tr"] < 2 or count["td"] + count["th"] <= count["tr"]:
        return False
    for element, tag in parts.items():
        element.tag = tag
        for name in ("colspan", "rowspan"):
            element.set(name, element.get(f"aria-{name}", "1"))
    return True


def _items(element: Element, looks: Looks) -> list[Element]:
    """The children that are laid out, in their order. None, if loose text stands among them."""
    items, waiting = [], [element]
    while waiting:
        item = waiting.pop()
        if item is element or looks[item].display == "contents":
            if (item.text or "").strip() or any((child.tail or "").strip() for child in item):
                return []
            waiting += reversed(item)
        elif not looks[item].gone and item.tag not in ("script", "style", "br", "hr"):
            items.append(item)
    return sorted(items, key=lambda item: looks[item].length("order") or 0)


def _tracks(look: Look) -> int:
    """How many columns a grid has, or 0."""
    template = look.style.get("grid-template-columns", "") if "grid" in look.display else ""
    template = re.sub(r"\[[^\[\]]*\]", " ", template)
    template = re.sub(r"(?:minmax|fit-content|calc|min|max)\([^()]*\)", "x", template)
    repeats = re.findall(r"repeat\( ?(\d{1,3}) ?,([^()]*)\)", template)
    rest = re.sub(r"repeat\( ?\d{1,3} ?,[^()]*\)", " ", template)
    count = len(rest.split()) + sum(int(times) * len(each.split()) for times, each in repeats)
    return 0 if "(" in rest or count > _MOST_TRACKS else count


def _extent(placing: str, tracks: int) -> int:
    """How many tracks `span 2` or `1 / -1` covers."""
    if match := re.search(r"span (\d{1,3})", placing):
        return max(1, int(match[1]))
    if match := re.fullmatch(r"(\d{1,3}) / (-?\d{1,3})", placing):
        end = int(match[2])
        return max(1, (end if end > 0 else tracks + 2 + end) - int(match[1]))
    return 1


def _grid_rows(element: Element, looks: Looks) -> Rows:
    """The rows into which a CSS grid lets its items flow."""
    tracks = _tracks(looks[element])
    if tracks < 2:
        return []
    rows: Rows = []
    taken: Counter[int] = Counter()
    for item in _items(element, looks):
        style = looks[item].style
        if re.match(r"\d", style.get("grid-row", "")):
            return []
        width = min(tracks, _extent(style.get("grid-column", ""), tracks))
        height = _extent(style.get("grid-row", ""), tracks)
        while not rows or taken[len(rows)] + width > tracks:
            rows.append([])
        taken.update(dict.fromkeys(range(len(rows), len(rows) + height), width))
        item.attrib.update(colspan=str(width), rowspan=str(height))
        rows[-1].append(item)
    return rows


def _pairs(element: Element, looks: Looks) -> Rows:
    """A definition list in which each term has one value."""
    items = _items(element, looks) if element.tag == "dl" else []
    items = [part for item in items for part in (item if item.tag == "div" else [item])]
    rows = [items[at : at + 2] for at in range(0, len(items), 2)]
    return rows if all([item.tag for item in row] == ["dt", "dd"] for row in rows) else []


def _like_rows(element: Element, looks: Looks) -> Rows:
    """Children that each set the same number of items side by side. Any other is one wide cell."""
    children = list(_ungrouped(_items(element, looks), looks))
    rows = [_side_by_side(child, looks) for child in children]
    widths = Counter(len(row) for row in rows if row).most_common(1)
    if not widths or 2 * widths[0][1] <= len(rows):
        return []
    width = widths[0][0]
    for child, row in zip(children, rows, strict=True):
        if len(row) != width:
            child.set("colspan", str(width))
            row[:] = [child]
    return rows


def _ungrouped(children: list[Element], looks: Looks) -> Iterator[Element]:
    """The children, with a wrapper of a head's or a body's rows replaced by those rows."""
    for child in children:
        is_group = re.search("head|body|rows|group", child.get("class", ""), re.I)
        inner = _items(child, looks) if is_group and not _side_by_side(child, looks) else []
        yield from inner if inner and all(_side_by_side(e, looks) for e in inner) else [child]


def _side_by_side(row: Element, looks: Looks) -> list[Element]:
    look = looks[row]
    items = _items(row, looks) if len(row) > 1 and row.tag not in _NATIVE else []
    direction = look.style.get("flex-direction", "row")
    in_line = (
        ("flex" in look.display and "column" not in direction)
        or _tracks(look) == len(items)
        or all(_floats(looks[item]) for item in items)
        or (not look.style.get("display") and _ROW_NAME.search(row.get("class", "")))
    )
    if not in_line or len(items) < 2:
        return []
    return items[::-1] if "row-reverse" in direction else items


def _floats(look: Look) -> bool:
    return look.display in ("inline-block", "table-cell") or look.style.get("float") == "left"


def _hold_figures(rows: Rows) -> bool:
    """Whether the rows are data. Menus and cards are laid out in the same ways."""
    cells = [cell for row in rows for cell in row]
    if len(rows) < 3 or any(next(cell.iter("table"), None) is not None for cell in cells):
        return False
    texts = [[" ".join(text_in(cell).split()) for cell in row] for row in rows if len(row) > 1]
    if any(len(text) > _CELL_CHARACTERS for row in texts for text in row):
        return False
    return sum(any(map(_FIGURE.fullmatch, row)) for row in texts) >= max(2, len(texts) / 3)


def _rebuild(table: Element, rows: Rows, looks: Looks) -> None:
    # Text above the first full row, or below the last, is a title or a note.
    full = [at for at, row in enumerate(rows) if len(row) > 1]
    inner = Element("table")
    looks[inner] = looks[table]
    for row in rows[full[0] : full[-1] + 1]:
        inner.append(line := Element("tr"))
        looks[line] = looks[table]
        line.extend(row)
        for cell in row:
            cell.tag = "td"
    above, below = rows[: full[0]], rows[full[-1] + 1 :]
    table[:] = [*(e for row in above for e in row), inner, *(e for row in below for e in row)]
