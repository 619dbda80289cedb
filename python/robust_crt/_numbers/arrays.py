"""Lists of real numbers, as arrays of floats."""

from __future__ import annotations

import math
import warnings
from decimal import Decimal
from numbers import Rational, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray


def _float(item: Any, name: str) -> float:
    if item is None or item is np.ma.masked or type(item).__name__ == "NAType":
        return math.nan
    if isinstance(item, np.ndarray) and item.ndim == 0:
        item = item[()]
    if isinstance(item, (list, tuple, np.ndarray)):
        raise ValueError(f"{name} has rows of different lengths")
    if not isinstance(item, (Real, Decimal, np.bool_)):
        raise TypeError(f"{name} must hold real numbers, not {type(item).__name__}")
    if isinstance(item, Rational) and abs(int(item.numerator)) > int(item.denominator) << 53:
        raise ValueError(
            f"{name} holds a number past 2^53, which float64 would round; reduce it, or for exact "
            "integers use chinese_remainder"
        )
    return float(item)


def _unmasked(values: Any, depth: int = 0) -> Any:
    """numpy would drop the masks of arrays within a list."""
    if isinstance(values, np.ma.MaskedArray):
        return values.tolist()
    if isinstance(values, (list, tuple)) and depth < 32:
        return [v if type(v) is float else _unmasked(v, depth + 1) for v in values]
    return values


def floats(values: Any, name: str) -> NDArray[np.float64]:
    """A number or nested lists as an array, with NaN for what is missing."""
    if not isinstance(values, (list, tuple)):
        return np.array(_float(values, name))
    items = np.array(_unmasked(values), dtype=object)
    flat = (item if type(item) is float else _float(item, name) for item in items.reshape(-1))
    return np.fromiter(flat, np.float64, items.size).reshape(items.shape)


def warn_of_a_square_table(table: Any, name: str) -> None:
    """A table with named columns and numbered rows most likely has a column for each modulus."""
    if getattr(table, "shape", None) != (len(getattr(table, "columns", ())),) * 2:
        return
    if all(isinstance(label, str) for label in table.columns) and not any(
        isinstance(label, str) for label in getattr(table, "index", ())
    ):
        warnings.warn(
            f"{name} is read with a row for each modulus; if they are its columns, transpose it, "
            "and if not, pass its .to_numpy()",
            stacklevel=2,
        )
