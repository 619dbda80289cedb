"""The codes and received words that the sections time."""

from typing import Any

import flint
import numpy as np
from numpy.typing import NDArray

from robust_crt import ExtensionFieldPoly, GF2Poly, PrimeFieldPoly, RobustCRT
from robust_crt._core import Polynomial

NTT_PRIME = 998244353
MERSENNE_61 = 2**61 - 1
# The fields and degrees at which single calls are timed.
LARGE = [(2, 65536), (NTT_PRIME, 4096)]


def is_prime(q: int) -> bool:
    return bool(flint.fmpz(q).is_prime())


def field_name(p: int) -> str:
    if not is_prime(p):
        return "GF(2^16)" if p == 2**16 else f"GF({p})"
    return {2: "GF(2)", 2**31 - 1: "p = 2^31 - 1", MERSENNE_61: "p = 2^61 - 1"}.get(p, f"p = {p}")


def random_poly(p: int, degree: int, seed: int) -> Polynomial:
    if p == 2:
        return GF2Poly.random(degree, seed)
    return (PrimeFieldPoly if is_prime(p) else ExtensionFieldPoly).random(degree, p, seed)


def paper() -> RobustCRT:
    return RobustCRT([GF2Poly("(x^2+1)(x^6+x^3+1)"), GF2Poly("(x^2+1)(x^9+x^7+x+1)")], level=2)


def moduli(p: int, degree: int, count: int = 2) -> list[Polynomial]:
    """Random moduli with a common factor of a quarter of their degree."""
    common = random_poly(p, degree // 4, seed=0)
    return [common * random_poly(p, degree - degree // 4, seed) for seed in range(1, count + 1)]


def of_degree(p: int, degree: int) -> RobustCRT:
    """Two moduli, with errors in half of each residue."""
    return RobustCRT(moduli(p, degree), max_error_degree=degree // 2 - 1)


def four_moduli(p: int) -> RobustCRT:
    """Four moduli of degree 32, with errors in half of each residue and 16 checks."""
    return RobustCRT(moduli(p, 32, count=4), max_error_degree=15, dynamic_range=64)


def noisy_word(code: RobustCRT, seed: int) -> tuple[list[Polynomial], Polynomial]:
    """Residues with the largest errors, and their reconstruction. The last is the reference."""
    message = random_poly(code.q, code.dynamic_range - 1, seed)
    errors = [
        random_poly(code.q, code.max_error_degree, seed + 1000 * j)
        for j in range(1, len(code.moduli) + 1)
    ]
    return [message % m + e for m, e in zip(code.moduli, errors, strict=True)], message + errors[-1]


def add(code: RobustCRT, a: NDArray[Any], b: NDArray[np.uint64]) -> NDArray[Any]:
    """The sums of elements of the code's field, digit by digit."""
    if code.p == 2:
        return np.asarray(a ^ b)
    p, places = np.uint64(code.p), [np.uint64(code.p**i) for i in range(16) if code.p**i < code.q]
    return np.asarray(sum((a // place + b // place) % p * place for place in places))


def noisy_batch(code: RobustCRT, rows: int) -> tuple[list[NDArray[Any]], NDArray[Any]]:
    """The same for many rows, in the narrowest dtype."""
    rng, dtype, noisy = (
        np.random.default_rng(0),
        np.min_scalar_type(code.q - 1),
        code.max_error_degree + 1,
    )
    messages = rng.integers(0, code.q, (rows, code.dynamic_range), dtype)
    residues = list(code.encode_batch(messages))
    for residue in residues:
        errors = rng.integers(0, code.q, (rows, noisy), np.uint64)
        residue[:, :noisy] = add(code, residue[:, :noisy], errors)
    messages[:, :noisy] = add(code, messages[:, :noisy], errors)
    return residues, messages
