PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: test quick test-oldest kernels lint docs count verify experiments experiments-full benchmark clean

PYTEST := pytest -q -n auto --dist worksteal

test: $(VENV)/.dev
	@$(MAKE) --no-print-directory -j2 lint kernels
	$(BIN)/$(PYTEST)

quick: kernels
	$(BIN)/$(PYTEST) -m "not slow and not cluster"

# pip cannot choose the lowest versions, so uv does, in an environment of its own.
test-oldest:
	$(PYTHON) -m venv --clear $(VENV)-oldest
	$(VENV)-oldest/bin/pip install --quiet uv
	$(VENV)-oldest/bin/uv pip install --python $(VENV)-oldest --resolution lowest-direct --editable ".[test]"
	$(VENV)-oldest/bin/mecount compile
	$(VENV)-oldest/bin/$(PYTEST)

# Compiled once here, or every test process would do it.
kernels: $(VENV)/.dev
	$(BIN)/mecount compile

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: $(VENV)/.docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs . build/docs
	@echo "The manual starts at build/docs/README.html"

count: $(VENV)/.base
	@test -n "$(GRAPH)" || { echo "usage: make count GRAPH=FILE" >&2; exit 2; }
	@$(BIN)/mecount count "$(GRAPH)"

verify: $(VENV)/.experiments
	@test -n "$(GRAPH)" || { echo "usage: make verify GRAPH=FILE" >&2; exit 2; }
	@$(BIN)/python -m experiments.verify "$(GRAPH)" $(FLAGS)

experiments: $(VENV)/.experiments
	$(BIN)/python -m experiments

experiments-full: $(VENV)/.experiments
	$(BIN)/python -m experiments --full

benchmark: $(VENV)/.experiments
	$(BIN)/python -m experiments.benchmark

clean:
	rm -rf $(VENV) $(VENV)-oldest build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/python:
	@$(PYTHON) -m venv $(VENV)

# One stamp for each extra, so that a target installs only what it needs.
$(VENV)/.base $(VENV)/.docs $(VENV)/.experiments $(VENV)/.dev: $(VENV)/.%: pyproject.toml | $(BIN)/python
	@echo "Installing mecount ($*) into $(VENV)" >&2
	@$(BIN)/python -m pip install --quiet --editable "$(if $(filter base,$*),.,.[$*])" >&2
	@$(BIN)/python -m compileall -q mecount
	@touch $@
