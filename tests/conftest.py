"""The fixtures, settings and hooks of the whole suite."""

import gc
import importlib
import os

import matplotlib.pyplot as plt
import pytest
from benchmarks import backends
from hypothesis import settings

from robust_crt import backend

# Figures stay off the screen.
plt.switch_backend("agg")

# Hypothesis draws the same few examples in every run, unless `make fuzz` asks for fresh ones.
settings.register_profile("quick", max_examples=150, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")
if examples := os.environ.get("FUZZ_EXAMPLES"):
    settings.register_profile("fuzz", max_examples=int(examples), derandomize=False)
    settings.load_profile("fuzz")


@pytest.fixture(params=backends.available())
def each_backend(request):
    """Runs a test once on each back end that this CPU has, and gives its name."""
    before = backend()
    backends.lower_to(request.param)
    assert backend() == request.param
    yield request.param
    backends.lower_to(before)


@pytest.fixture(scope="session")
def interpreted_galois():
    """Spares a test that calls ``to_galois`` the compiling of its field."""
    importlib.import_module("interpreted_galois")


@pytest.fixture(autouse=True)
def _figures_are_closed():
    """Closes the figures of each test, since matplotlib warns once many are open."""
    yield
    plt.close("all")


def pytest_collection_finish():
    """Takes all that is imported out of the garbage collector's walks, since none of it dies."""
    gc.freeze()


def pytest_terminal_summary(terminalreporter):
    """Says which back ends the run has tested, and which it could not."""
    present = backends.available()
    absent = [name for name in backends.NAMES if name not in present]
    terminalreporter.write_line(f"back ends run: {', '.join(present)}")
    if absent:
        terminalreporter.write_line(f"back ends that this CPU lacks: {', '.join(absent)}")
