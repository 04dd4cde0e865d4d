# `make run` opens the app and `make test` tests it. Each sets up what it needs, in .venv.
# Options pass through ARGS, as in `make run ARGS="market.json --port 9000"`.

VENV := .venv
BIN := $(VENV)/bin
IS_RECENT := import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for each in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$each -c '$(IS_RECENT)' 2>/dev/null && echo $$each && break; done)

.PHONY: run lab test lint

run: $(VENV)/.app-installed
	$(BIN)/workbench $(ARGS)

lab: $(VENV)/.app-installed
	$(BIN)/workbench lab $(ARGS)

test: $(VENV)/.tests-installed
	$(BIN)/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile $(ARGS)

lint: $(VENV)/.tests-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/pip:
	@"$(PYTHON)" -c '$(IS_RECENT)' 2>/dev/null || { \
		echo "Python 3.11 or later is needed. Install it, or name it: make PYTHON=/path/to/python" >&2; \
		exit 1; }
	"$(PYTHON)" -m venv $(VENV)

$(VENV)/.app-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --disable-pip-version-check --editable .
	touch $@

$(VENV)/.tests-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --disable-pip-version-check --editable ".[test]"
	touch $@ $(VENV)/.app-installed
