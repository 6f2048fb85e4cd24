"""gearcat: gear-reducer catalogs to a validated database."""

__version__ = "0.1.0"
