"""The templates, with the styles and the script that a page carries inside itself."""

import base64
import hashlib
from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from pipeline import __version__
from pipeline.interpret.labels import lexicon
from pipeline.report import words


@cache
def templates(package: str, styles: tuple[str, ...], scripts: tuple[str, ...]) -> Environment:
    """A package's templates, which may use the report's."""
    loader = ChoiceLoader([PackageLoader(name) for name in (package, "pipeline.report")])
    environment = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # The templates have no constants to fold, and looking for them slows each refresh.
        optimized=False,
    )
    style, script = (
        "\n".join(loader.get_source(environment, name)[0] for name in names)
        for names in (styles, scripts)
    )
    environment.globals.update(
        words=words,
        quantities=sorted(lexicon.quantities()),
        version=__version__,
        style=Markup(style),
        script=Markup(script),
        # The page lets the browser run this one script and nothing else.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    environment.filters["number"] = words.number
    environment.filters["count"] = lambda count: f"{count or 0:,}"
    environment.filters["plural"] = words.plural
    environment.filters["twice"] = lambda text: (text, text)
    return environment
