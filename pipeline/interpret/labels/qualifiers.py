"""Words that narrow a general term, as "momentary" does "torque"."""

import re
from functools import cache

from pipeline.interpret.labels import lexicon
from pipeline.interpret.text.normalise import fold


@cache
def _words() -> tuple[dict[str, str], re.Pattern[str]]:
    groups = lexicon.load("qualifiers")["words"].items()
    words = {fold(spelling): name for name, spellings in groups for spelling in spellings}
    return words, lexicon.pattern_of(words)


def narrowed(name: str, rest: str, is_max: bool) -> str | None:
    """What a quantity or key becomes by the words in `rest`; None unless all of them suit it."""
    words, pattern = _words()
    if pattern.sub("", fold(rest)).strip(" /,.・·-"):
        return None
    found = {words[match[1]] for match in pattern.finditer(fold(rest))}
    if is_max:
        found.add("max")
    rules = lexicon.load("qualifiers")["narrow"]
    for word in lexicon.load("qualifiers")["words"]:
        rule = rules.get(name, {})
        if word in found and word != "plain" and word not in rule.get("same", ()):
            if word not in rule:
                return None
            name = rule[word]
    return name
