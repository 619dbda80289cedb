"""Our polynomials as those of other libraries, each imported when it is asked for."""

from types import ModuleType
from typing import Any

from ._core import ExtensionFieldPoly, Polynomial
from ._optional import require


def to_galois(f: Polynomial) -> Any:
    galois = require("galois", "to_galois")
    if isinstance(f, ExtensionFieldPoly):
        field = galois.GF(f.q, irreducible_poly=f.field_polynomial.to_galois())
    else:
        field = galois.GF(f.p)
    # Our zero has no coefficients, but galois needs one.
    coefficients = f.coeffs.tolist() or [0]
    return galois.Poly(coefficients, field=field, order="asc")


def to_flint(f: Polynomial) -> Any:
    flint = require("flint", "to_flint")
    coefficients = f.coeffs.tolist()
    if not isinstance(f, ExtensionFieldPoly):
        return flint.nmod_poly(coefficients, f.p)
    field = _flint_field(flint, f.field_polynomial)
    # FLINT builds an element from its digits in base p.
    p = f.p
    place_values = [p**i for i in range(field.degree())]
    elements = []
    for coefficient in coefficients:
        digits = [coefficient // place_value % p for place_value in place_values]
        elements.append(field(digits))
    return flint.fq_default_poly_ctx(field)(elements)


def _flint_field(flint: ModuleType, irreducible: Polynomial) -> Any:
    """FLINT's extension field that is built on ``irreducible``."""
    polynomial_ring = flint.fmpz_mod_poly_ctx(irreducible.p)
    modulus = polynomial_ring(irreducible.coeffs.tolist())
    # Only in its default field, which is Conway's, does FLINT choose its fastest representation.
    default_field = flint.fq_default_ctx(irreducible.p, irreducible.degree)
    if default_field.modulus() == modulus:
        return default_field
    return flint.fq_default_ctx(modulus=modulus)


def to_sympy(f: Polynomial) -> Any:
    if isinstance(f, ExtensionFieldPoly):
        raise TypeError(f"sympy has no GF({f.q}); use to_galois or to_flint")
    sympy = require("sympy", "to_sympy")
    descending = f.coeffs[::-1].tolist()
    return sympy.Poly(descending, sympy.Symbol("x"), modulus=f.p)
