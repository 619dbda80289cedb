import os

import matplotlib.pyplot as plt
import pytest
from hypothesis import settings

from robust_crt import _core

settings.register_profile("quick", max_examples=150, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")
if examples := os.environ.get("FUZZ_EXAMPLES"):
    settings.register_profile("fuzz", max_examples=int(examples), derandomize=False)
    settings.load_profile("fuzz")

BACKENDS = ["portable", "neon", "avx2", "avx512"]


@pytest.fixture(params=BACKENDS)
def each_backend(request):
    if request.param not in _core.available_backends():
        pytest.skip(f"this CPU has no {request.param}")
    before = _core.backend()
    _core.use_backend(request.param)
    assert _core.backend() == request.param
    yield request.param
    _core.use_backend(before)


@pytest.fixture(autouse=True)
def _figures_stay_off_screen():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def pytest_terminal_summary(terminalreporter):
    present = _core.available_backends()
    absent = [name for name in BACKENDS if name not in present]
    terminalreporter.write_line(f"back ends run: {', '.join(present)}")
    if absent:
        terminalreporter.write_line(f"back ends that this CPU lacks: {', '.join(absent)}")
