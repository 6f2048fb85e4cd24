"""Checks of a table against what any maker's gear can be."""
