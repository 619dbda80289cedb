"""What it costs to get a few coefficients in, against python-flint's polynomial from a list."""

import flint
import numpy as np

from robust_crt import PrimeFieldPoly, RobustCRT, design_moduli

from .report import best_of, check, duration, table, verdict

P = 251


def _row(size: int) -> list[str]:
    row = np.random.default_rng(0).integers(1, P, size, np.uint8)
    listed, code = row.tolist(), RobustCRT(design_moduli(P, size, 1, seed=0))
    batch = row[None]
    residues = code.encode_batch(batch)
    check(PrimeFieldPoly(row, P).to_flint() == flint.nmod_poly(listed, P), "ours")
    check(np.array_equal(code.reconstruct_batch(residues), batch), "ours")
    peer, *ours = best_of(
        lambda: flint.nmod_poly(listed, P),
        lambda: PrimeFieldPoly(listed, P),
        lambda: PrimeFieldPoly(row, P),
        lambda: code.encode_batch(batch),
        lambda: code.reconstruct_batch(residues),
    )
    goals = zip(ours, [1, 1, 5, 5], strict=True)
    cells = [f"{duration(time)} ({verdict(time / peer, at_most=goal)})" for time, goal in goals]
    return [str(size), duration(peer), *cells]


def run() -> None:
    header = ["coefficients", "python-flint", "list", "numpy row", "encode a row", "decode a row"]
    table("Input, with targets in multiples of python-flint", header, [*map(_row, [6, 12, 24])])
