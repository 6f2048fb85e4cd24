"""The stages as plain functions, with their cache. Nothing here imports Dagster."""
