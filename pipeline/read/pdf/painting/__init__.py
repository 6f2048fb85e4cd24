"""What a page paints besides text: shapes, pictures, rules and shading."""
