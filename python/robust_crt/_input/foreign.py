"""Values of galois, python-flint, sympy and numpy, recognised without importing the first three."""

from __future__ import annotations

from typing import Any

import numpy as np

_FLINT_MODULAR = {"flint.nmod", "flint.nmod_poly", "flint.fmpz_mod_poly"}
_POLYNOMIALS = {
    "galois.Poly",
    "flint.nmod_poly",
    "flint.fmpz_mod_poly",
    "flint.fmpz_poly",
    "sympy.Poly",
    "numpy.poly1d",
    "numpy.ABCPolyBase",
}


def _kinds(value: object) -> set[str]:
    """The value's classes, each as ``library.Class``."""
    classes = type(value).__mro__
    return {f"{str(cls.__module__).partition('.')[0]}.{cls.__name__}" for cls in classes}


def is_foreign_polynomial(value: object) -> bool:
    return not _POLYNOMIALS.isdisjoint(_kinds(value))


def is_foreign_element(value: object) -> bool:
    """Whether ``value`` is an integer modulo something that has no ``__index__``."""
    return "flint.nmod" in _kinds(value)


def field_order(value: Any) -> int | None:
    """The size of the finite field or ring that a value declares, if it declares one."""
    if type(value) in (np.ndarray, list, tuple):
        return None
    kinds = _kinds(value)
    if "galois.Poly" in kinds:
        return int(value.field.order)
    if "galois.FieldArray" in kinds:
        return int(type(value).order)
    if kinds & _FLINT_MODULAR:
        return int(value.modulus())
    if "sympy.Poly" in kinds and value.domain.is_FiniteField:
        return int(value.get_modulus())
    return None


def check_field(value: object, p: int, name: str) -> bool:
    """Refuses a value of another field, and says whether it declares one at all."""
    order = field_order(value)
    if order not in (None, p):
        raise ValueError(f"{name} is over GF({order}), not GF({p}); use one field throughout")
    return order is not None


def ascending_coefficients(poly: Any, p: int, name: str) -> Any:
    """The coefficients of another library's polynomial, lowest first."""
    check_field(poly, p, name)
    kinds = _kinds(poly)
    if "galois.Poly" in kinds or "numpy.poly1d" in kinds:
        return poly.coeffs[::-1]
    if "numpy.ABCPolyBase" in kinds:
        # Other bases, and fitted polynomials, keep coefficients that are not those of x^i.
        return poly.convert(kind=np.polynomial.Polynomial).coef
    if "sympy.Poly" not in kinds:
        return [int(coeff) for coeff in poly.coeffs()]
    # sympy takes any expression as the variable: to it, 1/x + 1 has degree 1.
    in_one_symbol = poly.is_univariate and poly.gen.is_Symbol
    if not in_one_symbol or not (poly.domain.is_ZZ or poly.domain.is_FiniteField):
        raise ValueError(
            f"{name} is a sympy polynomial in {poly.gens} over {poly.domain}; "
            f"build it in one variable with modulus={p}"
        )
    return poly.all_coeffs()[::-1]


def declared_length(poly: Any) -> int:
    """How many coefficients a foreign polynomial has. A sparse one may not hold them all."""
    return int(poly.degree) + 1 if "galois.Poly" in _kinds(poly) else 0
