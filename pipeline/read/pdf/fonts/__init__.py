"""What a glyph means: what its font says, checked against the shape that it draws."""
