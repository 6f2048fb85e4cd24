PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint dictionary

run: .venv/installed
	$(BIN)/gearcat refresh

test: .venv/installed
	$(BIN)/pytest -n auto --maxprocesses 4

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

dictionary: .venv/installed
	$(BIN)/python -m schemas.dictionary > docs/data-dictionary.md

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
