"""Small charts of published values."""
