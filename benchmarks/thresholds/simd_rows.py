"""The thresholds of ``src/simd/rows`` and ``src/simd/planes``."""

from functools import partial

import numpy as np

from ..systems import noisy_batch, of_degree
from . import Cases, Task


def encoding(q: int, degree: int, rows: int) -> Task:
    """Encodes rows that have an item for each coefficient."""
    code = of_degree(q, degree)
    _, messages = noisy_batch(code, rows)
    return partial(code.encode_batch, messages, threads=1)


def packed_encoding(degree: int, rows: int) -> Task:
    """Encodes packed rows over GF(2), by a matrix that is already built."""
    code = of_degree(2, degree)
    rng = np.random.default_rng(0)
    # A code builds its matrix once it has seen twice as many rows as a message has columns.
    shape = (2 * code.dynamic_range, code.dynamic_range)
    messages = np.packbits(rng.integers(0, 2, shape, np.uint8), axis=1, bitorder="little")
    code.encode_batch(messages, packed=True)
    return partial(code.encode_batch, messages[:rows], packed=True, threads=1)


def multiplying(p: int, degree: int, rows: int) -> Task:
    """Multiplies rows of residues."""
    code = of_degree(p, degree)
    rng = np.random.default_rng(0)
    residues = [rng.integers(0, p, (rows, degree), np.uint8) for _ in code.moduli]
    return partial(code.multiply_batch, residues, residues, threads=1)


WORKLOADS: dict[str, Cases] = {
    "UNPACKED_ENTRY_TABLE_BYTES": {
        f"encode, GF(2), degree {degree}": partial(encoding, 2, degree, 10_000)
        for degree in (16, 24, 32)
    },
    "CACHED_PLANE_BYTES": {
        f"encode, GF({q}), degree {degree}": partial(encoding, q, degree, 10_000)
        for q, degree in ((3, 4), (3, 16), (9, 4), (256, 8))
    },
    "STREAMED_WEIGHT_BYTES": {
        f"encode, GF(2) packed, degree {degree}": partial(packed_encoding, degree, 1536)
        for degree in (3072, 4608)
    },
    "PLANE_PRODUCT_DEGREE": {
        f"multiply, p = 251, degree {degree}": partial(multiplying, 251, degree, 512)
        for degree in (192, 384, 768, 1536)
    },
}
