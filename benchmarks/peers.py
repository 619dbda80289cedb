"""Algorithm 1 in galois and python-flint, with everything precomputed."""

from collections.abc import Callable
from typing import Any

from robust_crt import RobustCRT
from robust_crt._core import Polynomial


def algorithm_1(code: RobustCRT, convert: Callable[[Polynomial], Any]) -> Callable[[Any, Any], Any]:
    """The decoder of ``code`` on a peer's polynomials. The second modulus is the reference."""
    first, second = code.moduli
    common = first.gcd(second)
    inverse = convert((second // common).inverse_mod(first // common))
    m, m1, m2, gamma1 = map(convert, [common, first, second, first // common])

    def degree(f: Any) -> int:
        return int(f.degree() if callable(f.degree) else f.degree)

    # The remainders of m2 and m1 are the m * sigma_j. Dividing by m1 first covers case (ii).
    chain, following = [m1], m2 % m1
    while following != 0 and degree(following) > code.max_error_degree:
        chain.append(following)
        following = chain[-2] % following

    def decode(a1: Any, a2: Any) -> Any:
        q21 = rest = a1 - a2
        for divisor in chain:
            rest %= divisor
        return (q21 - rest) // m * inverse % gamma1 * m2 + a2

    return decode
