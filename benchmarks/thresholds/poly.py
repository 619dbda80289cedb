"""Workloads for the thresholds of ``src/poly``."""

from collections.abc import Callable
from functools import partial

import numpy as np

from robust_crt import PrimeFieldPoly, RobustCRT

from ..systems import (
    MERSENNE_61,
    NTT_PRIME,
    field_name,
    moduli,
    noisy_batch,
    noisy_word,
    poly,
    random_poly,
)
from . import Cases, Task


def product(q: int, size: int) -> Task:
    """Multiplies two polynomials of ``size`` coefficients."""
    a = random_poly(q, size - 1, seed=1)
    b = random_poly(q, size - 1, seed=2)
    return lambda: a * b


def short_by_long_product(q: int, size: int) -> Task:
    """Multiplies a polynomial of ``size`` coefficients by one of 64."""
    short = random_poly(q, size - 1, seed=1)
    long = random_poly(q, 63, seed=2)
    return lambda: short * long


def division(q: int, size: int) -> Task:
    """Divides where the divisor and the quotient both have ``size`` coefficients."""
    dividend = random_poly(q, 2 * size - 2, seed=1)
    divisor = random_poly(q, size - 1, seed=2)
    return lambda: divmod(dividend, divisor)


def long_quotient(q: int, size: int) -> Task:
    """Divides a polynomial of 8192 coefficients by one of ``size``."""
    dividend = random_poly(q, 8191, seed=1)
    divisor = random_poly(q, size - 1, seed=2)
    return lambda: divmod(dividend, divisor)


def gcd(q: int, size: int) -> Task:
    """Takes a gcd of two polynomials of ``size`` coefficients. Half-gcd first drops a quarter."""
    a = random_poly(q, size - 1, seed=1)
    b = random_poly(q, size - 1, seed=2)
    return lambda: a.gcd(b)


def factoring(q: int, size: int) -> Task:
    """Factors a polynomial of ``size`` coefficients."""
    return random_poly(q, size - 1, seed=1).factor


def irreducible_search(p: int, size: int) -> Task:
    """Tests random polynomials of ``size`` coefficients until one is irreducible."""
    return lambda: PrimeFieldPoly.irreducible(size - 1, p, seed=1)


def checked_reconstruction(q: int, size: int) -> Task:
    """Decodes three residues of ``size`` coefficients. The checks are windows of products."""
    checks = 16
    code = RobustCRT(
        moduli(q, size, count=3), max_error_degree=size // 2 - 1, dynamic_range=2 * size - checks
    )
    residues, _ = noisy_word(code, seed=1)
    return lambda: code.reconstruct(residues)


def _pair_with_terms(q: int, exponents: list[int]) -> RobustCRT:
    """A code on two moduli that have just these ascending exponents, and differ in one term."""
    # Coefficients of 1 and -1 take a shortcut, which would flatter the sparse methods.
    coefficients = np.zeros(exponents[-1] + 1, dtype=np.int64)
    coefficients[exponents] = np.random.default_rng(1).integers(2, q - 1, len(exponents))
    coefficients[-1] = 1
    pair = []
    for lowest_coefficient in (2, 3):
        coefficients[exponents[0]] = lowest_coefficient
        pair.append(poly(coefficients, q))
    return RobustCRT(pair, max_error_degree=-1)


def _sparse_remainders(q: int, exponents: list[int]) -> Task:
    code = _pair_with_terms(q, exponents)
    return partial(code.encode, random_poly(q, code.dynamic_range - 1, seed=1))


def remainder_by_terms(q: int, size: int) -> Task:
    """Reduces by moduli of degree 1024 that have ``size`` terms, of which only one is high."""
    return _sparse_remainders(q, [*range(size - 1), 1024])


def remainder_by_gap(q: int, size: int) -> Task:
    """Reduces by moduli of degree 1024 whose twelve highest terms are ``size`` places apart."""
    return _sparse_remainders(q, [0, *range(1024 - 11 * size, 1025, size)])


def remainder_by_head(q: int, size: int) -> Task:
    """Reduces by moduli of degree 1024 with four terms, of which three span ``size`` places."""
    return _sparse_remainders(q, [0, 1025 - size, 1023, 1024])


def _binomial_products(q: int, shift: int, stride: int) -> Task:
    code = _pair_with_terms(q, [shift, shift + stride])
    residues, _ = noisy_batch(code, row_count=256)
    return partial(code.multiply_batch, residues, residues, threads=1)


def products_by_shift(q: int, size: int) -> Task:
    """Multiplies a batch of residues modulo x^size (x^256 - c)."""
    return _binomial_products(q, size, 256)


def products_by_stride(q: int, size: int) -> Task:
    """Multiplies a batch of residues modulo x^size - c."""
    return _binomial_products(q, 0, size)


def cases(prepare: Callable[[int, int], Task], q: int, sizes: list[int]) -> Cases:
    """One case over GF(q) for each size."""
    return {f"{field_name(q)}, size {size}": partial(prepare, q, size) for size in sizes}


WORKLOADS: dict[str, Cases] = {
    "BINARY_VECTOR_WORDS": cases(product, 2, [64 * 5, 64 * 10, 64 * 20, 64 * 40]),
    "BINARY_KARATSUBA_WORDS": cases(product, 2, [64 * 24, 64 * 48, 64 * 96]),
    "NARROW_TRANSFORM": cases(product, NTT_PRIME, [28, 56]) | cases(product, 2**31 - 1, [90, 180]),
    "WIDE_TRANSFORM": cases(product, MERSENNE_61, [24, 48, 96, 192]),
    "EVEN_KRONECKER": cases(product, 16, [5, 12, 24]),
    "ODD_KRONECKER_PER_DIGIT": cases(product, 9, [16, 32]) | cases(product, 3**5, [40, 90]),
    "WINDOW_BLOCK_WORDS": cases(checked_reconstruction, 2, [256, 1024, 4096]),
    "NARROW_NEWTON": cases(division, NTT_PRIME, [32, 64, 128, 256]),
    "WIDE_NEWTON": cases(division, MERSENNE_61, [192, 384, 768, 1536]),
    "EXTENSION_NEWTON_RATIO": cases(division, 256, [32, 72]) | cases(division, 9, [96, 216]),
    "BINARY_HALF_GCD": cases(gcd, 2, [1536, 3072, 6144, 12288]),
    "NARROW_HALF_GCD": cases(gcd, NTT_PRIME, [192, 384, 768, 1536]),
    # A gcd over a wide prime turns to half-gcd only above WIDE_INVERSE_FREE.
    "WIDE_HALF_GCD": cases(gcd, MERSENNE_61, [1072, 1120, 2048]),
    "EXTENSION_HALF_GCD": cases(gcd, 256, [144, 288]) | cases(gcd, 9, [144, 288]),
    "NARROW_INVERSE_FREE": cases(gcd, NTT_PRIME, [48, 96, 192, 384]),
    "WIDE_INVERSE_FREE": cases(gcd, MERSENNE_61, [384, 768, 1536, 3072]),
    "MAX_UNPADDED_TAPS": cases(short_by_long_product, NTT_PRIME, [3, 4, 6, 12]),
    # The products pass 1024 coefficients by 1/20, 1/10, 1/6 and 1/3 of the next length, 2048.
    "LENGTH_PER_WRAPPED_TERM": cases(product, NTT_PRIME, [564, 615, 683, 854]),
    "QUOTIENT_BLOCK": cases(long_quotient, 2, [32, 512])
    | cases(long_quotient, NTT_PRIME, [128, 512]),
    "MAX_SPARSE_TERMS": cases(remainder_by_terms, NTT_PRIME, [6, 12, 24, 48])
    | cases(remainder_by_terms, 256, [6, 12, 24, 48]),
    "GAP_PER_PASS": cases(remainder_by_gap, NTT_PRIME, [16, 32, 64, 90])
    | cases(remainder_by_gap, 256, [16, 32, 64, 90]),
    "MAX_HEAD_SIZE": cases(remainder_by_head, NTT_PRIME, [3, 6, 12])
    | cases(remainder_by_head, 256, [3, 6, 12]),
    "MAX_BINOMIAL_SHIFT": cases(products_by_shift, NTT_PRIME, [12, 24, 48, 96]),
    "LEAST_BINOMIAL_STRIDE": cases(products_by_stride, NTT_PRIME, [32, 48, 64, 128, 192]),
    "SUMS_PER_MODULAR_PRODUCT": cases(factoring, 7, [64, 256]) | cases(factoring, 251, [128, 512]),
    "IRREDUCIBLE_TABLE_DEGREE": cases(irreducible_search, NTT_PRIME, [24, 48, 96]),
    "IRREDUCIBLE_TABLE_DISCOUNT": cases(irreducible_search, NTT_PRIME, [48, 96]),
}
