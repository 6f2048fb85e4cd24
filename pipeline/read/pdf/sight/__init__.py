"""What a person sees of the text. Where the drawing order leaves doubt, the page is rendered."""
