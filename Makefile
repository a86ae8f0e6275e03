PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: test kernels lint count verify experiments experiments-full benchmark clean

test: $(VENV)/.dev
	@$(MAKE) --no-print-directory -j2 lint kernels
	$(BIN)/pytest -q -n auto --dist worksteal

# Compiled once here, or every test process would do it.
kernels: $(VENV)/.dev
	$(BIN)/python -c "from mecount.planning.warm_up import warm_up; warm_up()"
	$(BIN)/python -c "from mecount.approximation.warm_up import warm_up; warm_up()"

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

count: $(VENV)/.base
	@test -n "$(GRAPH)" || { echo "usage: make count GRAPH=FILE" >&2; exit 2; }
	@$(BIN)/mecount count "$(GRAPH)"

verify: $(VENV)/.experiments
	@test -n "$(GRAPH)" || { echo "usage: make verify GRAPH=FILE" >&2; exit 2; }
	@$(BIN)/python -m experiments.verify "$(GRAPH)"

experiments: $(VENV)/.experiments
	$(BIN)/python -m experiments

experiments-full: $(VENV)/.experiments
	$(BIN)/python -m experiments --full

benchmark: $(VENV)/.experiments
	$(BIN)/python -m experiments.benchmark

clean:
	rm -rf $(VENV) build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/python:
	@$(PYTHON) -m venv $(VENV)

# One stamp for each extra, so that a target installs only what it needs.
$(VENV)/.base $(VENV)/.experiments $(VENV)/.dev: $(VENV)/.%: pyproject.toml | $(BIN)/python
	@echo "Installing mecount ($*) into $(VENV)" >&2
	@$(BIN)/python -m pip install --quiet --editable "$(if $(filter base,$*),.,.[$*])" >&2
	@$(BIN)/python -m compileall -q mecount
	@touch $@
