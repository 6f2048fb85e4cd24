"""A steward's answers to questions: listing the open ones, and writing each to the profile."""
