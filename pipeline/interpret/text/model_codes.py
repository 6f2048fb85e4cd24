"""Model codes such as PL60 or C203, where no profile says what they look like."""

import re

from pipeline.interpret.text.values import parse_value

_CODE = r"[A-Z]{1,6}\+?[- ]?\d{2,4}[A-Z]{0,3}(?:-[A-Z\d]{1,4})?|\d{2,3}[A-Z]{3}"
_COMBINED = rf"(?:{_CODE})(?:/(?:{_CODE}))?"
_IN_TEXT = re.compile(rf"(?<![\w.-])(?:{_COMBINED})(?![\w-]|\.\d)", re.ASCII | re.I)
_NAMED = re.compile(
    r"(?i:model|type|typ|size|baugröße|series?(?= \d)|型式|型号|型番)[: ]+([A-Z]*[- ]?\d[\w/.-]*)",
    re.ASCII,
)
_NO_MODEL = re.compile(
    r"(?:ISO|DIN|JIS|IEC|IP|EN|VG|BS|AGMA|NEMA|RAL|TABLE|PAGE|FIG|REV)\b[- ]?\d"
    r"|(?:ISO|IP|VG|RAL|NEMA|IEC)\d"
)


def models_in(text: str) -> set[str]:
    """The models that a heading names."""
    codes = {code for code in _IN_TEXT.findall(text) if code.isupper()}
    models = {code for code in codes if not _NO_MODEL.match(code) and not parse_value(code).unit}
    return models or set(_NAMED.findall(text))


def as_models(text: str) -> list[str]:
    """The models in a cell that holds nothing else, such as `C200 C300`; else none."""
    codes = [code for code in _IN_TEXT.findall(text) if " " not in code or code.isupper()]
    rest = _IN_TEXT.sub("", text)
    return codes if len(codes) == len(_IN_TEXT.findall(text)) and not rest.strip(" ,・") else []
