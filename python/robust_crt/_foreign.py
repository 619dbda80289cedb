"""Turns another library's object into one that the core reads by itself.

The core calls ``convert`` for anything but our types, integers, floats, text, lists, tuples and
bare numeric arrays. Libraries are recognised by their class names, and never imported from here.
Nothing that has a shape is read by iterating over it: a DataFrame would give its column labels.
"""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import islice
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

_FLINT_POLYNOMIALS = {"flint.nmod_poly", "flint.fmpz_mod_poly", "flint.fmpz_poly"}
_FLINT_MATRICES = {"flint.nmod_mat", "flint.fmpz_mod_mat", "flint.fmpz_mat"}
_ELEMENTS = {"flint.nmod", "flint.fmpz_mod", "sympy.ModularInteger"}
_SYMPY_POLYNOMIALS = {"sympy.Poly", "sympy.PolyElement"}
_POLYNOMIALS = {
    *_FLINT_POLYNOMIALS,
    *_SYMPY_POLYNOMIALS,
    "flint.fq_default_poly",
    "galois.Poly",
    "numpy.ABCPolyBase",
    "numpy.poly1d",
    "sage.Polynomial",
}


class Converted(NamedTuple):
    """A ``"plain"`` value is an integer, a float, a list or a bare array. ``"coefficients"`` are a
    list or an array in ascending order, and ``"entropy"`` is a function that draws a seed."""

    kind: Literal["plain", "coefficients", "entropy", "too long", "other"]
    value: object = None
    # The size of the finite ring that the object declares, and for an extension field the integer
    # whose digits are the coefficients of its irreducible.
    field: tuple[int, int | None] | None = None
    mask: NDArray[np.bool_] | None = None
    has_dtype: bool = False


def convert(value: Any, name: str, polynomials: bool, collections: bool, limit: int) -> Converted:
    """``value``, if it is a number or of a wanted sort with at most ``limit`` items."""
    classes = {f"{str(c.__module__).partition('.')[0]}.{c.__name__}" for c in type(value).__mro__}
    if _is_polynomial(value, classes):
        converted = _polynomial(value, classes, name, limit) if polynomials else Converted("other")
    elif "numpy.Generator" in classes:
        converted = Converted("entropy", lambda: int(value.integers(2**64, dtype=np.uint64)))
    elif "numpy.SeedSequence" in classes:
        converted = Converted("entropy", lambda: int(value.generate_state(1, np.uint64)[0]))
    elif "cypari2.Gen" in classes and value.type() not in ("t_INT", "t_VEC", "t_VECSMALL"):
        converted = _refused(
            f"{name} is a PARI {value.type()}; pass str(value.lift())", collections
        )
    elif "PIL.Image" in classes:
        converted = convert(np.asarray(value), name, polynomials, collections, limit)
    elif _has_axes(value, classes):
        converted = _array(value, classes, name, limit) if collections else Converted("other")
    elif hasattr(value, "__array__") and hasattr(value, "shape"):
        converted = _array(value, classes, name, 1)
    elif "flint.fq_default" in classes:
        converted = Converted("plain", _flint_element(value))
    elif hasattr(type(value), "__index__"):
        converted = Converted("plain", int(operator.index(value)))
    elif classes & _ELEMENTS:
        converted = Converted("plain", int(value))
    elif collections and isinstance(value, Iterable) and not isinstance(value, (Mapping, Set)):
        converted = _listed(value, limit)
    else:
        converted = Converted("other")
    return converted._replace(field=_declared_field(value, classes))


def digest(seed: int) -> int:
    """The 64 bits that stand for a longer seed."""
    import hashlib  # Slow to import, and rarely needed.

    return int.from_bytes(hashlib.blake2b(hex(seed).encode(), digest_size=8).digest(), "little")


def _refused(advice: str, wanted: bool) -> Converted:
    if wanted:
        raise TypeError(advice)
    return Converted("other")


def _from_digits(digits: Iterable[Any], p: int) -> int:
    return sum(int(digit) * p**i for i, digit in enumerate(digits))


def _flint_element(element: Any) -> int:
    return _from_digits(element.to_list(), int(element.polynomial().modulus()))


def _declared_field(value: Any, classes: set[str]) -> tuple[int, int | None] | None:
    if classes & {"galois.Poly", "galois.FieldArray"}:
        field = value.field if "galois.Poly" in classes else type(value)
        return int(field.order), int(field.irreducible_poly) if field.degree > 1 else None
    if "flint.fq_default_poly" in classes:
        field = value.context().base_field()
        modulus = _from_digits(field.modulus().coeffs(), int(field.characteristic()))
        return int(field.order()), modulus if field.degree() > 1 else None
    if "flint.fq_default" in classes:
        # An element does not tell its field, but the root's m-th power does.
        p, degree = int(value.polynomial().modulus()), len(value.to_list())
        if degree == 1:
            return p, None
        root = value * 0 + value.polynomial().context().gen()
        return p**degree, p**degree + _flint_element(-(root**degree))
    order = _ring_order(value, classes)
    return None if order is None else (order, None)


def _ring_order(value: Any, classes: set[str]) -> int | None:
    if classes & {"flint.nmod", "flint.nmod_poly", "flint.nmod_mat", "flint.fmpz_mod_poly"}:
        return int(value.modulus())
    if classes & {"flint.fmpz_mod", "flint.fmpz_mod_mat"}:
        # These do not tell their modulus, but -1 is one below it.
        entries = value.entries() if "flint.fmpz_mod_mat" in classes else [value]
        return int(entries[0] * 0 - 1) + 1 if entries else None
    if "sympy.ModularInteger" in classes:
        return int(value.mod)
    if classes & _SYMPY_POLYNOMIALS:
        domain = value.domain if "sympy.Poly" in classes else value.ring.domain
        return int(domain.characteristic()) if domain.is_FiniteField else None
    if any(name.startswith("sage.") for name in classes) and hasattr(value, "base_ring"):
        ring = value.base_ring()
        return int(ring.order()) if ring.is_finite() else None
    return None


def _is_polynomial(value: Any, classes: set[str]) -> bool:
    is_expression = "sympy.Expr" in classes and not _has_axes(value, classes)
    return bool(classes & _POLYNOMIALS or (is_expression and value.free_symbols))


def _polynomial(poly: Any, classes: set[str], name: str, limit: int) -> Converted:
    coefficients: Any
    if "galois.Poly" in classes:
        # A sparse one does not hold all its coefficients yet.
        if poly.degree >= limit:
            return Converted("too long")
        coefficients = np.asarray(poly.coeffs)[::-1]
    elif "numpy.poly1d" in classes:
        coefficients = poly.coeffs[::-1]
    elif "numpy.ABCPolyBase" in classes:
        # Other bases, and fitted polynomials, keep coefficients that are not those of x^i.
        in_powers = "numpy.Polynomial" in classes and np.array_equal(poly.domain, poly.window)
        coefficients = (poly if in_powers else poly.convert(kind=np.polynomial.Polynomial)).coef
    elif "flint.fq_default_poly" in classes:
        coefficients = [_flint_element(coefficient) for coefficient in poly.coeffs()]
    elif classes & _FLINT_POLYNOMIALS:
        coefficients = [int(coefficient) for coefficient in poly.coeffs()]
    elif "sage.Polynomial" in classes:
        if poly.degree() >= limit:
            return Converted("too long")
        coefficients = list(poly.list())
    else:
        return _sympy_polynomial(poly, classes, name, limit)
    return Converted("coefficients", coefficients)


def _sympy_polynomial(poly: Any, classes: set[str], name: str, limit: int) -> Converted:
    if not classes & _SYMPY_POLYNOMIALS:
        poly = sys.modules["sympy"].sring(poly)[1]
    is_dense = "sympy.Poly" in classes
    variables, domain = (
        (poly.gens, poly.domain) if is_dense else (poly.ring.symbols, poly.ring.domain)
    )
    # sympy takes any expression as a variable: to it, 1/x + 1 has degree 1.
    in_one_symbol = len(variables) <= 1 and all(variable.is_Symbol for variable in variables)
    if not in_one_symbol or not (domain.is_ZZ or domain.is_FiniteField):
        raise ValueError(
            f"{name} is a sympy polynomial in {variables} over {domain}; "
            "build it in one variable, with integer coefficients or a modulus"
        )
    terms = {sum(powers): int(coefficient) for powers, coefficient in poly.terms()}
    size = max(terms, default=-1) + 1
    if size > limit:
        return Converted("too long")
    return Converted("coefficients", [terms.get(power, 0) for power in range(size)])


def _has_axes(value: Any, classes: set[str]) -> bool:
    shape = getattr(value, "shape", None)
    if isinstance(shape, tuple):
        return len(shape) > 0
    return hasattr(value, "__array__") or hasattr(value, "nrows") or "array.array" in classes


def _array(value: Any, classes: set[str], name: str, limit: int) -> Converted:
    if hasattr(value, "toarray"):
        raise TypeError(f"{name} is a sparse matrix; pass its .toarray()")
    if classes & _FLINT_MATRICES:
        return Converted("plain", [[int(entry) for entry in row] for row in value.tolist()])
    if "sage.Matrix" in classes:
        return Converted("plain", [list(row) for row in value.rows()])
    if not (hasattr(value, "__array__") or isinstance(value, (memoryview, Sequence))):
        raise TypeError(f"{name} is a {type(value).__name__}; pass it as a numpy array")

    mask = None
    if "numpy.MaskedArray" in classes and not value.dtype.names and np.ma.is_masked(value):
        mask = np.ma.getmaskarray(value)
    array = np.asarray(value)
    has_dtype = isinstance(getattr(value, "dtype", None), np.dtype)
    if array.dtype.kind in "OUT":
        if array.size > max(limit, 1) * (array.shape[-1] if array.ndim > 1 else 1):
            return Converted("too long")
        return _objects(array, name)._replace(mask=mask)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold integers or real numbers, not {array.dtype}")
    return Converted("plain", _at_most_double(array), mask=mask, has_dtype=has_dtype)


def _objects(array: NDArray[Any], name: str) -> Converted:
    if array.ndim == 0:
        item = array.item()
        if isinstance(item, (float, np.ndarray)):
            return Converted("plain" if isinstance(item, float) else "other", item)
        return convert(item, name, False, False, 0)
    # A list cannot have an axis after an empty one.
    return Converted("plain", array.tolist() if array.size else np.zeros(array.shape))


def _at_most_double(array: NDArray[Any]) -> NDArray[Any]:
    """Rounds long doubles, but never so that a fraction turns whole."""
    if array.itemsize <= 8:
        return array
    with np.errstate(all="ignore"):
        rounded = array.astype(np.float64)
        off_whole = np.where(abs(rounded) < 2**52, np.nextafter(rounded, np.inf), np.nan)
        return np.where((rounded != array) & (rounded == np.floor(rounded)), off_whole, rounded)


def _listed(values: Any, limit: int) -> Converted:
    if isinstance(values, range) and values[limit:]:
        return Converted("too long")
    items = list(islice(values, limit + 1))
    return Converted("too long") if len(items) > limit else Converted("plain", items)
