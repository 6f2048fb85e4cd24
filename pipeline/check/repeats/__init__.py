"""Checks of figures that are printed twice, or that fix each other."""
