"""The named tuples that a code's methods return."""

from typing import NamedTuple

from ._core import Polynomial
from ._records import public


@public
class Trace(NamedTuple):
    """The intermediate values of the paper's Algorithm 1, as ``RobustCRT.trace`` gives them.

    ``case`` is 1, 2 or 3 for the paper's (i), (ii) and (iii). ``remainders`` is f_1 to f_i in
    case 1, g_0 to g_i in case 2, and empty in case 3.

    >>> trace = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]).trace(["x", "x + 1"])
    >>> trace.case, trace.q21, trace.k2
    (3, GF2Poly("1"), GF2Poly("0"))
    """

    case: int
    q21: Polynomial
    remainders: tuple[Polynomial, ...]
    k2: Polynomial
    reconstruction: Polynomial
