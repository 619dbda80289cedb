"""Seeds that the core's generator cannot take as they are."""

from __future__ import annotations

from typing import Any

import numpy as np

# The core's generator starts from one word.
_SEED_BITS = 64


def draw_from_generator(generator: Any) -> int:
    return int(generator.integers(2**_SEED_BITS, dtype=np.uint64))


def draw_from_seed_sequence(sequence: Any) -> int:
    return int(sequence.generate_state(1, np.uint64)[0])


def digest(seed: int) -> int:
    """The 64 bits that stand for a longer seed."""
    import hashlib  # It is slow to import, and rarely needed.

    hashed = hashlib.blake2b(hex(seed).encode(), digest_size=_SEED_BITS // 8)
    return int.from_bytes(hashed.digest(), "little")
