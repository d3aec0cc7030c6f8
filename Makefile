# `make demo` and `make test` work on a fresh machine: each sets up whatever is missing.

VENV ?= .venv
BIN := $(VENV)/bin
DEMO ?= models/job_shop.mzn models/job_shop.dzn
MODELS ?= 1000
FUZZ_SECONDS ?= 10
QUICK_TESTS := tests/pinned tests/propagators tests/engine tests/trust/test_random_*.py

.PHONY: demo test quick pins lint sanitize build register check-install clean system-packages

demo: register
	minizinc --solver fzn-solver --free-search --statistics $(DEMO)

test: $(VENV)/.dev-installed $(VENV)/.ortools-installed build
	FZN_SOLVER_ORTOOLS_PYTHON=$(abspath $(VENV))/ortools/bin/python \
	    $(BIN)/python -m pytest --numprocesses auto $(PYTEST_ARGS)

# For use between edits: a few random cases of every propagator and strategy, and the pinned runs.
quick: $(VENV)/.dev-installed build
	FZN_SOLVER_TEST_SCALE=0.1 $(BIN)/python -m pytest --numprocesses auto --quiet $(QUICK_TESTS)

pins: $(VENV)/.dev-installed build
	$(BIN)/python -m tests.pinned.runs

# cython-lint looks for pycodestyle on the PATH.
lint: $(VENV)/.dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(BIN):$$PATH" cython-lint $$(find fzn_solver -name '*.pyx' -o -name '*.pxd')
	$(BIN)/mypy

sanitize: $(VENV)/.fuzz-installed
	scripts/sanitized.sh $(BIN)/python tests.trust.random_models --count $(MODELS)
	printf '%s\n' text json list | ALREADY_BUILT=1 PYTHONMALLOC=malloc xargs -P 2 -I READER \
	    scripts/sanitized.sh $(BIN)/python tests.trust.fuzz READER -max_total_time=$(FUZZ_SECONDS)

# Compiles only what changed. Bytecode too, in case Python is told not to write its own.
build: $(VENV)/.installed
	@echo "Compiling what has changed; the first time takes a few minutes."
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/python -m compileall -q fzn_solver

register: build
	$(BIN)/python -m fzn_solver register

check-install: $(VENV)/.dev-installed
	scripts/check-install.sh $(BIN)/python $(DEMO)

clean:
	rm -rf build dist
	find fzn_solver -name '*.so' -delete

system-packages:
	@scripts/install-system-packages.sh

$(VENV)/.installed: pyproject.toml | system-packages
	scripts/install-checkout.sh $(VENV) build
	touch $@

$(VENV)/.dev-installed: $(VENV)/.installed
	scripts/install-checkout.sh $(VENV) dev
	touch $@

# Apart from the rest: it brings pandas, which scikit-learn would then import at every start.
$(VENV)/.ortools-installed: $(VENV)/.installed
	$(BIN)/python -m venv $(VENV)/ortools
	$(VENV)/ortools/bin/python -m pip install --quiet --disable-pip-version-check \
	    "$$(sed -n 's/^cpsat = \["\(.*\)"\]/\1/p' pyproject.toml)"
	touch $@

$(VENV)/.fuzz-installed: $(VENV)/.dev-installed
	scripts/install-system-packages.sh clang
	scripts/install-checkout.sh $(VENV) fuzz
	touch $@
