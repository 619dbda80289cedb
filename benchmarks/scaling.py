"""How the time and memory of a reconstruction grow with the degree. Draws build/scaling.png."""

import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib.figure import Figure

from robust_crt import RobustCRT
from robust_crt._core import Polynomial

from . import peers, systems
from .report import best_of, check, duration, save, table, times, verdict


def _seconds(p: int, degrees: list[int]) -> list[float]:
    tasks = []
    for degree in degrees:
        code = systems.of_degree(p, degree)
        word, expected = systems.noisy_word(code, seed=0)
        check(code.reconstruct(word) == expected, "ours")
        tasks.append(partial(code.reconstruct, word))
    return best_of(*tasks)


def _kibibytes(p: int, degree: int) -> int:
    """The peak of the heap, Rust's included, while a code is built and reconstructs once."""
    import memray

    code = systems.of_degree(p, degree)
    moduli, (word, _) = code.moduli, systems.noisy_word(code, seed=0)
    with TemporaryDirectory() as folder:
        with memray.Tracker(record := Path(folder) / "allocations"):
            RobustCRT(moduli, max_error_degree=code.max_error_degree).reconstruct(word)
        return int(memray.FileReader(record).metadata.peak_memory) // 1024


def _rows(p: int, degree: int) -> list[list[str]]:
    name = f"{systems.field_name(p)}, degree {degree:,}"
    one, ten = _seconds(p, [degree, 10 * degree])
    goal = verdict(ten / one, at_most=45 if p == 2 else 20)
    rows = [[name, "time", duration(one), duration(ten), times(ten / one), goal]]
    if sys.platform != "win32":
        one, ten = _kibibytes(p, degree), _kibibytes(p, 10 * degree)
        goal = verdict(ten / one, at_most=12)
        rows.append([name, "memory", f"{one:,} KiB", f"{ten:,} KiB", times(ten / one), goal])
    return rows


def _peer_seconds(p: int, degree: int) -> float:
    code = systems.of_degree(p, degree)
    word, expected = systems.noisy_word(code, seed=0)
    decode = peers.algorithm_1(code, Polynomial.to_flint)
    task = partial(decode, *map(Polynomial.to_flint, word))
    check(task() == expected.to_flint(), "python-flint")
    return best_of(task)[0]


def _plot() -> None:
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    ax = figure.subplots()
    for p, highest in [(systems.MERSENNE_61, 16), (systems.NTT_PRIME, 17), (2, 20)]:
        degrees = [round(2 ** (half / 2)) for half in range(10, 2 * highest + 1)]
        (line,) = ax.loglog(degrees, _seconds(p, degrees), ".-", label=systems.field_name(p))
        # The peer keeps every remainder, so its memory grows as the square of the degree.
        few = [degree for degree in degrees[::2] if degree <= 8192]
        ax.loglog(few, [_peer_seconds(p, degree) for degree in few], "--", color=line.get_color())
    ax.plot([], [], "k--", label="Algorithm 1 on python-flint")
    ax.set(xlabel="degree of the two moduli", ylabel="seconds for one reconstruct")
    ax.grid(alpha=0.3)
    ax.legend()
    save(figure, "scaling.png")


def run() -> None:
    header = ["workload", "measure", "at that degree", "at ten times it", "growth", "target"]
    table("Scaling", header, [row for size in systems.LARGE for row in _rows(*size)])
    _plot()
