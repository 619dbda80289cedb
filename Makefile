# Needs Rust and Python 3.10 or later. Each target sets up what else it needs, under .venv.

PYTHON ?= python3
BIN := .venv/bin
SOURCES := Cargo.toml Cargo.lock pyproject.toml $(shell find src -name '*.rs')
export PYO3_PYTHON := $(abspath $(BIN)/python)

.PHONY: demo test lint fuzz bench notebooks wheel

demo: .venv/built
	$(BIN)/python examples/demo.py

test: .venv/built .venv/group-test
	cargo test --locked
	$(BIN)/python -m pytest

lint: .venv/built .venv/group-lint
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	cargo clippy --locked --all-targets --features python -- -D warnings
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest robust_crt._core

# Each test gets this many fresh examples.
EXAMPLES ?= 50000
fuzz: .venv/built .venv/group-test
	FUZZ_EXAMPLES=$(EXAMPLES) $(BIN)/python -m pytest tests/test_fuzz.py

# For some sections only: make bench SECTIONS="batches calls"
bench: .venv/built .venv/group-bench
	$(BIN)/python -m benchmarks $(SECTIONS)

notebooks: .venv/built .venv/group-notebooks
	$(BIN)/python notebooks/refresh.py

# Zig links against glibc 2.17 whatever this machine has. The wheel is built from the source
# archive, which shows that the archive is whole.
wheel: .venv/group-wheel
	rm -rf dist
	PATH="$(abspath $(BIN)):$$PATH" maturin build --release --sdist --zig \
		--compatibility manylinux2014 --out dist

.venv/ready:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet "pip>=25.1"
	touch $@

.venv/group-%: pyproject.toml .venv/ready
	$(BIN)/python -m pip install --quiet --group $*
	touch $@

.venv/built: $(SOURCES) .venv/ready
	@echo "Compiling the core; the first time takes a minute or two."
	$(BIN)/python -m pip install --quiet --editable .
	touch $@
