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

# About a minute: the quick files of every layer.
QUICK := notation wording mechanics/test_published_values.py fem/test_fe_elements.py \
	cohesive/test_limiting_cases.py cohesive/test_references.py intake/test_documents.py \
	intake/test_exports.py intake/test_tables.py intake/test_workbooks.py records/test_grouping.py \
	records/test_validation.py statistics/test_level_statistics.py \
	statistics/test_reference_cases.py analysis/test_levels.py analysis/test_schemas.py \
	report/test_tables_and_figures.py stages/test_digits.py stages/test_store.py \
	product/test_commands.py page/test_guards.py

quick: .venv/installed
	$(RUN) pytest -n auto $(addprefix tests/,$(QUICK))

lint: .venv/installed
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(RUN) lint-imports

benchmark: .venv/installed
	for name in capacity commands page scale exports fe fracture sizing; do $(RUN) python benchmarks/$$name.py || exit 1; done

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit("lapshear needs Python 3.11 or newer: run make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	test -d .venv || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --compile -c constraints.txt -e ".[test,dev]"
	$(BIN)/python -m compileall -q pipeline
	$(BIN)/python -m lapshear.cohesive
	touch $@
