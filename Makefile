PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test lint kernels setup

demo: setup
	$(BIN)/capverify solve philadelphia-p1 -o p1.capcert
	$(BIN)/capverify check p1.capcert --instance philadelphia-p1

test: setup
	$(BIN)/pytest -n auto

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Importing an edited kernel compiles it too, but within the time limit of that run.
kernels: setup
	$(BIN)/python -m capverify.runtime.kernels

setup: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
