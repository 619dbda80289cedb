"""Workloads for the thresholds of ``src/crt/lattice`` and ``src/crt/decoder``."""

from functools import partial

from robust_crt import RobustCRT

from ..systems import moduli, noisy_word
from . import Cases, Task

PRIME = 65521


def build(modulus_count: int, degree: int) -> Task:
    """Builds a code with errors in half of each residue, for which it must reduce a lattice."""
    system = moduli(PRIME, degree, modulus_count)
    return lambda: RobustCRT(system, max_error_degree=degree // 2 - 1)


def build_and_decode(modulus_count: int, degree: int, word_count: int) -> Task:
    """Builds a code with errors below the common factor, and decodes some words one by one."""
    system = moduli(PRIME, degree, modulus_count)
    max_error_degree = degree // 4 - 1
    word, _ = noisy_word(RobustCRT(system, max_error_degree=max_error_degree), seed=1)

    def task() -> None:
        code = RobustCRT(system, max_error_degree=max_error_degree)
        for _ in range(word_count):
            code.reconstruct(word)

    return task


def decode(p: int, clean_count: int) -> Task:
    """Decodes four residues. Each has ``clean_count`` clean coefficients, and as many noisy."""
    code = RobustCRT(moduli(p, 2 * clean_count, count=4), max_error_degree=clean_count - 1)
    word, _ = noisy_word(code, seed=1)
    return lambda: code.reconstruct(word)


WORKLOADS: dict[str, Cases] = {
    "LAYERED_COLUMNS": {
        f"{count} moduli of degree 16": partial(build, count, 16) for count in (10, 20, 32, 64)
    },
    "HALVING_WORDS": {
        f"3 moduli of degree {degree}": partial(build, 3, degree)
        for degree in (400, 800, 1600, 3200)
    },
    "HALVING_LEAF_STEPS": {
        "3 moduli of degree 1600": partial(build, 3, 1600),
        "4 moduli of degree 1600": partial(build, 4, 1600),
    },
    "LATTICE_FREE_WORK": {
        f"{count} moduli of degree {degree}, {words} words": partial(
            build_and_decode, count, degree, words
        )
        for count, degree in [(32, 48), (32, 64), (8, 320), (8, 512)]
        for words in (1, 300)
    },
    "ROUNDING_CLEAN_BINARY": {
        f"{clean} clean coefficients": partial(decode, 2, clean) for clean in (8, 16, 32, 64)
    },
    "ROUNDING_CLEAN_DENSE": {
        f"{clean} clean coefficients": partial(decode, PRIME, clean) for clean in (6, 12, 24, 48)
    },
}
