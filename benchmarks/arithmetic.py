"""Products, divisions and gcds against python-flint, and over GF(2) against NTL."""

from collections.abc import Callable
from functools import partial
from typing import Any

from robust_crt._core import Polynomial

from . import ntl, systems
from .backends import each_backend
from .report import best_of, check, duration, in_turns, table, times, verdict

# How much slower than a native build Debian's NTL multiplies over GF(2).
DEBIAN_HANDICAP = 7

OPERATIONS: dict[str, Callable[[Any, Any], tuple[Any, ...]]] = {
    "product": lambda a, b: (a * b,),
    "divmod": divmod,
    "gcd": lambda a, b: (a.gcd(b),),
}


def _row(p: int, degree: int, name: str) -> list[str]:
    """The operands have one degree, but a dividend has twice that."""
    a = systems.random_poly(p, degree * (2 if name == "divmod" else 1), seed=1)
    b, operation = systems.random_poly(p, degree, seed=2), OPERATIONS[name]
    expected, ours, cells = operation(a, b), partial(operation, a, b), []
    for backend in each_backend():
        check(ours() == expected, backend)
        cells.append(duration(*best_of(ours)))
    # The best back end is timed again, in turns with the peer.
    best: float | None
    peer: float | None
    if p == 2:
        best, peer = in_turns(lambda: best_of(ours), lambda: [ntl.seconds(name, [a, b], expected)])
    else:
        theirs = partial(operation, a.to_flint(), b.to_flint())
        check(theirs() == tuple(map(Polynomial.to_flint, expected)), "python-flint")
        best, peer = best_of(ours, theirs)
    goal = DEBIAN_HANDICAP if p == 2 and not ntl.is_native() else 1
    cells[-1], against = duration(best), ["", ""]
    if peer and best:
        against = [times(peer / best), verdict(peer / best, at_least=goal)]
    return [systems.field_name(p), f"{degree:,}", name, duration(peer), *cells, *against]


def _factoring(q: int, degree: int) -> list[str]:
    ours = [systems.random_poly(q, degree, seed) for seed in range(3)]
    theirs = [f.to_flint() for f in ours]
    for f, g in zip(ours, theirs, strict=True):
        check(
            {str(h.to_flint()) for h, _ in f.factor()[1]} == {str(h) for h, _ in g.factor()[1]},
            "ours",
        )
    fast, slow = best_of(lambda: [f.factor() for f in ours], lambda: [f.factor() for f in theirs])
    cells = [
        duration(slow / 3),
        duration(fast / 3),
        times(slow / fast),
        verdict(slow / fast, at_least=1),
    ]
    return [systems.field_name(q), f"{degree:,}", *cells]


def run() -> None:
    sizes = [(p, n) for p in (systems.NTT_PRIME, systems.MERSENNE_61) for n in (256, 4096, 16384)]
    rows = [_row(p, n, name) for p, n in [*sizes, (2, 4096), (2, 65536)] for name in OPERATIONS]
    sizes = [(256, n) for n in (128, 256, 512, 2048, 4096, 8192)] + [(9, 256), (2**16, 256)]
    rows += [_row(q, n, name) for q, n in sizes for name in OPERATIONS]
    header = ["field", "degree", "operation", "peer", *each_backend(), "ratio", "target"]
    table("Arithmetic against python-flint, and over GF(2) against NTL", header, rows)
    rows = [_factoring(q, degree) for q in (2, 256, 65521) for degree in (256, 512, 1024)]
    table("Factoring", ["field", "degree", "python-flint", "ours", "ratio", "target"], rows)
