"""A steward's decisions about values: their file, and applying them to facts."""
