"""Model codes such as PL60, GS 50.3 or CSF-32-50-2A, where no profile says what they look like."""

import re
from functools import lru_cache
from typing import NamedTuple

from pipeline.interpret.text.ratios import ratio_in
from pipeline.interpret.text.units import parse_unit
from pipeline.interpret.text.values import parse_value

_L, _U = "A-Za-zА-Яа-я", "A-ZА-Я"
_TAIL = rf"(?:[-_/.+□]?[{_L}\d]|□)*"
_CODE = re.compile(
    rf"(?<![{_L}\d.,/_-])(?:[{_U}]{{1,6}}\+?(?:/[{_U}]{{1,6}})? (?=\d{{2}})"
    rf"|(?=[\d.-]*[{_L}])(?=[{_L}+_-]*\d))"
    rf"[{_L}\d]\+?{_TAIL}"
)
_NAMED = re.compile(
    r"(?i:model|type|typ|size|baugröße|series?(?= \d)|型式|型号|型番)[: ]+([A-Z]*[- ]?\d[\w/.-]*)",
    re.ASCII,
)
_NO_MODEL = re.compile(
    r"(?:ISO|DIN|JIS|IEC|IP|EN|VG|BS|AGMA|NEMA|RAL|UL|AWG|GB/?T|GOST|ГОСТ|TABLE|TABELLE|PAGE|FIG|REV|VER"
    r"|SHEET|PIN|PCD|IE|RS(?=[24][238][25])|V(?=\d+\.)|M(?=\d\d?(?:[X×]|$)))[-. ]?\d"
    r"|\d+(?:\.\d+)?(?:[X×]\d|-?(?:ST|ND|RD|TH|BIT|POL\w*|PH|PHASE|STAGE\w*|STUFIG|PCS)$|-M\d)"
    r"|\D*(?:19|20)\d\d$|.*\.[A-Z]{3,4}$",
    re.I,
)
_RANGE = re.compile(rf"(\b([{_U}]+) ?[\d.]+) ?(?:[-~]|\.\.\.?) ?(?=\2 ?\d)")
_SYMBOL = re.compile(
    r"[A-Za-z][a-z]?\d[A-Za-z]*|\d+[A-Za-z]|[a-z]+\d|[A-Z]{2}\d|[A-Z][a-z]{3,}-?\d|[\d.]+[A-Za-z][a-z]{3}.*"
)


class OrderCode(NamedTuple):
    """A model code that holds the ratio: the size before it, and what follows it."""

    size: str
    rest: str


@lru_cache(maxsize=16384)
def _codes(text: str) -> tuple[str, ...]:
    found = (match[0] for match in _CODE.finditer(text))
    return tuple(code for code in found if _is_model(code))


def _is_model(code: str) -> bool:
    is_name = code.islower() and "_" in code
    if is_name or _NO_MODEL.match(code) or _SYMBOL.fullmatch(code) or parse_unit(code):
        return False
    return all(parse_value(code, mark).kind == "text" for mark in ".,")


def models_in(text: str) -> list[str]:
    """The models that a heading names, in order."""
    text = _RANGE.sub(r"\1, ", re.sub(r"\S*(?:://|www\.|@)\S*", "", text))
    codes = [code for code in _codes(text) if not code.islower() and len(code) < 40]
    return list(dict.fromkeys(codes or _NAMED.findall(text)))


def as_models(text: str) -> list[str]:
    """The models in a cell that holds nothing else, such as `C200 C300`; else none."""
    codes = _codes(text)
    rest = _CODE.sub(lambda match: "" if match[0] in codes else match[0], text)
    is_list = len({letters_of(code)[:1] for code in codes}) == 1 or len(codes) > 2
    return list(codes) if is_list and not rest.strip(" ,・") else []


def letters_of(code: str) -> str:
    """The letters that a code starts with, less its digits: they often name the series."""
    match = re.match(rf"\d*([{_L}]*)", code)
    return match[1] if match else ""


def model_in_name(name: str) -> str | None:
    """The one model in the name of a file, whose case and spaces may be lost."""
    words = re.sub(r"\.\w{2,4}$", "", name.rsplit("/", 1)[-1]).upper()
    found = re.findall(
        r"(?<![^-_ ])(?:[A-Z]{2,5}[-_ ]?\d{2,3}|\d{2,3}[A-Z]{2})[A-Z\d]*(?:-\d+)*", words
    )
    codes = [code for code in found if _is_model(code)]
    return codes[0] if len(codes) == 1 else None


@lru_cache(maxsize=16384)
def split_order_code(code: str, ratios: tuple[float, ...]) -> OrderCode | None:
    """A code's parts around one of these ratios; None unless it holds one after the size."""
    if notation := ratio_in(code.replace("_", " ")):
        spans = [notation.span()]
    else:
        figures = re.finditer(
            r"(?<=[-_ /(])(?:[iRrGL]|1/)?0*(\d+(?:[.,]\d+)?)(?![\d.,]?\d)(?=$|[-_ /)A-Z])", code
        )
        spans = [m.span() for m in figures if float(m[1].replace(",", ".")) in ratios]
    for start, end in spans:
        size = code[:start].rstrip("-_ /(,+")
        if re.search(r"\d", size) or (notation and size):
            closed = size + ")" * (size.count("(") - size.count(")"))
            return OrderCode(closed, code[end:].strip("-_ /),"))
    return None


def code_shape(text: str) -> str:
    """How a code is built: `A9` for D01 and for BR100."""
    return re.sub(r"[A-Z]+", "A", re.sub(r"[\d.]+", "9", text))
