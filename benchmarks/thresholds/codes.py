"""Codes on either side of the thresholds of the encoder and the corrector in ``src/crt``."""

import itertools
from functools import partial

import numpy as np

from robust_crt import RobustCRT, design_moduli

from .. import systems
from . import Cases, Task


def _encode(modulus_count: int) -> Task:
    code = RobustCRT(systems.moduli(65521, 64, modulus_count))
    return partial(code.encode, systems.random_poly(code.q, code.dynamic_range - 1, seed=0))


def _correct_few_rows(q: int, modulus_count: int, degree: int, row_count: int) -> Task:
    """A code that can spare a third of its moduli, with a different wrong residue in each row."""
    moduli = design_moduli(q, modulus_count * degree, -1, modulus_count, seed=1)
    dynamic_range = modulus_count * 2 // 3 * degree
    code = RobustCRT(moduli, max_error_degree=-1, dynamic_range=dynamic_range)
    # So many rows make the code build its matrices.
    residues, _ = systems.noisy_batch(code, 4 * modulus_count * degree)
    for position, residue in enumerate(residues):
        residue[position::modulus_count] //= 2
    code.correct_batch(residues, threads=1)
    return partial(code.correct_batch, [residue[:row_count] for residue in residues], threads=1)


def _few_rows(shapes: list[tuple[int, int, int]]) -> Cases:
    cases: Cases = {}
    for (q, count, degree), rows in itertools.product(shapes, (2, 8, 16, 40)):
        name = f"{systems.field_name(q)}, {count} moduli of degree {degree}, {rows} rows"
        cases[name] = partial(_correct_few_rows, q, count, degree, rows)
    return cases


def _shards(q: int, stride: int, row_count: int) -> Task:
    """Decodes rows from six moduli in x^stride, of which four suffice."""
    moduli = [systems.poly(np.array([c, *[0] * (stride - 1), 1]), q) for c in range(6)]
    code = RobustCRT(moduli, max_error_degree=-1, dynamic_range=4 * stride)
    residues, out = systems.noisy_batch(code, row_count)
    return partial(code.reconstruct_batch, residues, out=out, threads=1)


WORKLOADS: dict[str, Cases] = {
    "LEAST_STRIDE": {
        f"{systems.field_name(q)}, stride {stride}": partial(_shards, q, stride, 15 * stride)
        for q, stride in itertools.product((256, 65521), (40, 80, 160))
    },
    "STRIPE_LEAD_BYTES": {
        f"GF(256), stride {stride}": partial(_shards, 256, stride, 4)
        for stride in (20_000, 2_000_000)
    },
    "TREE_MODULI": {f"{count} moduli": partial(_encode, count) for count in (3, 6, 12, 24)},
    "FEWEST_REED_SOLOMON_ROWS": _few_rows([(256, 30, 1), (256, 255, 1), (65521, 255, 1)]),
    "WORD_WIDTH_PER_ROW": _few_rows([(256, 12, 8), (2, 12, 64), (65521, 12, 64)]),
}
