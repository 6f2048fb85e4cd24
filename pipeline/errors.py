"""The errors that a user sees as a message, never as a traceback."""


class GearcatError(Exception):
    """Something the user can put right. The message names the place, the cause and the way out."""


class CatalogError(GearcatError):
    """One catalog cannot be used; the others are unaffected."""


class UsageError(GearcatError):
    """The command was called wrongly."""
