"""Living in a process: memory, threads, forks and the environment."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from benchmarks import backends
from support import PEAK, random_moduli, run_python

from robust_crt import RobustCRT

PAPER_CODE = 'code = RobustCRT([GF2Poly("(x^2+1)(x^6+x^3+1)"), "(x^2+1)(x^9+x^7+x+1)"], level=2)'
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's memory figures")


@linux_only
@pytest.mark.parametrize("dtype", ["uint8", "int64", ">u2"])
@pytest.mark.parametrize("order", "CF")
def test_a_batch_takes_the_memory_of_its_output_and_little_more(dtype, order):
    extra = run_python(f"""
        {PEAK}
        {PAPER_CODE}
        rows = 16_000_000 // np.dtype("{dtype}").itemsize
        residues = [np.ones((rows, n), "{dtype}", "{order}") for n in (8, 11)]
        before = peak()
        result = code.reconstruct_batch(residues)
        print(peak() - before - result.nbytes)
    """)
    assert abs(int(extra)) < 16 << 20


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_forked_after_a_threaded_batch_runs_its_own():
    status = run_python(f"""
        import os
        {PAPER_CODE}
        messages = np.random.default_rng(0).integers(0, 2, (1_000_000, 16), np.uint8)
        def works():
            residues = code.encode_batch(messages, threads=2)
            return np.array_equal(code.reconstruct_batch(residues, threads=2), messages)
        assert works()
        if os.fork() == 0:
            os._exit(0 if works() else 1)
        print(os.wait()[1])
    """)
    assert status == "0"


def test_python_threads_share_one_fresh_code():
    code = RobustCRT(
        random_moduli(np.random.default_rng(0), 251, [30] * 4), max_error_degree=3, dynamic_range=50
    )
    messages = np.random.default_rng(1).integers(0, 251, (3000, 50))

    def round_trip(job):
        residues = list(code.encode_batch(messages))
        residues[job % 4] = None
        return np.array_equal(code.reconstruct_batch(residues), messages)

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(round_trip, range(32)))


@pytest.mark.parametrize("name", backends.NAMES)
def test_the_variable_lowers_the_back_end_and_never_raises_it(name):
    allowed = backends.NAMES[: backends.NAMES.index(name) + 1]
    expected = [present for present in backends.available() if present in allowed][-1]
    assert run_python("print(backend())", ROBUST_CRT_BACKEND=name) == expected


def test_an_unknown_back_end_is_refused():
    with pytest.raises(AssertionError, match="ValueError: ROBUST_CRT_BACKEND"):
        run_python("", ROBUST_CRT_BACKEND="sse9")
