"""Records to facts: their keys, what they are about, and their ids."""
