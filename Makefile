PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: run test test-all lint dictionary

run: .venv/runtime
	$(BIN)/gearcat refresh

test: .venv/development .venv/duckdb-1/installed
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -m "not slow"

test-all: .venv/development .venv/duckdb-1/installed
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

lint: .venv/development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

dictionary: .venv/runtime
	$(BIN)/python -m schemas.dictionary > docs/data-dictionary.md

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/runtime: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(INSTALL) --constraint constraints.txt --editable ".[ocr]"
	touch $@

.venv/development: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(INSTALL) --constraint constraints.txt --editable ".[dev,dask,ocr]"
	touch $@ .venv/runtime

# A test opens the warehouse with it.
.venv/duckdb-1/installed: | .venv/pyvenv.cfg
	$(INSTALL) --only-binary :all: --no-warn-conflicts --upgrade --target $(@D) "duckdb==1.4.*"
	touch $@
