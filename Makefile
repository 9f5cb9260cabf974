PYTHON ?= python3
BIN := .venv/bin
# The public benchmarks and planners' files; see docs/performance.md.
DATA ?= ../shared/data

.DEFAULT_GOAL := help
.PHONY: help run test lint format bench chaos

help: ## List these commands
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-8s%s\n", $$1, $$2}' $(MAKEFILE_LIST)

run: .venv/installed ## Start the service with a demo plan (ARGS="--port 9000")
	@exec $(BIN)/majorant serve --demo $(ARGS)

test: .venv/installed-dev ## Run the tests (ARGS="-k calendars")
	$(BIN)/python -c "from majorant.engines.search import warm_up; warm_up()"
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/installed-dev node_modules ## Check style, types and the layers (needs Node.js 20 for the dashboard)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

format: .venv/installed-dev node_modules ## Format the code
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format
	npm run --silent format

bench: .venv/installed-dev ## Measure beside CP-SAT and other peers (DATA=folder ARGS="service")
	$(BIN)/python -m benchmarks --data $(DATA) $(ARGS)

chaos: .venv/installed-dev ## Inject faults into a real service and check its history
	$(BIN)/python -m tests.chaos $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Majorant needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	@$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/installed: pyproject.toml | $(BIN)/python
	@echo "Installing Majorant and its dependencies into .venv (about a minute, once)"
	@$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	@touch $@ .venv/installed

node_modules: package-lock.json
	npm ci --silent --no-audit --no-fund
	@touch $@
