"""Checks of what the tables name: sizes, ratios and codes."""
