"""Building a code of many moduli: its whole level table, and a decoder."""

from collections.abc import Sequence

from robust_crt import PrimeFieldPoly, RobustCRT
from robust_crt._core import Polynomial

from . import systems
from .report import best_of, check, duration, table, verdict


def _row(name: str, moduli: Sequence[Polynomial], goal: float) -> list[str]:
    word, expected = systems.noisy_word(RobustCRT(moduli), seed=0)

    def construct_and_decode() -> Polynomial:
        code = RobustCRT(moduli)
        list(code.levels)
        return code.reconstruct(word)

    check(construct_and_decode() == expected, name)
    alone, whole = best_of(lambda: list(RobustCRT(moduli).levels), construct_and_decode)
    levels = str(len(RobustCRT(moduli).levels))
    return [name, levels, duration(alone), duration(whole), verdict(whole, at_most=goal)]


def run() -> None:
    linear = [PrimeFieldPoly([-point, 1], 257) for point in range(1, 257)]
    rows = [
        _row("GF(2), 8 moduli of degree 256", systems.moduli(2, 256, count=8), 0.1),
        _row("p = 65521, 8 moduli of degree 256", systems.moduli(65521, 256, count=8), 1),
        _row("p = 257, 256 linear moduli", linear, 1),
    ]
    header = ["workload", "levels", "code and table", "with the first reconstruct", "target, in s"]
    table("Construction with many moduli", header, rows)
