"""Correction and products in the channels, against clean batches, libfec and the copy floor."""

import ctypes
import ctypes.util
from collections.abc import Callable
from functools import partial
from typing import Any

import galois
import numpy as np
from numpy.typing import NDArray

from robust_crt import ExtensionFieldPoly, PrimeFieldPoly, RobustCRT, design_moduli

from . import systems
from .report import best_of, check, copier, duration, table, times, verdict

ROWS = 500_000


def _six(degree: int) -> RobustCRT:
    reach = 4 + 4 * (degree - 4)
    moduli = design_moduli(251, reach, 3, 6, seed=1, distance=3)
    return RobustCRT(moduli, max_error_degree=3, dynamic_range=reach)


def _destroyed(degree: int, share: float, goal: float) -> list[str]:
    code, rng = _six(degree), np.random.default_rng(0)
    clean, expected = systems.noisy_batch(code, ROWS)
    victims = np.where(rng.random(ROWS) < share, rng.integers(0, 6, ROWS), -1)
    received, out = [residue.copy() for residue in clean], np.empty_like(expected)
    for j, residue in enumerate(received):
        residue[victims == j] = rng.integers(0, 251, (np.sum(victims == j), degree))
    floor, ours = best_of(
        partial(code.reconstruct_batch, clean, out=out, threads=1),
        partial(code.correct_batch, received, out=out, threads=1),
    )
    check(np.array_equal(out[:, 4:], expected[:, 4:]), "ours")
    cells = [duration(floor / ROWS), duration(ours / ROWS), times(ours / floor)]
    return [str(degree), f"{share:.0%}", *cells, verdict(ours / floor, at_most=goal)]


def _products(degree: int) -> list[str]:
    code = _six(degree)
    a, b = systems.noisy_batch(code, ROWS)[0], systems.noisy_batch(code, ROWS + 1)[0]
    b = [residue[1:] for residue in b]
    first = PrimeFieldPoly(a[0][0], 251) * PrimeFieldPoly(b[0][0], 251) % code.moduli[0]
    check(PrimeFieldPoly(code.multiply_batch(a, b)[0][0], 251) == first, "ours")
    floor, ours = best_of(copier(18 * degree * ROWS), partial(code.multiply_batch, a, b, threads=1))
    cells = [duration(floor / ROWS), duration(ours / ROWS), times(ours / floor)]
    return [str(degree), *cells, verdict(ours / floor, at_most=10)]


def _libfec(received: NDArray[Any], sent: NDArray[Any]) -> Callable[[], object] | None:
    """Its decoder of one word of galois's RS(255, 223)."""
    if not (name := ctypes.util.find_library("fec")):
        print("\nlibfec is skipped: it needs `apt-get install libfec-dev`.")
        return None
    library, work = ctypes.CDLL(name), received.copy()
    library.init_rs_char.restype = ctypes.c_void_p
    arguments = (
        ctypes.c_void_p(library.init_rs_char(8, 0x11D, 1, 1, 32, 0)),
        ctypes.c_void_p(work.ctypes.data),
        None,
        0,
    )

    def decode() -> None:
        work[:] = received
        library.decode_rs_char(*arguments)

    decode()
    check(np.array_equal(work, sent), "libfec")
    return decode


def _reed_solomon(errors: int) -> list[str]:
    theirs, rng, rows = galois.ReedSolomon(255, 223), np.random.default_rng(0), 4096
    code = RobustCRT(
        [ExtensionFieldPoly([int(theirs.alpha**j), 1], 256) for j in range(255)], dynamic_range=223
    )
    sent = np.array(theirs.encode(theirs.field.Random((rows, 223), seed=0)))
    wrong = rng.random(sent.shape).argsort(axis=1) < errors
    received = sent ^ rng.integers(1, 256, sent.shape, np.uint8) * wrong
    # galois and libfec list a word from the highest coefficient down.
    word, columns = received[0, ::-1], list(np.ascontiguousarray(received.T[::-1, :, None]))
    check(list(code.encode(code.correct(word)[0])) == sent[0, ::-1].tolist(), "ours")
    check(np.array_equal(code.correct_batch(columns).wrong[:, ::-1], wrong), "ours")
    in_galois = partial(theirs.decode, theirs.field(received[0]), output="codeword")
    check(np.array_equal(in_galois(), sent[0]), "galois")
    libfec = _libfec(received[0], sent[0])
    tasks: list[Callable[[], object]] = [
        in_galois,
        partial(code.correct, word),
        partial(code.correct_batch, columns, threads=1),
    ]
    slow, single, batch, *peer = best_of(*tasks, *filter(None, [libfec]))
    goals = [
        verdict(time / own, at_least=goal)
        for time in peer
        for own, goal in [(single, 1), (batch / rows, 5)]
    ]
    cells = [slow, peer[0] if peer else None, single, batch / rows]
    return [str(errors), *map(duration, cells), "; ".join(goals)]


def run() -> None:
    header = [
        "degree",
        "rows with a destroyed residue",
        "reconstruct_batch, clean",
        "correct_batch",
        "ratio",
        "target",
    ]
    rows = [_destroyed(degree, *case) for degree in (9, 12, 16) for case in [(0.01, 2), (1, 10)]]
    table("Six moduli over GF(251) at distance 3: time per row", header, rows)
    header = ["degree", "copy", "multiply_batch", "ratio", "target"]
    table("Products in those six channels", header, [_products(degree) for degree in (9, 12, 16)])
    header = [
        "errors",
        "galois",
        "libfec",
        "correct",
        "a row of correct_batch",
        "targets, against libfec",
    ]
    table("RS(255, 223) over GF(256)", header, [_reed_solomon(errors) for errors in (8, 16)])
