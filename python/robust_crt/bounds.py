"""What the published methods guarantee, to compare with ``RobustCRT.levels``."""

from collections.abc import Iterable as _Iterable

from . import _core

__all__ = ["cascade", "pairwise_gcd"]


def pairwise_gcd(moduli: "_Iterable[_core._PolyLike]") -> int:
    """The largest error degree that the paper's Proposition 1 allows, or -1 if it allows none.

    The proposition holds at the full range, where messages have degree below that of the lcm.

    >>> moduli = [GF2Poly("x^6+x^5+x^2+1"), "x^8+x^7+x^6+x^4+x", "x^8+x^7+x^6+x"]
    >>> bounds.pairwise_gcd(moduli), RobustCRT(moduli).max_error_degree
    (0, 1)
    """
    return _core.pairwise_gcd_bound(moduli)


def cascade(moduli: "_Iterable[_core._PolyLike]") -> list[tuple[int, int]]:
    """The best ``(max_error_degree, dynamic_range)`` pairs of a cascade, full range first.

    A cascade splits the moduli into two groups, solves each at its full range by Proposition 1,
    and joins the two lcms by Theorem 1. Every split is tried, so more than 16 moduli are refused.

    >>> bounds.cascade([GF2Poly("(x^2+1)(x^6+x^3+1)"), "(x^2+1)(x^9+x^7+x+1)"])
    [(1, 17), (2, 16), (4, 14), (5, 13)]
    """
    return _core.cascade_bounds(moduli)
