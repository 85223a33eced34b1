# Each target makes its own virtual environment on first use; nothing is installed elsewhere.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python

.PHONY: build test lint dev bench soak release test-installs test-lowest test-newest

build: $(VENV)/.runtime
	@$(BIN)/packedbed build $(ARGS)

dev: $(VENV)/.ui
	@$(BIN)/packedbed dev $(ARGS)

test: $(VENV)/.test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks $(ARGS)

# Thirty edits under the service, with its processes killed in between. SOAK_EDITS sets another count.
soak: $(VENV)/.test
	$(BIN)/pytest --capture=no tests/service/soak.py

# Publish the checkout's content into the bundled releases, and regenerate the docs made from them.
release: $(VENV)/.test
	$(BIN)/packedbed build --out datasets/releases --no-site
	$(BIN)/python tools/generate_docs.py

test-installs: $(VENV)/.test
	tools/check_installs.sh $(BIN)

test-lowest test-newest: $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-$@
	$(BIN)/uv pip install --quiet --python .venv-$@/bin/python --editable ".[ui,test]" \
		--resolution $(if $(findstring lowest,$@),lowest-direct,highest)
	.venv-$@/bin/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

$(BIN)/uv:
	@echo "Making a virtual environment in $(VENV)"
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or newer is needed; choose one with PYTHON=..." if sys.version_info < (3, 11) else 0)'
	@$(PYTHON) -m venv $(VENV)
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt uv

EXTRAS_ui := [ui]
EXTRAS_test := [ui,test,lint]
EXTRAS_bench := [bench]

$(VENV)/.runtime $(VENV)/.ui $(VENV)/.test $(VENV)/.bench: $(VENV)/.%: pyproject.toml constraints.txt | $(BIN)/uv
	@echo "Installing packedbed$(EXTRAS_$*)"
	@$(INSTALL) --compile-bytecode --constraint constraints.txt --editable ".$(EXTRAS_$*)"
	@$(BIN)/python -m compileall -q pipeline
	@touch $@
