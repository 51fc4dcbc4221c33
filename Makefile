PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test thorough floors lint docs reference pictures screenshot validation bench releases

demo: $(VENV)/.base
	$(BIN)/ringmain check docs/examples/starter.toml

test: $(VENV)/.dev
	$(BIN)/pytest -n auto --dist worksteal -q

# The tests on seeded random plants, with all their seeds.
thorough: $(VENV)/.dev
	RINGMAIN_THOROUGH=1 $(BIN)/pytest -n auto -q -m seeded

# The tests, with the oldest version of each dependency that pyproject.toml allows.
floors:
	$(PYTHON) -m venv --clear .venv-floors
	sed -n '/^dependencies/,/^]/s/^ *"\(.*\)>=\(.*\)",/\1==\2/p' pyproject.toml > .venv-floors/pins.txt
	.venv-floors/bin/python -m pip install -q -c .venv-floors/pins.txt -e ".[test]"
	.venv-floors/bin/pytest -n auto -q -m "not install"

# The files that each release opened, through that release and through this checkout.
releases: $(VENV)/.dev
	PYTHONPATH=docs $(BIN)/python tests/releases/compare.py

lint: $(VENV)/.dev node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

# The manual as a site with a search, in site/. A broken link stops it.
docs: $(VENV)/.dev
	$(BIN)/python -m sphinx -q -E -W --keep-going -d .cache/docs docs site

# The pages under docs/reference and the pictures under docs/pictures, from the code.
reference pictures: $(VENV)/.dev
	PYTHONPATH=docs $(BIN)/python -m tools.$@

screenshot: $(VENV)/.dev
	$(BIN)/python tests/plugins/workbench/_screenshot.py

validation: $(VENV)/.dev
	$(BIN)/python tests/validation/_table.py

# pandapipes pins its own versions of numpy and scipy, so it gets an environment of its own.
bench: .venv-bench/.bench
	@status=0; for script in tests/benchmarks/bench_*.py; do \
		echo "== $$script"; .venv-bench/bin/python $$script || status=1; \
	done; exit $$status

# Only the checks of the editor's JavaScript need Node.
node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund --silent

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[dev]"
	touch $@

.venv-bench/.bench: pyproject.toml
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install -q -e ".[bench]"
	touch $@
