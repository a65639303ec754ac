WINDOWS := $(filter Windows_NT,$(OS))
# Python's installer for Windows makes no python3.
PYTHON ?= $(if $(WINDOWS),python,python3)
QUALITY ?= standard
ONLY ?=
OUT ?= .
JOBS ?=
TESTS ?=
LOCKED ?= yes
# With yes, the tests start from an empty cache in place of the user's.
export FRESH ?= no
# Processes that share the tests. Sweeps use every core anyway, and each process adds memory.
WORKERS ?= 2
VENV ?= .venv
BIN := $(VENV)/$(if $(WINDOWS),Scripts,bin)
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := $(BIN)/pytest --numprocesses $(WORKERS) --dist loadgroup --no-loadscope-reorder

.PHONY: help install figures test test-quick test-processors lint bench task-times peers baselines lock

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-16s %s\n", $$1, $$2}' Makefile

install: $(VENV)/installed ## build .venv from requirements.lock; with LOCKED=no, from pyproject.toml

$(VENV)/installed: requirements.lock pyproject.toml
	@LOCKED=$(LOCKED) sh tools/check-python $(PYTHON)
	$(PYTHON) -m venv $(VENV)
ifeq ($(LOCKED),no)
	$(PIP) --prefer-binary --editable '.[dev,cluster]'
else
	$(PIP) --only-binary :all: --requirement requirements.lock || { echo "make: pip could not" \
		"install the locked packages. If it found no version of one for this machine, try" \
		"LOCKED=no." >&2; exit 1; }
	$(PIP) --no-deps --no-build-isolation --editable .
endif
	$(BIN)/python -m compileall -q sircore reproductions
	touch $@

figures: install ## compute figures, tables and the report; takes QUALITY=, ONLY=, OUT= and JOBS=
	$(BIN)/sir-repro figures $(ONLY) --quality $(QUALITY) --out "$(OUT)" --report \
		$(if $(JOBS),--jobs $(JOBS))

test: install ## check the engine, every claim and every figure; takes WORKERS=, TESTS= and FRESH=yes
	$(PYTEST) $(TESTS)

test-quick: install ## in a minute: the headline claims, the images and the engine's core
	$(PYTEST) --quiet -m quick

test-processors: install ## the audit again, with kernels for Haswell and for a processor without FMA
	NUMBA_CPU_NAME=haswell NUMBA_CPU_FEATURES= $(PYTEST) -q -m "claims or recomputes"
	NUMBA_CPU_NAME=generic $(PYTEST) -q -m "claims or recomputes" \
		-k "not (gabrick2024 or steklain2021) or basin-fraction"

lint: install ## ruff on all code; mypy and the layers of imports on the source
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: install ## time the hot loops, compiling and any peers; takes SAVE=, COMPARE= and TESTS=
	$(BIN)/pytest $(or $(TESTS),tests/benchmarks) --benchmark-enable \
		--benchmark-columns=min,median,rounds \
		$(if $(SAVE),--benchmark-save=$(SAVE)) $(if $(COMPARE),--benchmark-compare='*$(COMPARE)')

task-times: install ## time `make figures` from an empty cache, and record the times that order its tasks
	$(BIN)/python -m tests.benchmarks.whole_run

# AUTO-07p is no Python package. The benchmarks look for it in AUTO_DIR, or where Debian puts it.
peers: install ## install heyoka, jitcode and pynamicalsys for `make bench`; AUTO-07p comes from apt
	$(PIP) --constraint requirements.lock --only-binary heyoka --no-build-isolation --editable '.[peers]'
	@echo "For AUTO-07p too, on Debian or Ubuntu: apt-get install auto-07p gfortran"

baselines: install ## compute draft data and draw the image baselines from it; takes ONLY=
	ONLY="$(ONLY)" $(BIN)/python -m tests.images.draft_data
	ONLY="$(ONLY)" $(BIN)/pytest --quiet tests/images/test_baselines.py \
		--mpl-generate-path=tests/images/baseline

lock: ## resolve requirements.lock afresh from pyproject.toml
	$(PYTHON) -m venv --clear build/lock
	build/lock/bin/python -m pip install --quiet --upgrade setuptools '.[dev,cluster]'
	build/lock/bin/python -m pip freeze --all --exclude pip --exclude sir-repro > requirements.lock
