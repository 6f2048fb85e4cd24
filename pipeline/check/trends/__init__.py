"""Checks of a figure against its neighbours."""
