"""What the text of a picture says, and how sure that is."""
