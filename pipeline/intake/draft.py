"""The first `profile.toml` of a catalog. But for the maker, it changes nothing."""

from pipeline.answers.entries import literal


def draft_profile(maker: str | None) -> str:
    """A profile for a steward and for `gearcat answer` to add to, which every release opens."""
    return (
        "# What the document does not say in a way that gearcat knows: see docs/profiles.md.\n"
        "format = 1\n" + (f"maker = {literal(maker)}\n" if maker else '# maker = "NAME"\n')
    )
