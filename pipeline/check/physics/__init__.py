"""Checks by equation and by order."""
