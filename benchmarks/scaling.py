"""How the time and memory of a reconstruction grow with the degree. Draws docs/scaling.png."""

import os
import pickle
import subprocess
import sys
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from . import systems
from .report import best_of, check, duration, table, times, verdict

ROOT = Path(__file__).parent.parent

# The growth of the peak while a fresh process builds a code and reconstructs once. A small code
# first pages the library in, and writing to clear_refs then resets the peak.
MEMORY_SCRIPT = """
import pickle, re, sys
from robust_crt import RobustCRT
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
for moduli, word in pickle.load(sys.stdin.buffer):
    with open("/proc/self/clear_refs", "w") as control:
        control.write("5")
    before = peak()
    RobustCRT(moduli, max_error_degree=moduli[0].degree // 2 - 1).reconstruct(word)
print(peak() - before)
"""


def _seconds(p: int, degrees: list[int]) -> list[float]:
    tasks = []
    for degree in degrees:
        code = systems.of_degree(p, degree)
        word, expected = systems.noisy_word(code, seed=0)
        check(code.reconstruct(word) == expected, "ours")
        tasks.append(partial(code.reconstruct, word))
    return best_of(*tasks)


def _kibibytes(p: int, degree: int) -> int:
    codes = [systems.of_degree(p, size) for size in (degree // 8, degree)]
    jobs = pickle.dumps([(code.moduli, systems.noisy_word(code, seed=0)[0]) for code in codes])
    # With its usual thresholds, glibc would serve a small run from memory that it already holds.
    environment = {**os.environ, "MALLOC_MMAP_THRESHOLD_": "4096"}
    command = [sys.executable, "-c", MEMORY_SCRIPT]
    return int(subprocess.check_output(command, input=jobs, env=environment))


def _rows(p: int, degree: int) -> list[list[str]]:
    name = f"{systems.field_name(p)}, degree {degree:,}"
    one, ten = _seconds(p, [degree, 10 * degree])
    goal = verdict(ten / one, at_most=45 if p == 2 else 20)
    rows = [[name, "time", duration(one), duration(ten), times(ten / one), goal]]
    if sys.platform == "linux":
        one, ten = _kibibytes(p, degree), _kibibytes(p, 10 * degree)
        goal = verdict(ten / one, at_most=12)
        rows.append([name, "memory", f"{one:,} KiB", f"{ten:,} KiB", times(ten / one), goal])
    return rows


def _plot() -> None:
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    ax = figure.subplots()
    for p, highest in [(systems.MERSENNE_61, 16), (systems.NTT_PRIME, 17), (2, 20)]:
        degrees = [round(2 ** (half / 2)) for half in range(10, 2 * highest + 1)]
        ax.loglog(degrees, _seconds(p, degrees), ".-", label=systems.field_name(p))
    ax.set(xlabel="degree of the two moduli", ylabel="seconds for one reconstruct")
    ax.grid(alpha=0.3)
    ax.legend()
    figure.savefig(ROOT / "docs" / "scaling.png", dpi=110)


def run() -> None:
    header = ["workload", "measure", "at that degree", "at ten times it", "growth", "target"]
    table("Scaling", header, [row for size in systems.LARGE for row in _rows(*size)])
    _plot()
