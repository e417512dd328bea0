PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: book test lint format examples benchmark results pins clean

book: $(READY)
	$(BIN)/malnut book

test: $(READY)
	$(BIN)/pytest -n auto

lint: $(READY)
	$(BIN)/ruff check . .ci
	$(BIN)/ruff format --check . .ci
	$(BIN)/mypy

# Also writes each notebooks/NAME.ipynb from the NAME.py that you edit.
format: $(READY)
	$(BIN)/ruff check --fix-only --quiet --exclude '*.ipynb' . .ci
	$(BIN)/ruff format --quiet --exclude '*.ipynb' . .ci
	$(BIN)/python -m malnut.publish.pairs

examples: $(READY)
	$(BIN)/python -m malnut.examples

benchmark: $(READY)
	$(BIN)/python benchmarks/ramop.py
	$(BIN)/python benchmarks/many_groups.py
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/studies.py

# Needs the public surveys: run "malnut fetch" first.
results: $(READY)
	$(BIN)/python -m malnut.studies.public_results

# Pins the newest versions that pyproject.toml allows. Run it with the oldest supported Python.
pins:
	$(PYTHON) -m venv --clear _build/pins
	_build/pins/bin/pip install --quiet '.[dev]'
	_build/pins/bin/pip freeze --exclude malnut > requirements.txt

clean:
	rm -rf _build

$(READY): pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "malnut needs Python 3.11 or later. Name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint requirements.txt --editable '.[dev]'
	touch $@
