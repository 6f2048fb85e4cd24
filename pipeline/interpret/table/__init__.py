"""A table's rows, the text around it, its header and its layout."""
