"""Numbers that are stored as such, written so that their decimal mark cannot be mistaken."""

import re
from collections.abc import Iterable
from typing import NamedTuple

_PROVES_MARK = re.compile(r"\d+([.,])(?:\d\d?|\d{4,})|0([.,])\d+")
_MAY_BE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_CLEAR_LEAD = 3


class Typed(NamedTuple):
    """A stored number's digits, with a decimal point, and the text that is shown around them."""

    before: str
    digits: str
    after: str

    def __str__(self) -> str:
        return "".join(self).strip()


def _shown_marks(texts: Iterable[str]) -> list[str]:
    """The decimal mark of each figure that can only be read one way."""
    return [match[1] or match[2] for match in map(_PROVES_MARK.fullmatch, texts) if match]


class Notation(NamedTuple):
    """The decimal mark of a document's numbers, and whether its figures leave no doubt of it."""

    mark: str = "."
    is_evident: bool = False

    @classmethod
    def of(cls, contents: Iterable[str | Typed]) -> "Notation":
        """A comma if most figures that show a mark have one, as those typed as text may."""
        marks = _shown_marks(map(str, contents))
        mark = "," if 2 * marks.count(",") > len(marks) else "."
        return cls(mark, 2 * marks.count(mark) - len(marks) >= _CLEAR_LEAD)

    def write(self, content: str | Typed) -> str:
        """A cell's text. Where 1.250 could pass for 1250, it gets a fourth place."""
        if isinstance(content, str):
            return content
        zero = "0" if not self.is_evident and _MAY_BE_THOUSANDS.fullmatch(content.digits) else ""
        return str(content._replace(digits=content.digits.replace(".", self.mark) + zero))
