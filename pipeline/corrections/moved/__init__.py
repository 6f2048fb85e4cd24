"""Entries whose values have been given other keys, or whose findings other ids, since."""
