"""Batches of 64 MiB of residues, against the copy floor and BLAS."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robust_crt import RobustCRT

from . import systems
from .backends import each_backend
from .report import best_of, check, copier, duration, table, times, verdict

BATCH_BYTES = 64 << 20


def workloads() -> list[tuple[str, RobustCRT, float]]:
    """Each with the multiple of the copy floor that is its target."""
    sized = [(2, 128, 2), (251, 32, 3), (65521, 32, 4), (2**31 - 1, 32, 5), (2**61 - 1, 32, 8)]
    sized += [(q, n, goal) for q, goal in [(256, 3), (2**16, 5), (9, 8)] for n in (24, 32, 40)]
    return [
        ("GF(2), the paper's", systems.paper(), 2),
        *(
            (f"{systems.field_name(p)}, degree {n}", systems.of_degree(p, n), goal)
            for p, n, goal in sized
        ),
        ("GF(2), 4 moduli of degree 32", systems.four_moduli(2), 3),
        ("p = 65521, 4 moduli of degree 32", systems.four_moduli(65521), 6),
    ]


def _batch(code: RobustCRT) -> tuple[list[NDArray[Any]], NDArray[Any]]:
    row_bytes = sum(m.degree for m in code.moduli) * np.min_scalar_type(code.q - 1).itemsize
    return systems.noisy_batch(code, BATCH_BYTES // row_bytes)


def _blas_seconds(
    code: RobustCRT, residues: list[NDArray[Any]], expected: NDArray[Any]
) -> float | None:
    """Only the float product is timed: not the conversions, nor the reduction modulo p."""
    degrees = [m.degree for m in code.moduli]
    largest = sum(degrees) * (code.p - 1) ** 2
    if largest >= 2**53 or code.redundancy or code.p != code.q:
        return None
    dtype = np.float32 if largest < 2**24 else np.float64
    units = np.split(np.eye(sum(degrees), dtype=np.uint8), np.cumsum(degrees)[:-1], axis=1)
    matrix, words = code.reconstruct_batch(units).astype(dtype), np.hstack(residues).astype(dtype)
    out = np.empty(expected.shape, dtype)
    (seconds,) = best_of(lambda: np.matmul(words, matrix, out=out))
    check(np.array_equal(out.astype(np.int64) % code.p, expected), "BLAS")
    return seconds


def _against_copy(name: str, code: RobustCRT, goal: float) -> list[str]:
    residues, expected = _batch(code)
    rows, out = len(expected), np.empty_like(expected)
    copy = copier(sum(r.nbytes for r in residues) + out.nbytes)
    cells = []
    for backend in each_backend():
        out.fill(0)
        floor, ours = best_of(copy, partial(code.reconstruct_batch, residues, out=out, threads=1))
        check(np.array_equal(out, expected), backend)
        cells.append(f"{duration(ours / rows)} ({times(ours / floor)})")
    blas = _blas_seconds(code, residues, expected)
    return [
        name,
        duration(blas and blas / rows),
        duration(floor / rows),
        *cells,
        verdict(ours / floor, at_most=goal),
    ]


def _two_threads() -> list[str]:
    code = systems.of_degree(systems.MERSENNE_61, 32)
    residues, expected = _batch(code)
    out = np.zeros_like(expected)
    one, two = best_of(
        *(partial(code.reconstruct_batch, residues, out=out, threads=n) for n in (1, 2))
    )
    check(np.array_equal(out, expected), "two threads")
    return [
        "p = 2^61 - 1, degree 32",
        duration(one / len(out)),
        duration(two / len(out)),
        times(one / two),
        verdict(one / two, at_least=1.7),
    ]


def run() -> None:
    header = ["workload", "BLAS", "copy", *each_backend(), "target, in copies"]
    table(
        "Batches: time per row, and its multiple of the copy floor",
        header,
        [_against_copy(*w) for w in workloads()],
    )
    table("Threads", ["workload", "one", "two", "speed-up", "target"], [_two_threads()])
