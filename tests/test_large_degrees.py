"""The quasi-linear paths against python-flint. The core's own tests walk each crossover."""

import functools

import numpy as np
import pytest
from support import BIGGEST, of_degree, poly, random_moduli, reference, sampled, to_flint, transmit

from robust_crt import RobustCRT

pytestmark = pytest.mark.parametrize("p", [2, 65521, 998244353, 2**61 - 1, BIGGEST])


def operands(p, edges):
    rng, scale = np.random.default_rng(p), 16 if p == 2 else 1
    for edge in edges:
        for n in range(edge * scale - 1, edge * scale + 2):
            yield of_degree(rng, p, 2 * n), of_degree(rng, p, n)
    n = 1500 * scale
    yield of_degree(rng, p, 3 * n), of_degree(rng, p, 70)
    yield poly([-1] * 2 * n, p), poly([-1] * (n + 7), p)
    yield poly(f"x^{2 * n} + x^5 - 1", p), poly(f"x^{n + 1} - x^{n // 3}", p)
    # Euclid's algorithm backwards, with quotients that drop many degrees at once.
    a, b = of_degree(rng, p, 40), poly(0, p)
    for drop in [1, 300, 1, 1, 2, 700, 5, 1, 129, 1]:
        a, b = a * of_degree(rng, p, drop * scale) + b, a
    yield a, b


@functools.cache
def judged_operands(p, edges):
    """Each pair, with the coefficients of FLINT's product, quotient, remainder and gcd."""
    judged = []
    for f, g in operands(p, edges):
        a = to_flint(f)
        b = to_flint(g)
        results = [a * b, *divmod(a, b), a.gcd(b)]
        judged.append((f, g, [list(map(int, result.coeffs())) for result in results]))
    return judged


@sampled("edges", sample=(13, 64, 256), whole=(13, 26, 39, 56, 64, 96, 128, 256, 512, 1024))
def test_arithmetic(p, edges, each_backend):
    for f, g, expected in judged_operands(p, edges):
        d, s, t = f.xgcd(g)
        assert [h.coeffs.tolist() for h in (f * g, *divmod(f, g), d)] == expected
        assert f.gcd(g) == d == s * f + t * g


@pytest.mark.parametrize("degrees", [(2000, 2100), (700, 650, 690)])
def test_codes(p, degrees):
    rng = np.random.default_rng(p)
    moduli = random_moduli(rng, p, degrees, 100)
    code = RobustCRT(moduli, max_error_degree=400)
    message, word, errors = transmit(rng, code)
    assert list(map(to_flint, code.encode(message))) == [
        to_flint(message) % to_flint(m) for m in moduli
    ]
    expected = message + errors[reference(moduli)]
    assert code.reconstruct(word) == expected
    rows = [r.to_numpy(m.degree) for r, m in zip(word, moduli, strict=True)]
    assert poly(code.reconstruct_batch(rows), p) == expected
    if len(moduli) == 2:
        assert code.trace(word).reconstruction == expected
