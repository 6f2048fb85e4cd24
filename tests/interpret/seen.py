"""Ways to look at what the interpreter made of a small document."""

import json

from tests.support import interpret_text


def figures(text, quantity, **profile):
    """The published values of a quantity, by size and ratio."""
    facts = interpret_text(text, **profile).facts
    return {
        (f.size, f.ratio): round(f.value, 6)
        for f in facts
        if f.quantity == quantity and f.status == "ok" and f.value is not None
    }


def quantities(text, **profile):
    return {f.quantity for f in interpret_text(text, **profile).facts if f.status == "ok"}


def asked(text, **profile):
    """Each question's kind and first choice."""
    return [(q.kind, json.loads(q.choices)[0]) for q in interpret_text(text, **profile).questions]
