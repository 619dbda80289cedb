"""Our polynomials as those of other libraries, each imported when it is asked for."""

from typing import Any

from ._core import ExtensionFieldPoly, Polynomial
from ._optional import require


def to_galois(f: Polynomial) -> Any:
    galois = require("galois", "to_galois")
    if isinstance(f, ExtensionFieldPoly):
        field = galois.GF(f.q, irreducible_poly=f.field_polynomial.to_galois())
    else:
        field = galois.GF(f.p)
    return galois.Poly(f.coeffs.tolist() or [0], field=field, order="asc")


def to_flint(f: Polynomial) -> Any:
    flint = require("flint", "to_flint")
    if not isinstance(f, ExtensionFieldPoly):
        return flint.nmod_poly(f.coeffs.tolist(), f.p)
    modulus = flint.fmpz_mod_poly_ctx(f.p)(f.field_polynomial.coeffs.tolist())
    # Only in Conway's field does FLINT choose its fastest representation.
    field = flint.fq_default_ctx(f.p, modulus.degree())
    if field.modulus() != modulus:
        field = flint.fq_default_ctx(modulus=modulus)
    places = [f.p**i for i in range(modulus.degree())]
    elements = [field([coeff // place % f.p for place in places]) for coeff in f.coeffs.tolist()]
    return flint.fq_default_poly_ctx(field)(elements)


def to_sympy(f: Polynomial) -> Any:
    if isinstance(f, ExtensionFieldPoly):
        raise TypeError(f"sympy has no GF({f.q}); use to_galois or to_flint")
    sympy = require("sympy", "to_sympy")
    return sympy.Poly(f.coeffs[::-1].tolist(), sympy.Symbol("x"), modulus=f.p)
