"""What a label means: the vocabulary, the witnesses, and their verdict."""
