"""The first `profile.toml` of a catalog. But for the maker, it changes nothing."""

from pipeline.answers.entries import literal
from pipeline.interpret.profile import FORMAT


def draft_profile(maker: str | None) -> str:
    """A profile for a steward and for `gearcat answer` to add to."""
    return (
        "# What the document does not say in a way that gearcat knows: see docs/profiles.md.\n"
        f"format = {FORMAT}\n" + (f"maker = {literal(maker)}\n" if maker else '# maker = "NAME"\n')
    )
