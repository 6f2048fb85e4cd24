"""The body of a table to records, by the rules of its shape."""
