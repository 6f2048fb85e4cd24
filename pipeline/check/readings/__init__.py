"""Checks of the reading itself: what a reader was not sure of."""
