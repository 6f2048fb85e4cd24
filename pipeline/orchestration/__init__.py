"""Dagster runs the stages: assets, executors, the sensor and the web UI."""
