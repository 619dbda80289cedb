"""What several test files share."""

import functools
import itertools
import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import flint
import numpy as np
import pytest

from robust_crt import ExtensionFieldPoly, GF2Poly, PrimeFieldPoly, RobustCRT

ROOT = Path(__file__).parent.parent
BIGGEST = 2**64 - 59
PRIMES = [2, 3, 251, 257, 65521, 65537, 998244353, 2**31 - 1, 2**32 + 15, 2**61 - 1, BIGGEST]
EXTENSIONS = [4, 9, 256, 17**2, 3**10, 2**16]
FIELDS = PRIMES + EXTENSIONS
PAPER = [GF2Poly("(x^2+1)(x^6+x^3+1)"), GF2Poly("(x^2+1)(x^9+x^7+x+1)")]
TRIPLE = [GF2Poly("x^6+x^5+x^2+1"), GF2Poly("x^8+x^7+x^6+x^4+x"), GF2Poly("x^8+x^7+x^6+x")]
# For scripts: the most bytes that the process has held. `ru_maxrss` would start at its parent's.
PEAK = "peak = lambda: int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0]) << 10"


def sampled(name, *, sample, whole):
    """Runs a test with ``name`` set to ``sample``, and under ``-m exhaustive`` set to ``whole``."""
    cases = [
        pytest.param(sample, id="sample"),
        pytest.param(whole, id="whole", marks=pytest.mark.exhaustive),
    ]
    return pytest.mark.parametrize(name, cases)


def vectors(name):
    return json.loads((ROOT / "tests" / "vectors" / f"{name}.json").read_text())


@functools.cache
def poly_type(q):
    """The class for GF(q), and the arguments that name the field."""
    if q == 2:
        return GF2Poly, ()
    return PrimeFieldPoly if flint.fmpz(q).is_prime() else ExtensionFieldPoly, (q,)


def poly(value, q):
    cls, field = poly_type(q)
    return cls(value, *field)


def to_flint(f):
    """The same polynomial in python-flint. An extension field must be Conway's."""
    coeffs = f.coeffs.tolist()
    if f.p == f.q:
        return flint.nmod_poly(coeffs, f.p)
    ring, element = flint_extension(f.p, f.field_polynomial.degree)
    return ring([element(coeff) for coeff in coeffs])


@functools.cache
def flint_extension(p, degree):
    """FLINT's polynomials over GF(p^degree), and a function from our integers to its elements."""
    field = flint.fq_default_ctx(p, degree)

    @functools.cache
    def element(number):
        return field([number // p**i % p for i in range(degree)])

    return flint.fq_default_poly_ctx(field), element


def any_poly(rng, p, size):
    """A uniform polynomial of degree below ``size``."""
    return poly(rng.integers(0, p, size, dtype=np.uint64), p)


def of_degree(rng, p, degree):
    coeffs = np.empty(degree + 1, np.uint64)
    coeffs[:-1] = rng.integers(0, p, degree, dtype=np.uint64)
    coeffs[-1] = rng.integers(1, p, dtype=np.uint64)
    return poly(coeffs, p)


def all_polys(p, size):
    return [poly(coeffs, p) for coeffs in itertools.product(range(p), repeat=size)]


def random_moduli(rng, p, degrees, common=0):
    factor = of_degree(rng, p, common)
    return [factor * of_degree(rng, p, degree - common) for degree in degrees]


def tangled_moduli(rng, p, count, factors=6, degree=3):
    """Moduli that share factors in an irregular way."""
    pool = [of_degree(rng, p, rng.integers(1, degree + 1)) for _ in range(factors)]
    return [
        np.prod([pool[i] for i in rng.integers(0, factors, rng.integers(1, 4))])
        for _ in range(count)
    ]


def each_level(moduli):
    return [RobustCRT(moduli, level=level.level) for level in RobustCRT(moduli).levels]


def table(code):
    return [(level.max_error_degree, level.dynamic_range) for level in code.levels]


def reference(moduli, among=None):
    return max(range(len(moduli)) if among is None else among, key=lambda j: (moduli[j].degree, j))


def transmit(rng, code):
    """A random message, its residues with the largest errors, and those errors."""
    message = any_poly(rng, code.q, code.dynamic_range)
    errors = [any_poly(rng, code.q, min(code.max_error_degree + 1, m.degree)) for m in code.moduli]
    return message, [r + e for r, e in zip(code.encode(message), errors, strict=True)], errors


def as_arrays(words, moduli):
    return [np.array([word[j].to_numpy(m.degree) for word in words]) for j, m in enumerate(moduli)]


def run_python(script, **environment):
    """What a fresh interpreter prints. It must succeed."""
    preamble = "import numpy as np\nfrom robust_crt import *\n"
    done = subprocess.run(
        [sys.executable, "-c", preamble + textwrap.dedent(script)],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
