PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test lint setup

demo: setup
	$(BIN)/capverify solve philadelphia-p1 -o p1.capcert
	$(BIN)/capverify check p1.capcert --instance philadelphia-p1

# The first solve compiles the search loops, so that the test processes do not each do it.
test: setup
	$(BIN)/capverify solve philadelphia-p1
	$(BIN)/pytest -n auto

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

setup: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
