"""Which hidden parts of a page a person can open: tabs, folds and dialogs."""

import re
from xml.etree.ElementTree import Element

from pipeline.read.web.markup import walk

_PANEL = re.compile(r"(?<![a-z])tabs?(?!l)|pane|collaps|accordion|modal|dialog|slide", re.I)
_POINTERS = ("href", "aria-controls", "data-target", "data-bs-target", "data-tab")
_TABLE_ROLES = ("table", "grid", "treegrid")


class Panels:
    """Tells a closed panel from text that is hidden for good."""

    def __init__(self, root: Element) -> None:
        self._pointed_at: set[str] = set()
        self._holders: set[Element] = set()
        self._in_tables: set[Element] = set()
        path: list[Element] = []
        depth = 0
        for element, opens in walk(root):
            is_table = element.tag == "table" or element.get("role") in _TABLE_ROLES
            depth += is_table * (1 if opens else -1)
            if not opens:
                path.pop()
                continue
            path.append(element)
            if is_table:
                self._holders.update(path)
            if element.keys():
                self._pointed_at.update(element.get(name, "").lstrip("#") for name in _POINTERS)
                if depth:
                    self._in_tables.add(element)
        self._pointed_at.discard("")

    def holds_table(self, element: Element) -> bool:
        return element in self._holders

    def opens(self, element: Element) -> bool:
        """Whether a click shows the element. Within a table, only a further table is a panel."""
        if element in self._in_tables and element not in self._holders:
            return False
        names = " ".join(element.get(name, "") for name in ("class", "id", "role"))
        return element.get("id") in self._pointed_at or bool(_PANEL.search(names))
