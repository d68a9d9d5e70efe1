# `run` and `test` need only Python 3.11 or later: they set up .venv when they have to.

PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: install run test lint format schema

install: .venv/.installed

run: .venv/.installed
	$(BIN)/mechatlas serve $(ARGS)

# The kernels are compiled first, once, and not by each of the processes that run the tests.
test: .venv/.installed-test
	$(BIN)/python -c "from atlas_server.workers import kernels; kernels.load()"
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadgroup $(ARGS)

# The page's checks need Node.js 20 or later.
lint: .venv/.installed-test .venv/.installed-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm install --no-package-lock --no-audit --no-fund
	npm run check

format: .venv/.installed-lint
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

schema: .venv/.installed
	$(BIN)/python -m atlas_server.api.schema > schema/api.graphql
	$(BIN)/python -m atlas_server.formats.task_schema > schema/task.schema.json
	$(BIN)/python -c "from atlas_server.store.neo4j.writer import SCHEMA; print(SCHEMA, end='')" > schema/graph.cypher
	$(BIN)/python -c "from atlas_server.store.sqlite.tables import SCHEMA; print(SCHEMA, end='')" > schema/graph.sql

.venv/pyvenv.cfg:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'This needs Python 3.11 or later. Name one: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv

# An editable install gets no bytecode from pip, and some machines keep Python from writing any.
.venv/.installed: pyproject.toml | .venv/pyvenv.cfg
	$(PIP) --editable .
	$(BIN)/python -m compileall -q atlas_server ingest linksynth
	@touch $@

.venv/.installed-%: pyproject.toml | .venv/pyvenv.cfg
	$(PIP) --editable ".[$*]"
	$(BIN)/python -m compileall -q atlas_server ingest linksynth
	@touch $@ .venv/.installed
