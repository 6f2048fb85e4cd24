"""Printed text to plain text, numbers, ratios, units and model codes."""
