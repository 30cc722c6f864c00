PYTHON ?= python3
ifeq ($(OS),Windows_NT)
BIN := .venv/Scripts
else
BIN := .venv/bin
endif
# The stages call `lapshear` by name.
RUN := PATH="$$PWD/$(BIN):$$PATH"

.PHONY: all test quick lint benchmark

all: .venv/installed
	$(RUN) dvc repro

test: .venv/installed
	$(RUN) python -m lapshear.cohesive
	$(RUN) pytest -n auto

# About a minute: every layer, without the tests that tests/conftest.py marks as slow.
quick: .venv/installed
	$(RUN) python -m lapshear.cohesive
	$(RUN) pytest -n auto -m "not slow"

lint: .venv/installed
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(RUN) lint-imports

benchmark: .venv/installed
	for name in capacity commands scale exports fe fracture; do $(RUN) python benchmarks/$$name.py || exit 1; done

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit("lapshear needs Python 3.11 or newer: run make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	test -d .venv || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --compile -c constraints.txt -e ".[test,dev]"
	$(BIN)/python -m compileall -q pipeline
	$(BIN)/python -m lapshear.cohesive
	touch $@
