PYTHON ?= python3
BIN := .venv/bin
# Each target installs only what it needs, and leaves one of these marks.
BOOK := .venv/.book
LAB := .venv/.lab
APP := .venv/.app
DEV := .venv/.installed
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.txt --editable
PYTEST := $(BIN)/pytest -n auto --dist worksteal

.PHONY: book lab app bundle bundle-under-wine test test-released lint format examples benchmark results pins clean

book: $(BOOK)
	$(BIN)/malnut book

lab: $(LAB)
	$(BIN)/malnut lab

app: $(APP)
	$(BIN)/malnut app

# Needs micromamba.
bundle: $(DEV)
	$(BIN)/python bundle/build.py

# Slow. Needs the public surveys, and the packages that bundle/wine names.
bundle-under-wine: bundle
	$(BIN)/python bundle/try_under_wine.py

test: $(DEV)
	$(PYTEST) -m "not released"

# Runs every notebook of every release on today's library.
test-released: $(DEV)
	$(PYTEST) -m released

lint: $(DEV)
	$(BIN)/ruff check . .ci
	$(BIN)/ruff format --check . .ci
	$(BIN)/mypy

# Also writes each notebooks/NAME.ipynb from the NAME.py that you edit.
format: $(DEV)
	$(BIN)/ruff check --fix-only --quiet --exclude '*.ipynb' . .ci
	$(BIN)/ruff format --quiet --exclude '*.ipynb' . .ci
	$(BIN)/python -m malnut.publish.pairs

examples: $(DEV)
	$(BIN)/python -m malnut.teaching.examples

benchmark: $(DEV)
	$(BIN)/python benchmarks/ramop.py
	$(BIN)/python benchmarks/many_groups.py
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/surveillance.py
	$(BIN)/python benchmarks/order.py
	$(BIN)/python benchmarks/form.py
	$(BIN)/python benchmarks/studies.py
	$(BIN)/python benchmarks/against_release.py

# Needs the public surveys: run "malnut fetch" first.
results: $(DEV)
	$(BIN)/python -m malnut.evidence.public_results

# Writes one file of pins for every supported Python and system, and keeps each pin that still fits.
# For the newest versions instead, run: make pins UPGRADE=--upgrade
pins: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint requirements.txt uv packaging
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --only-binary :all: $(UPGRADE) \
		--python-version 3.11.0 --no-header --no-annotate --quiet --output-file requirements.txt
	$(BIN)/python .ci/check_pins.py

clean:
	rm -rf _build

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(None if (3, 11) <= sys.version_info < (3, 15) else "malnut needs Python 3.11 to 3.14, and this is %d.%d. Name another, as in: make PYTHON=python3.13" % sys.version_info[:2])'
	$(PYTHON) -m venv .venv

$(BOOK): pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

$(LAB): pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) '.[lab]'
	touch $@ $(BOOK)

$(APP): pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) '.[app]'
	touch $@ $(BOOK)

$(DEV): pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) '.[dev]'
	touch $@ $(BOOK) $(LAB) $(APP)
