PYTHON ?= python3
UV := .tools/bin/uv
BIN := .venv/bin
QUICK := tests/credibility tests/reading tests/study $(addprefix tests/tasks/,load summarise adjust estimate price)

.PHONY: setup demo test quick lint types-Linux types-Windows bench accuracy

setup: .venv/.synced
	@sh scripts/system-packages.sh reports

demo: setup
	$(BIN)/credrate demo demo

test: .venv/.synced
	@sh scripts/system-packages.sh reports tests
	$(BIN)/pytest -n 4 --dist loadfile --no-loadscope-reorder

quick: .venv/.synced
	$(BIN)/pytest -q -n 2 --dist worksteal -m "not slow" $(QUICK)

lint: types-Linux types-Windows
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types-Linux types-Windows: types-%: .venv/.synced
	$(BIN)/pyright --pythonplatform $*

bench: .venv/.synced
	@sh scripts/system-packages.sh reports peers
	$(UV) sync --quiet --all-extras --group bench
	$(BIN)/python -m benchmarks.speed $(ONLY)

accuracy: .venv/.synced
	$(UV) sync --quiet --all-extras --group bench
	$(BIN)/python -m benchmarks.accuracy $(DATA)
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.tariffs $(DATA)

.venv/.synced: pyproject.toml | $(UV)
	$(UV) sync --quiet --all-extras --python $(PYTHON)
	@touch $@

$(UV):
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "credrate needs Python 3.11 or later: make PYTHON=python3.11")'
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || sh scripts/system-packages.sh venv
	$(PYTHON) -m venv .tools
	.tools/bin/pip install --quiet 'uv>=0.9,<1'
