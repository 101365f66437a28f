# `make book` builds the site and `make test` checks the code. Each makes .venv if it must.

# Every pinned package has a wheel for these. The first one found is used, unless PYTHON names one.
PYTHONS := python3 python3.15 python3.14 python3.13 python3.12 python3.11
SUITS := import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 15))
PYTHON ?= $(shell for p in $(PYTHONS); do $$p -c '$(SUITS)' 2>/dev/null && break; p=python3; done; echo $$p)
AFRESH := rm -rf .venv && make $(or $(MAKECMDGOALS),book)
WHICH := Take a 64-bit Python from 3.11 to 3.15, and not a free-threaded one. \
	Then run: $(AFRESH) PYTHON=python3.13 (or whichever you took).

BIN := .venv/bin
# Compiling a package would take many minutes, and mostly fail. `WHEELS=` allows it.
WHEELS := --only-binary :all:
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check $(WHEELS)
INSTALL := $(PIP) -c constraints.txt
EXPLAIN := { echo "If pip could not reach the network, connect and try again." \
	"If it found no matching version, this Python has no wheels. $(WHICH)" >&2; exit 1; }

NODE := PATH="$(CURDIR)/.venv/node_modules/.bin:$(CURDIR)/$(BIN):$$PATH"

# SHUFFLE=123 runs the tests in an order drawn from that seed. A notebook's cells keep theirs.
PYTEST := $(BIN)/python -m pytest -q -n $(or $(WORKERS),auto) --maxprocesses 8
shuffled = $(if $(SHUFFLE),--random-order-bucket=$(1) --random-order-seed=$(SHUFFLE))
NOTEBOOKS := $(wildcard book/*.ipynb book/homework/*.ipynb instructor/*.ipynb)

.PHONY: book pdf lab test test-all lint test-code test-notebooks test-slow test-site test-install
.PHONY: refresh coverage pins bench thresholds clean sound-venv site-to-test
.NOTPARALLEL:

# --all reads every page again, or a second build would forget the first one's warnings.
BUILD := $(BIN)/jupyter-book build --all --warningiserror --keep-going .

book: .venv/.book
	$(BUILD)
	@echo "The site is in _build/html. Open _build/html/index.html in a browser."

# The site comes second, since it links only to a PDF that is there and up to date.
pdf: .venv/.book
	$(BUILD) --builder pdflatex
	$(BUILD)
	@echo "The PDF is _build/html/bootlab.pdf, and the site beside it links to it."

# Without TeX this says what to install, and the tests of the PDF are skipped.
site-to-test: .venv/.book
	if $(BIN)/python -m bootlab._book.paper; then $(BUILD) --builder pdflatex; fi
	$(BUILD)

lab: .venv/.book
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/jupyter-lab --allow-root book

test: lint test-code test-notebooks

test-all: test test-slow

lint: .venv/.dev .venv/.node
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/oxlint --deny-warnings book bootlab tests
	$(NODE) prettier --print-width 100 --check "bootlab/**/*.{js,css}"
	$(NODE) tsc
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy

test-code: .venv/.dev
	$(PYTEST) --dist worksteal $(call shuffled,global)

test-notebooks: .venv/.dev
	$(PYTEST) --dist loadfile --nbval --nbval-current-env $(NOTEBOOKS)

# The site and the installation are tested side by side, since pip keeps only one core busy.
test-slow: .venv/.dev .venv/.pyodide site-to-test
	$(PYTEST) --dist loadgroup $(call shuffled,module) -m "site or install"

test-site: .venv/.dev .venv/.pyodide site-to-test
	$(PYTEST) $(call shuffled,module) -m site

test-install: .venv/.dev
	$(PYTEST) --dist loadgroup $(call shuffled,module) -m install

refresh: .venv/.dev
	$(BIN)/python -m tools refresh

# One thread, since the matrices are small. STUDIES='"A mean" Counts' runs only those.
coverage: .venv/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.coverage $(STUDIES)
	$(BIN)/python -m tools refresh coverage

# This needs only uv, since it is also the way out when the pins no longer install.
pins: | sound-venv
	$(PIP) uv
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11.0 \
		--only-binary :all: --fork-strategy fewest --no-annotate --quiet $(if $(UPGRADE),--upgrade) \
		--custom-compile-command "make pins" --output-file constraints.txt

bench: .venv/.dev
	$(INSTALL) -r benchmarks/requirements.txt
	$(BIN)/python -m benchmarks

thresholds: .venv/.dev
	$(BIN)/python -m benchmarks.thresholds

clean:
	rm -rf _build

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "bootlab needs Python 3.11 or later. $(WHICH)" >&2; exit 1; }
	$(PYTHON) -m venv .venv || { rm -f $@; exit 1; }

# An upgrade of the system's Python can break .venv at any time, so this runs before every target.
VERSION := -c 'import sys; print(sys.version)'
sound-venv: .venv/pyvenv.cfg
	@$(BIN)/python -c 'import pip' 2>/dev/null || \
		{ echo "The Python in .venv is gone, or has no pip. Run: $(AFRESH)" >&2; exit 1; }
ifeq ($(origin PYTHON),command line)
	@[ "$$($(PYTHON) $(VERSION))" = "$$($(BIN)/python $(VERSION))" ] || \
		echo ".venv keeps the Python that made it. To change, run: $(AFRESH) PYTHON=$(PYTHON)" >&2
endif

.venv/.book: pyproject.toml constraints.txt | sound-venv
	@echo "Installing into .venv. The first time, this takes a few minutes."
	@$(INSTALL) --editable ".[book]" || $(EXPLAIN)
	@touch $@

.venv/.dev: pyproject.toml constraints.txt | sound-venv
	@echo "Installing into .venv. The first time, this takes a few minutes."
	@$(INSTALL) --editable ".[dev]" || $(EXPLAIN)
	@touch $@ .venv/.book

# The formatter and type checker for the browser scripts. Node itself comes with .venv/.dev.
.venv/.node: Makefile | .venv/.dev
	$(NODE) npm install --silent --no-save --prefix .venv prettier@3.10.3 typescript@7.1.2
	@touch $@

# The Python that the tests of "Run in your browser" serve in place of the official one.
.venv/.pyodide: tools/pyodide.py bootlab/_book/browser/runtime.py | .venv/.dev
	$(BIN)/python -m tools.pyodide
	@touch $@
