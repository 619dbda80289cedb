"""``simulate`` against the same experiment as a python-flint loop, and its memory."""

import subprocess
import sys
from contextlib import suppress
from functools import partial

import flint
import numpy as np

from robust_crt import InconsistentResiduesError, PrimeFieldPoly, RobustCRT, design_moduli, simulate
from robust_crt._core import Polynomial

from . import peers, systems
from .report import best_of, check, duration, table, times, verdict

OUR_TRIALS, FLINT_TRIALS = 1_000_000, 2000


def _row(name: str, code: RobustCRT, goal: float) -> list[str]:
    p, noisy = code.p, code.max_error_degree + 1
    m1, m2 = map(Polynomial.to_flint, code.moduli)
    decode, rng = peers.algorithm_1(code, Polynomial.to_flint), np.random.default_rng(0)

    def flint_loop() -> None:
        # Drawing everything at once is the fastest way that Python has.
        draws = [
            rng.integers(0, p, (FLINT_TRIALS, n)).tolist()
            for n in (code.dynamic_range, noisy, noisy)
        ]
        recovered = 0
        for message, first, second in zip(*draws, strict=True):
            a, e1, e2 = (
                flint.nmod_poly(message, p),
                flint.nmod_poly(first, p),
                flint.nmod_poly(second, p),
            )
            recovered += decode(a % m1 + e1, a % m2 + e2) == a + e2
        check(recovered == FLINT_TRIALS, "python-flint")

    def ours() -> None:
        check(simulate(code, OUR_TRIALS, threads=1, progress=False).recovered == OUR_TRIALS, "ours")

    slow, fast = best_of(flint_loop, ours)
    slow, fast = slow / FLINT_TRIALS, fast / OUR_TRIALS
    return [
        name,
        duration(slow),
        duration(fast),
        times(slow / fast),
        verdict(slow / fast, at_least=goal),
    ]


def _channel(degree: int, rate: float) -> list[str]:
    """Five moduli over GF(251) at distance 3."""
    reach, rng = 4 + 3 * (degree - 4), np.random.default_rng(0)
    moduli = design_moduli(251, reach, 3, 5, seed=1, distance=3)
    code = RobustCRT(moduli, max_error_degree=3, dynamic_range=reach)

    def python_loop() -> None:
        shape, right = (FLINT_TRIALS, 5, degree), 0
        errors = rng.integers(1, 251, shape) * (rng.random(shape) < rate)
        errors[..., :4] += rng.integers(0, 251, (FLINT_TRIALS, 5, 4))
        for row, noise in zip(rng.integers(0, 251, (FLINT_TRIALS, reach)), errors, strict=True):
            message = PrimeFieldPoly(row, 251)
            word = [
                r + PrimeFieldPoly(e, 251) for r, e in zip(code.encode(message), noise, strict=True)
            ]
            with suppress(InconsistentResiduesError):
                right += (code.correct(word)[0] - message).degree <= 3
        check(right > 0.9 * FLINT_TRIALS, "the loop")

    run = partial(simulate, code, OUR_TRIALS, threads=1, progress=False)
    on_channel = partial(run, symbol_error_rate=rate, decoder="correct")
    result = on_channel()
    check(abs((result.within_bound or 0) / OUR_TRIALS - (result.guaranteed or 0)) < 1e-3, "ours")
    slow, quiet, ours = best_of(python_loop, run, on_channel)
    slow, quiet, ours = slow / FLINT_TRIALS, quiet / OUR_TRIALS, ours / OUR_TRIALS
    goals = [
        f"{times(ours / quiet)} ({verdict(ours / quiet, at_most=3)})",
        f"{times(slow / ours)} ({verdict(slow / ours, at_least=100)})",
    ]
    return [str(degree), f"{rate:g}", *map(duration, (slow, quiet, ours)), *goals]


def _peak_memory(trials: int) -> str:
    script = (
        "import re; from robust_crt import *; "
        f"simulate({systems.paper()!r}, {trials}, progress=False); "
        r"print(re.search(r'VmHWM:\s*(\d+)', open('/proc/self/status').read())[1])"
    )
    return f"{int(subprocess.check_output([sys.executable, '-c', script])) / 1024:.1f} MiB"


def run() -> None:
    rows = [
        _row("GF(2), the paper's", systems.paper(), 1000),
        _row("p = 65521, degree 32", systems.of_degree(65521, 32), 100),
    ]
    table(
        "Monte Carlo: time per trial", ["workload", "python-flint", "ours", "ratio", "target"], rows
    )
    header = [
        "degree",
        "symbol error rate",
        "Python loop",
        "small errors only",
        "ours",
        "against those",
        "against the loop",
    ]
    rows = [_channel(*case) for case in [(9, 1e-3), (12, 1e-3), (16, 1e-3), (12, 3e-3)]]
    table("Monte Carlo with correct, five moduli over GF(251): time per trial", header, rows)
    if sys.platform == "linux":
        peaks = [_peak_memory(10**6), _peak_memory(10**9)]
        table("Monte Carlo: peak memory of the process", ["10^6 trials", "10^9 trials"], [peaks])
