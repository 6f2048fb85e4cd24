"""The front of `gearcat select`. The logic is SQL, in sql/."""
