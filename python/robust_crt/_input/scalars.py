"""Single integers, flags and seeds."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from .foreign import check_field, is_foreign_element, is_foreign_polynomial

# The core's limits. They are applied here first, so that nothing past them is ever copied.
MAX_DEGREE = 2**24
MAX_MODULI = 1024

# From here up, a float no longer tells neighbouring integers apart.
FLOAT_LIMIT = np.float64(2**53)
FLOATS = (float, np.floating)


def is_number(value: object) -> bool:
    """Whether ``value`` is one number, rather than a polynomial or a collection."""
    if isinstance(value, np.ndarray):
        return value.ndim == 0
    if isinstance(value, (int, np.integer, np.bool_, *FLOATS)):
        return True
    if hasattr(type(value), "__index__"):
        # A galois polynomial has an index too: its coefficients, read as digits.
        return not is_foreign_polynomial(value)
    return is_foreign_element(value)


def is_whole(value: Any) -> Any:
    """Whether a float, or each float of an array, certainly stands for an integer."""
    return (np.abs(value) < FLOAT_LIMIT) & (np.floor(value) == value)


def integer(value: Any, name: str) -> int:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        if getattr(value, "mask", False):
            raise ValueError(f"{name} is masked; fill it in")
        value = np.asarray(value)[()]
    if isinstance(value, FLOATS) and not is_whole(value):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if not is_number(value) or isinstance(value, (np.ndarray, np.timedelta64)):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    return int(value)


def element(value: object, p: int, name: str) -> int:
    check_field(value, p, name)
    return integer(value, name) % p


def at_least(value: object, least: int, name: str) -> int:
    number = integer(value, name)
    if number.bit_length() > 63:
        raise ValueError(f"{name} is far past its limit: it needs over 64 bits")
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    return number


def degree(value: object, name: str) -> int:
    number = at_least(value, -1, name)
    if number > MAX_DEGREE:
        raise ValueError(f"{name} is {number}, past the degree limit of {MAX_DEGREE} (2^24)")
    return number


def thread_count(threads: object) -> int | None:
    return None if threads is None else at_least(threads, 1, "threads")


def flag(value: object, name: str) -> bool:
    """A truth value. Text is refused, since ``"False"`` would be true."""
    if isinstance(value, (int, np.integer, np.bool_)):
        return bool(value)
    raise TypeError(f"{name} must be True or False, not {type(value).__name__}")


def seed_word(seed: object) -> int:
    """The 64 bits that stand for a seed of any size, or fresh ones for ``None``."""
    if seed is None:
        return int.from_bytes(os.urandom(8), "little")
    number = integer(seed, "seed")
    if number < 0:
        raise ValueError("seed must not be negative")
    if number < 2**64:
        return number
    import hashlib  # Slow to import, and rarely needed.

    digest = hashlib.blake2b(hex(number).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little")
