# Every target sets up what it needs in .venv, so Python 3.11+ and make are all it takes.

PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
# One more than the cores, since tests also wait for processes and the browser.
WORKERS ?= $(shell expr $$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN) + 1)

.PHONY: run test lint compat crash-test missing-texts fuzz bench accuracy pins

run: .venv/installed
	@$(BIN)/triadbot run --or-playground

# Many tests start a process, and where Python keeps no bytecode each would compile it all again.
test: .venv/installed-dev
	$(BIN)/python -m compileall -q bot playground storage triadbot_legacy triadic
	$(BIN)/pytest --numprocesses $(WORKERS) --maxprocesses 9 --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# The public Python names, against those of every release.
compat: .venv/installed-dev
	$(BIN)/python -m tools.compat

crash-test: .venv/installed-dev
	$(BIN)/pytest tests/bot/test_crashes.py --numprocesses auto --kills 500

# Lists each text that a language lacks, as an entry to fill in.
missing-texts: .venv/installed
	@$(BIN)/python -m tools.missing_texts

# Random people and trouble against the whole bot, for MINUTES, from a fresh seed or from SEED.
fuzz: .venv/installed-dev
	$(BIN)/python -m tests.bot.stateful $(MINUTES:%=--minutes %) $(SEED:%=--seed %)

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks.speed

# RANKINGS names any PrefLib .soc files to measure as well.
accuracy: .venv/installed-dev
	$(BIN)/python -m benchmarks.accuracy $(RANKINGS)

# Pin the newest versions that pyproject.toml allows.
pins:
	$(PYTHON) -m venv --clear .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing triadbot in .venv, which takes a minute the first time."
	@$(INSTALL) .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing triadbot and its test tools in .venv."
	@$(INSTALL) '.[dev]'
	@touch $@ .venv/installed
