"""Repairs of what a conversion or a page break did to a table."""
