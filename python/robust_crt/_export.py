"""Our polynomials as those of other libraries, each imported when it is asked for."""

from typing import Any

from ._core import Polynomial
from ._optional import require


def to_galois(f: Polynomial) -> Any:
    galois = require("galois", "to_galois")
    return galois.Poly(f.coeffs.tolist() or [0], field=galois.GF(f.p), order="asc")


def to_flint(f: Polynomial) -> Any:
    return require("flint", "to_flint").nmod_poly(f.coeffs.tolist(), f.p)


def to_sympy(f: Polynomial) -> Any:
    sympy = require("sympy", "to_sympy")
    return sympy.Poly(f.coeffs[::-1].tolist(), sympy.Symbol("x"), modulus=f.p)
