"""Running a refresh: what needs doing, on which executor, and what came of it."""
