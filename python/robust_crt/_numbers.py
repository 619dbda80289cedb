"""Python's exact numbers, and lists of numbers, as the core takes them."""

from __future__ import annotations

import math
import warnings
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Weights are inverse squares of lengths, and must stay far from overflow.
_SIZES = 1e-60, 1e60
_MAX_TEXT = 1000


def _modulus(value: Any, name: str) -> int | Fraction | float:
    """``value`` as it is kept: a float stays one, and all else becomes exact."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, (float, np.floating)):
        return float(_checked(float(str(value)), name))
    if isinstance(value, Rational):
        exact = _checked(Fraction(int(value.numerator), int(value.denominator)), name)
    elif isinstance(value, (str, Decimal)):
        exact = _checked(_written(str(value), name), name)
    else:
        raise TypeError(
            f"{name} must be a number or text such as '210/79', not {type(value).__name__}"
        )
    return int(exact) if exact.denominator == 1 else Fraction(exact)


def _written(text: str, name: str) -> Fraction:
    try:
        parts = [Decimal(part) for part in text.lstrip("\ufeff").split("/", 1)]
    except InvalidOperation:
        parts = []
    if not parts or len(text) > _MAX_TEXT:
        raise ValueError(f"{name} is {text[:40]!r}, not a number such as '42.5' or '210/79'")
    # The size is checked first, since a short exponent can stand for a vast integer.
    above, *below = (Fraction(_checked(part, name)) for part in parts)
    return above / below[0] if below else above


def _checked(number: Any, name: str) -> Any:
    is_nan = number.is_nan() if isinstance(number, Decimal) else number != number
    if is_nan or number <= 0 or number == math.inf:
        shown = number if is_nan or number == -math.inf or number > -1e60 else "negative"
        raise ValueError(f"{name} must be positive and finite, not {shown}")
    if not _SIZES[0] <= number <= _SIZES[1]:
        raise ValueError(f"{name} is past the limits of 1e-60 and 1e60; use another unit")
    return number


def in_units(
    moduli: list[Any], exact_bits: int, ratio_bits: int
) -> tuple[tuple[object, ...], list[tuple[float, int]], tuple[float, float], bool]:
    """The moduli as they are kept; each as a float and in a common unit; that unit as a ratio; and
    whether any may have been rounded."""
    kept = tuple(_modulus(value, f"moduli[{j}]") for j, value in enumerate(moduli))
    exact = [Fraction(repr(m)) if isinstance(m, float) else Fraction(m) for m in kept]
    if max(exact) > min(exact) * 2**ratio_bits:
        raise ValueError(f"the moduli differ by more than the limit, a factor of 2^{ratio_bits}")
    whole = Fraction(
        math.gcd(*(m.numerator for m in exact)), math.lcm(*(m.denominator for m in exact))
    )
    unit = max(whole, min(exact) / 2**exact_bits)
    is_short = max(unit.numerator, unit.denominator) < 2**200
    ratio = (float(unit.numerator), float(unit.denominator)) if is_short else (float(unit), 1.0)
    rounded = unit != whole or any(isinstance(m, float) for m in kept)
    return kept, [(float(m), round(m / unit)) for m in exact], ratio, rounded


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
