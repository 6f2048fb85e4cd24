"""The numbers that are one slip of the hand or the scanner away from a printed one."""

from collections.abc import Iterator
from itertools import pairwise
from math import floor, log10


def slips_of(text: str) -> dict[float, str]:
    """Each number that could have been meant by these digits, with the slip that explains it.

    Where two slips lead to one number, the likelier is named.
    """
    found: dict[float, str] = {}
    for meant, slip in _variants(text):
        if meant.strip("."):
            found.setdefault(float(meant), slip)
    found.pop(float(text), None)
    return found


def _variants(text: str) -> Iterator[tuple[str, str]]:
    digits = text.replace(".", "")
    for at in range(len(digits) + 1):
        yield f"{digits[:at]}.{digits[at:]}", "a lost or moved decimal point"
    places = [at for at, character in enumerate(text) if character != "."]
    for left, right in pairwise(places):
        swapped = list(text)
        swapped[left], swapped[right] = text[right], text[left]
        yield "".join(swapped), "two digits swapped"
    for at in places:
        for digit in "0123456789" if at or text[1:2] in ("", ".") else "123456789":
            yield text[:at] + digit + text[at + 1 :], "one wrong digit"
    for at in places:
        yield text[:at] + text[at + 1 :], "one digit too many"
    for at in range(len(text) + 1):
        for digit in "0123456789":
            yield text[:at] + digit + text[at:], "a dropped digit"


def digits_of(value: float, step: float) -> str:
    """A number as it was printed, given one unit in its last place."""
    places = max(0, -floor(log10(step) + 1e-6)) if step > 0 else 0
    return f"{abs(value):.{places}f}"


def one_slip_apart(first: str, second: str) -> bool:
    """Whether two labels differ by one character, or by a swap of two."""
    short, long = sorted((first, second), key=len)
    if len(short) != len(long):
        return any(long[:at] + long[at + 1 :] == short for at in range(len(long)))
    differing = sum(a != b for a, b in zip(short, long, strict=True))
    return differing == 1 or (differing == 2 and sorted(short) == sorted(long))
