"""The workbench: the report served on loopback, where a decision is a click."""
