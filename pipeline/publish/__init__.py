"""Facts and findings to the published tables, in DuckDB and parquet."""
