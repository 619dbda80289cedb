"""Products, divisions and gcds against python-flint, and over GF(2) against NTL."""

from collections.abc import Callable
from functools import partial
from typing import Any

from . import ntl, peers, systems
from .report import best_of, check, duration, each_backend, in_turns, table, times, verdict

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
        theirs = partial(operation, peers.to_flint(a), peers.to_flint(b))
        check(theirs() == tuple(map(peers.to_flint, expected)), "python-flint")
        best, peer = best_of(ours, theirs)
    goal = DEBIAN_HANDICAP if p == 2 and not ntl.is_native() else 1
    cells[-1], against = duration(best), ["", ""]
    if peer and best:
        against = [times(peer / best), verdict(peer / best, at_least=goal)]
    return [systems.field_name(p), f"{degree:,}", name, duration(peer), *cells, *against]


def run() -> None:
    sizes = [(p, n) for p in (systems.NTT_PRIME, systems.MERSENNE_61) for n in (256, 4096, 16384)]
    rows = [_row(p, n, name) for p, n in [*sizes, (2, 4096), (2, 65536)] for name in OPERATIONS]
    header = ["field", "degree", "operation", "peer", *each_backend(), "ratio", "target"]
    table("Arithmetic against python-flint, and over GF(2) against NTL", header, rows)
