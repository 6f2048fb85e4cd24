"""What a steward reads after a refresh."""
