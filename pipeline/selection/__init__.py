"""The front of `gearcat select`. The logic is SQL, in pipeline/publish/sql/."""
