"""One suite for all three polynomial types, with python-flint as the judge."""

import functools
import itertools

import numpy as np
import pytest
from support import (
    BIGGEST,
    EXTENSIONS,
    FIELDS,
    PRIMES,
    any_poly,
    of_degree,
    poly,
    poly_type,
    sampled,
    to_flint,
)

import robust_crt
from robust_crt import GF2Poly, PrimeFieldPoly


@pytest.fixture(params=PRIMES)
def p(request):
    return request.param


@pytest.fixture(params=FIELDS)
def q(request):
    return request.param


@functools.cache
def pairs(q):
    rng = np.random.default_rng(q)
    found = []
    for m, n in itertools.product([0, 1, 2, 5, 64, 65, 130], repeat=2):
        common = of_degree(rng, q, rng.integers(0, 3))
        found.append((any_poly(rng, q, m) * common, any_poly(rng, q, n) * common))
    return found


@pytest.mark.parametrize("order", EXTENSIONS)
def test_the_method_to_flint_gives_the_polynomial_that_the_judge_sees(order):
    for f, g in pairs(order):
        assert [f.to_flint(), g.to_flint()] == [to_flint(f), to_flint(g)]


def test_ring_operations(q, each_backend):
    for f, g in pairs(q):
        a, b = to_flint(f), to_flint(g)
        ours = [f + g, f - g, -f, +f, f * g, f**3, f.derivative(), f.gcd(g)]
        assert [to_flint(h) for h in ours] == [
            a + b,
            a - b,
            -a,
            a,
            a * b,
            a**3,
            a.derivative(),
            a.gcd(b),
        ]
        assert f.degree == a.degree()
        if g:
            assert [to_flint(h) for h in (f // g, f % g, *divmod(f, g))] == [*divmod(a, b)] * 2


@sampled("stride", sample=5, whole=1)
def test_modular_powers(q, stride):
    for f, g in pairs(q)[::stride]:
        if g.degree >= 1:
            expected = to_flint(f % g).pow_mod(2**70 + 5, to_flint(g))
            assert to_flint(pow(f, 2**70 + 5, g)) == expected


def test_bezout_and_inverses(q):
    for f, g in pairs(q):
        d, s, t = f.xgcd(g)
        assert d == f.gcd(g) == s * f + t * g
        assert f.lcm(g) * d == (f * g).monic()
        if g.degree < 1:
            continue
        assert s.degree < g.degree
        if d == 1:
            assert f * f.inverse_mod(g) % g == 1 == pow(f, -3, g) * f**3 % g
        else:
            with pytest.raises(ValueError, match="no inverse"):
                f.inverse_mod(g)


def test_irreducibility(q):
    rng = np.random.default_rng(q)
    for degree in [1, 2, 3, 4, 6, 7] * 8:
        f = of_degree(rng, q, degree)
        factors = to_flint(f).factor()[1]
        assert f.is_irreducible() == (len(factors) == 1 and factors[0][1] == 1)
    assert not poly([], q).is_irreducible()
    assert not poly([1], q).is_irreducible()


def test_evaluation(p):
    f = any_poly(np.random.default_rng(p), p, 9)
    points = [0, 1, -1, p // 2, p, 10**30]
    expected = [int(to_flint(f)(x % p)) for x in points]
    assert [f(x) for x in points] == f(points).tolist() == expected
    assert f(np.array([[0, 1], [-1, 0]], np.int8)).tolist() == [
        expected[:2],
        [expected[2], expected[0]],
    ]


@pytest.mark.filterwarnings("ignore:an integer operand is a constant")
def test_integer_operands_are_constants(p):
    f, three = poly("x^2 + x", p), poly([3], p)
    assert (f + 3, 3 + f, 3 - f, np.int8(3) * f) == (f + three, f + three, three - f, three * f)
    assert (f * (10**40 * p + 1), f - True, f // -1, 1 % f) == (f, f + (p - 1), -f, 1)
    assert divmod(1, f) == (0, 1)
    for other in ["x", 1.5, None, [1]]:
        with pytest.raises(TypeError):
            f + other


def test_powers_of_constants_take_any_exponent(p):
    assert poly([-1], p) ** (10**30 + 1) == p - 1
    assert (poly([], p) ** 0, poly([], p) ** 10**30, pow(poly("x", p), 0, 1)) == (1, 0, 0)
    with pytest.raises(ValueError, match="needs a modulus"):
        poly("x", p) ** -1


@pytest.mark.parametrize(
    "divide",
    [
        lambda f: f // 0,
        lambda f: f % 0,
        lambda f: divmod(f, f - f),
        lambda f: pow(f, 2, 0),
        lambda f: f.inverse_mod(0),
    ],
)
def test_division_by_zero(divide, q):
    with pytest.raises(ZeroDivisionError):
        divide(poly("x", q))


def test_equal_values_hash_equally(p):
    zero, one, f = poly([], p), poly([1 + p], p), poly("x + 1", p)
    assert {zero, one, f, 0, 1, PrimeFieldPoly([1, 1, 0], p), poly([-1], p), p - 1} == {
        0,
        1,
        f,
        p - 1,
    }
    assert one == np.uint8(1)
    assert one != p + 1
    assert f != "x + 1"
    assert f != PrimeFieldPoly("x + 1", 7)
    assert (bool(zero), bool(one)) == (False, True)


def test_text_forms_read_back(q):
    for f, _ in pairs(q):
        assert poly(str(f), q) == eval(repr(f), vars(robust_crt)) == f
    assert str(PrimeFieldPoly([1, 1, 3], 5)) == "3x^2 + x + 1"
    assert poly("x^15 + 1", q)._repr_latex_() == "$x^{15} + 1$"
    assert r"\cdots" in poly([1] * 1000, q)._repr_latex_()
    assert len(poly([1] * 1000, q)._repr_latex_()) < 200


def test_coefficients_and_immutability():
    f = PrimeFieldPoly([-1, 0, 1, 0], BIGGEST)
    assert (f.p, f.degree, f.coeffs.tolist()) == (BIGGEST, 2, [BIGGEST - 1, 0, 1])
    assert f.to_numpy(4, "desc").tolist() == [0, 1, 0, BIGGEST - 1]
    assert (GF2Poly([]).degree, GF2Poly([]).coeffs.shape) == (-1, (0,))
    f.coeffs[0] = 5
    assert f(0) == BIGGEST - 1
    with pytest.raises(ValueError, match="at least 3"):
        f.to_numpy(2)
    with pytest.raises(AttributeError):
        f.degree = 3


def test_bit_masks():
    for mask in [0, 1, 0x11B, 2**64, 3**500]:
        assert int(GF2Poly.from_int(mask)) == mask
    assert GF2Poly.from_int(np.uint16(0x11B)) == GF2Poly("x^8 + x^4 + x^3 + x + 1")
    with pytest.raises(ValueError, match="negative"):
        GF2Poly.from_int(-1)


def test_random_polynomials_follow_their_seed(p):
    assert [PrimeFieldPoly.random(n, p).degree for n in (-1, 0, 64)] == [-1, 0, 64]
    draws = [PrimeFieldPoly.random(99, p, seed) for seed in (1, 1, 2, 2**100, 2**100, None, None)]
    assert (draws[0], draws[3], len(set(draws))) == (draws[1], draws[4], 5)


def test_random_coefficients_are_uniform():
    assert np.abs(np.bincount(PrimeFieldPoly.random(50_000, 5, seed=0).coeffs) - 10_000).max() < 400
    assert abs(int(GF2Poly.random(50_000, seed=0)).bit_count() - 25_000) < 500


def test_both_classes_can_hold_gf2():
    f, g = GF2Poly("x + 1"), PrimeFieldPoly("x + 1", 2)
    assert (f, hash(f), type(f * g), type(g * f)) == (g, hash(g), GF2Poly, PrimeFieldPoly)


def test_long_operands(q):
    rng = np.random.default_rng(q)
    common = of_degree(rng, q, 40)
    f, g = of_degree(rng, q, 900) * common, of_degree(rng, q, 410) * common
    a, b = to_flint(f), to_flint(g)
    assert [to_flint(h) for h in (f * g, *divmod(f, g), f.gcd(g))] == [
        a * b,
        *divmod(a, b),
        a.gcd(b),
    ]


def factored(q):
    """Random polynomials, repeated factors, p-th powers, and many factors of one degree."""
    rng, p = np.random.default_rng(q), poly([], q).p
    a, b, c = (of_degree(rng, q, degree) for degree in (2, 3, 5))
    yield from (of_degree(rng, q, degree) for degree in (0, 1, 2, 3, 4, 9, 30, 31, 90))
    yield from (a**2 * b**7 * c, a**13, poly("x^63 - 1", q), poly("x^5", q))
    if p < 20:
        yield from (a**p, a**p * b ** (p + 1) * c, (a * c**p) ** p * b ** (2 * p))


def test_factors_and_roots(q):
    for f in factored(q):
        lead, factors = f.factor()
        theirs = [(poly(g, q), count) for g, count in to_flint(f).factor()[1]]
        assert factors == sorted(
            theirs, key=lambda pair: (pair[0].degree, pair[0].coeffs[::-1].tolist())
        )
        assert (lead, {type(g) for g, _ in factors} <= {type(f)}) == (f.coeffs[-1], True)
        assert f.roots() == sorted((-g)(0) for g, _ in theirs if g.degree == 1)
        assert not any(map(f, f.roots()))
    for method in ("factor", "roots"):
        with pytest.raises(ValueError, match="zero"):
            getattr(poly([], q), method)()


def test_random_irreducibles(q):
    cls, field = poly_type(q)
    for degree in (1, 2, 7, 40):
        f = cls.irreducible(degree, *field, seed=degree)
        assert f == cls.irreducible(degree, *field, degree) == f.monic()
        assert (f.degree, [count for _, count in to_flint(f).factor()[1]]) == (degree, [1])
    with pytest.raises(ValueError, match="at least 1"):
        cls.irreducible(0, *field)
