"""A warning for each constant in a profile that selection never reads."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache

from pipeline.interpret.profile import Profile
from pipeline.publish.views import scripts
from pipeline.records import Finding, digest

_WORD = re.compile(r"'(\w+)'")
_COMPARED = re.compile(r"\bname\s*(?:=\s*'\w+'|IN\s*\([\w\s',]+\))")
_PREFIX = re.compile(r"starts_with\((?:\w+\.)?name,\s*'(\w+)'\)")
_CHOICE = re.compile(r"'shock',\s*'\w+',\s*\[([^]]*)]")


@cache
def known_constants() -> frozenset[str]:
    """The names that the SQL looks for, so that no list has to be kept in step with it."""
    sql = re.sub(r"--.*", "", "\n".join(scripts()))
    names = _WORD.findall(" ".join(_COMPARED.findall(sql)))
    # A constant with a prefix ends in a kind of shock.
    endings = _WORD.findall(" ".join(_CHOICE.findall(sql)))
    return frozenset([*names, *(start + end for start in _PREFIX.findall(sql) for end in endings)])


def unknown_constants(catalog_id: str, profile: Profile) -> Iterator[Finding]:
    """The findings on a profile's constants."""
    for series, about in profile.series.items():
        for name in about.constants:
            if name in known_constants():
                continue
            nearest = get_close_matches(name.lower(), sorted(known_constants()), 1)
            way_out = f"Did you mean {nearest[0]}?" if nearest else "docs/selection.md lists them."
            yield Finding(
                finding_id=digest("unknown_constant", series, name),
                catalog_id=catalog_id,
                check_name="unknown_constant",
                severity="warning",
                message=f"profile.toml gives the series {series} the constant {name}, which is not "
                f"one that selection uses, so it has no effect. {way_out}",
            )
