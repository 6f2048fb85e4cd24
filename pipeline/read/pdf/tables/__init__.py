"""The table finder: words and rules on a page to grids of cells."""
