"""Real moduli, read exactly."""

from __future__ import annotations

import math
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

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
