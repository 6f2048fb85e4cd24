"""Where the rules and the text of a picture are. No model is used here."""
