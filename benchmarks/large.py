"""Two moduli of large degree: one reconstruction, and the construction of the code."""

from robust_crt import RobustCRT

from . import calls, ntl, systems
from .report import best_of, check, duration, in_turns, table, times, verdict

PEERS = ["python-flint", "NTL"]


def _row(p: int, degree: int, seconds: dict[str, float | None], goal: float) -> list[str]:
    ratio = min(filter(None, map(seconds.get, PEERS))) / (seconds["ours"] or 1)
    return [
        f"{systems.field_name(p)}, degree {degree:,}",
        *(duration(seconds.get(name)) for name in [*PEERS, "ours"]),
        times(ratio),
        verdict(ratio, at_least=goal),
    ]


def _reconstruction(p: int, degree: int, goal: float) -> list[str]:
    # python-flint takes a word for each bit, so over GF(2) it runs only in NTL's absence.
    libraries = [] if p == 2 and ntl.is_present() else ["python-flint"]
    return _row(p, degree, calls.compare(systems.of_degree(p, degree), 2, libraries), goal)


def _construction(p: int, degree: int) -> list[str]:
    moduli = systems.moduli(p, degree)
    common = moduli[0].gcd(moduli[1])
    word, expected = systems.noisy_word(systems.of_degree(p, degree), seed=0)

    def construct() -> RobustCRT:
        return RobustCRT(moduli, max_error_degree=degree // 2 - 1)

    def walk() -> object:
        a, b = theirs
        while b != 0:
            a, b = b, a % b
        return a / a.leading_coefficient()

    check(construct().levels[0].max_error_degree == common.degree - 1, "ours")
    check(construct().reconstruct(word) == expected, "ours")
    tasks = {"ours": construct, "whole": lambda: construct().reconstruct(word)}
    if p != 2 or not ntl.is_present():
        theirs = [m.to_flint() for m in moduli]
        check(walk() == common.to_flint(), "python-flint")
        tasks["python-flint"] = walk
    figures = in_turns(
        lambda: best_of(*tasks.values()), lambda: [ntl.seconds("euclid", moduli, [common])]
    )
    seconds = dict(zip([*tasks, "NTL"], figures, strict=True))
    return [*_row(p, degree, seconds, 5), duration(seconds["whole"])]


def run() -> None:
    header = ["workload", *PEERS, "ours", "against the faster", "target"]
    sizes = [(*size, 50) for size in systems.LARGE] + [(systems.MERSENNE_61, 4096, 15)]
    table("One reconstruct at a large degree", header, [_reconstruction(*s) for s in sizes])
    table(
        "Construction with the level table, against a walk through Euclid's algorithm",
        [*header, "ours with the first reconstruct"],
        [_construction(*size) for size in systems.LARGE],
    )
