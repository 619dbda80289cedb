"""Single polynomials that are not text, and lists of them."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Sized
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import foreign
from .arrays import flat_words, integer_array, is_sequence
from .scalars import MAX_DEGREE, MAX_MODULI, integer, is_number


def coefficients(value: Any, p: int, order: str, name: str) -> NDArray[Any]:
    """The ascending coefficients of ``value``, as 64-bit words that may be unreduced."""
    if foreign.is_foreign_polynomial(value):
        _check_length(foreign.declared_length(value), name)
        value, order = foreign.ascending_coefficients(value, p, name), "asc"
    elif is_number(value):
        foreign.check_field(value, p, name)
        value = [_constant(integer(value, name), p, name)]
    elif not is_sequence(value):
        remedy = "; decode it to text" if isinstance(value, (bytes, bytearray)) else ""
        raise TypeError(
            f"{name} must be a polynomial, text or a sequence of coefficients, "
            f"not {type(value).__name__}{remedy}"
        )
    elif isinstance(value, Iterator) or not isinstance(value, Sized):
        value = list(islice(value, MAX_DEGREE + 2))
    _check_length(_length(value), name)
    array = integer_array(value, p, name)
    if array.ndim != 1:
        raise ValueError(
            f"{name} has shape {array.shape}, but one polynomial has one axis; "
            "for many, use encode_batch or reconstruct_batch"
        )
    return flat_words(array[::-1] if order == "desc" else array)


def _length(value: Any) -> int:
    try:
        return math.prod(value.shape) if hasattr(value, "shape") else len(value)
    except OverflowError:
        return sys.maxsize


def _check_length(length: int, name: str) -> None:
    if length > MAX_DEGREE + 1:
        raise ValueError(
            f"{name} has too many coefficients: the degree limit is {MAX_DEGREE} (2^24)"
        )


def _constant(number: int, p: int, name: str) -> int:
    if p == 2 and number not in (0, 1):
        shown = abs(number) if number.bit_length() <= 64 else "..."
        raise TypeError(
            f"{name} is an integer, which is ambiguous over GF(2); "
            f"for a bit mask, call GF2Poly.from_int({shown})"
        )
    return number


def entries(values: Any, name: str) -> list[Any]:
    """The entries of a list of moduli or residues."""
    if not is_sequence(values):
        raise TypeError(
            f"{name} must be a list with an entry for each modulus, not {type(values).__name__}"
        )
    found = list(islice(values, MAX_MODULI + 1))
    if len(found) > MAX_MODULI:
        raise ValueError(f"{name} has more entries than the limit of {MAX_MODULI} moduli")
    return found


def word(residues: Any, p: int) -> list[Any]:
    """The entries of one word. A flat array holds constants, and is read in one step."""
    if isinstance(residues, np.ndarray) and residues.ndim == 1 and residues.dtype.kind in "iu":
        residues = integer_array(residues[: MAX_MODULI + 1], p, "residues").tolist()
    return entries(residues, "residues")


def field_of_moduli(moduli: list[Any]) -> int:
    for modulus in moduli:
        if (order := foreign.field_order(modulus)) is not None:
            return order
    raise TypeError(
        "moduli do not say which field they are over; "
        "give at least one as GF2Poly(...) or PrimeFieldPoly(..., p)"
    )
