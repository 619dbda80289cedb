"""Building a code of many moduli: its whole level table, and a decoder."""

from collections.abc import Sequence

from robust_crt import PrimeFieldPoly, RobustCRT, design_moduli
from robust_crt._core import Polynomial

from . import systems
from .report import best_of, check, duration, table, times, verdict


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


def _first_call(moduli: Sequence[Polynomial], **bounds: int) -> float:
    """The seconds to build a code and reconstruct once."""
    word, expected = systems.noisy_word(RobustCRT(moduli, **bounds), seed=0)
    return best_of(
        lambda: check(RobustCRT(moduli, **bounds).reconstruct(word) == expected, "ours")
    )[0]


def building() -> None:
    three, many = systems.moduli(65521, 30_000, count=3), systems.moduli(65521, 16, count=320)
    usual, tenth = _first_call(three, max_error_degree=14_999), systems.moduli(65521, 3000, count=3)
    growth = usual / _first_call(tenth, max_error_degree=1499)
    designed = design_moduli(65521, 1604, 3, count=400, seed=1)
    rows = [
        [
            "3 moduli of degree 30,000",
            "errors in half",
            duration(usual),
            f"{times(growth)} a tenth of the degree ({verdict(growth, at_most=25)})",
        ],
        ["3 moduli of degree 30,000", "level 1", duration(_first_call(three)), ""],
        [
            "320 moduli of degree 16",
            "errors in half",
            duration(_first_call(many, max_error_degree=7)),
            "",
        ],
        ["320 moduli of degree 16", "level 1", duration(_first_call(many)), ""],
        [
            "400 designed moduli",
            "3 and 800",
            duration(_first_call(designed, max_error_degree=3, dynamic_range=800)),
            "",
        ],
    ]
    table(
        "Building a code over GF(65521), with its first reconstruct",
        ["moduli", "bounds", "time", "growth"],
        rows,
    )


def run() -> None:
    linear = [PrimeFieldPoly([-point, 1], 257) for point in range(1, 257)]
    rows = [
        _row("GF(2), 8 moduli of degree 256", systems.moduli(2, 256, count=8), 0.1),
        _row("p = 65521, 8 moduli of degree 256", systems.moduli(65521, 256, count=8), 1),
        _row("p = 257, 256 linear moduli", linear, 1),
    ]
    header = ["workload", "levels", "code and table", "with the first reconstruct", "target, in s"]
    table("Construction with many moduli", header, rows)
    building()
