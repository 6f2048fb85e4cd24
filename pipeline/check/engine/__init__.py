"""What all checks share: figures, relations among them, blame and suggestion."""
