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

# These numbers of coefficients give zero, constants, and both sides of a 64-bit word over GF(2).
SIZES = [0, 1, 2, 5, 64, 65, 130]


@pytest.fixture(params=PRIMES)
def p(request):
    """The order of each prime field."""
    return request.param


@pytest.fixture(params=FIELDS)
def q(request):
    """The order of each field, prime or not."""
    return request.param


@functools.cache
def pairs(q):
    """A random pair for every two sizes, times a common factor of degree 0, 1 or 2."""
    rng = np.random.default_rng(q)
    found = []
    for f_size, g_size in itertools.product(SIZES, repeat=2):
        common = of_degree(rng, q, rng.integers(0, 3))
        f = any_poly(rng, q, f_size) * common
        g = any_poly(rng, q, g_size) * common
        found.append((f, g))
    return found


def flint_factors(f):
    """FLINT's irreducible factors of ``f``, each with its multiplicity."""
    _, factors = to_flint(f).factor()
    return factors


def flint_finds_irreducible(f):
    multiplicities = [multiplicity for _, multiplicity in flint_factors(f)]
    return multiplicities == [1]


@pytest.mark.parametrize("order", EXTENSIONS)
def test_the_method_to_flint_gives_the_polynomial_that_the_judge_sees(order):
    for f, g in pairs(order):
        assert f.to_flint() == to_flint(f)
        assert g.to_flint() == to_flint(g)


def test_ring_operations(q, each_backend):
    for f, g in pairs(q):
        flint_f = to_flint(f)
        flint_g = to_flint(g)
        assert to_flint(f + g) == flint_f + flint_g
        assert to_flint(f - g) == flint_f - flint_g
        assert to_flint(-f) == -flint_f
        assert to_flint(+f) == flint_f
        assert to_flint(f * g) == flint_f * flint_g
        assert to_flint(f**3) == flint_f**3
        assert to_flint(f.derivative()) == flint_f.derivative()
        assert to_flint(f.gcd(g)) == flint_f.gcd(flint_g)
        assert f.degree == flint_f.degree()
        if not g:
            continue

        flint_quotient, flint_remainder = divmod(flint_f, flint_g)
        assert to_flint(f // g) == flint_quotient
        assert to_flint(f % g) == flint_remainder
        quotient, remainder = divmod(f, g)
        assert to_flint(quotient) == flint_quotient
        assert to_flint(remainder) == flint_remainder


@sampled("stride", sample=5, whole=1)
def test_modular_powers(q, stride):
    # The exponent does not fit a 64-bit word.
    exponent = 2**70 + 5
    for f, g in pairs(q)[::stride]:
        if g.degree >= 1:
            expected = to_flint(f % g).pow_mod(exponent, to_flint(g))
            assert to_flint(pow(f, exponent, g)) == expected


def test_bezout_and_inverses(q):
    for f, g in pairs(q):
        gcd, s, t = f.xgcd(g)
        assert f.gcd(g) == gcd
        assert s * f + t * g == gcd
        assert f.lcm(g) * gcd == (f * g).monic()
        if g.degree < 1:
            continue

        assert s.degree < g.degree
        if gcd == 1:
            assert (f * f.inverse_mod(g)) % g == 1
            assert (pow(f, -3, g) * f**3) % g == 1
        else:
            with pytest.raises(ValueError, match="no inverse"):
                f.inverse_mod(g)


def test_irreducibility(q):
    rng = np.random.default_rng(q)
    for degree in [1, 2, 3, 4, 6, 7] * 8:
        f = of_degree(rng, q, degree)
        assert f.is_irreducible() == flint_finds_irreducible(f)
    assert not poly([], q).is_irreducible()
    assert not poly([1], q).is_irreducible()


def test_evaluation(p):
    f = any_poly(np.random.default_rng(p), p, 9)
    flint_f = to_flint(f)
    points = [0, 1, -1, p // 2, p, 10**30]
    expected = [int(flint_f(x % p)) for x in points]
    assert [f(x) for x in points] == expected
    assert f(points).tolist() == expected

    at_zero, at_one, at_minus_one = expected[:3]
    grid = np.array([[0, 1], [-1, 0]], np.int8)
    assert f(grid).tolist() == [[at_zero, at_one], [at_minus_one, at_zero]]


@pytest.mark.filterwarnings("ignore:an integer operand is a constant")
def test_integer_operands_are_constants(p):
    f = poly("x^2 + x", p)
    three = poly([3], p)
    assert f + 3 == f + three
    assert 3 + f == f + three
    assert 3 - f == three - f
    assert np.int8(3) * f == three * f

    # An integer of any size or sign is reduced modulo p.
    assert f * (10**40 * p + 1) == f
    assert f - True == f + (p - 1)
    assert f // -1 == -f
    assert 1 % f == 1
    assert divmod(1, f) == (0, 1)

    for not_an_integer in ["x", 1.5, None, [1]]:
        with pytest.raises(TypeError):
            f + not_an_integer


def test_powers_of_constants_take_any_exponent(p):
    minus_one = poly([-1], p)
    zero = poly([], p)
    x = poly("x", p)
    assert minus_one ** (10**30 + 1) == p - 1
    assert zero**0 == 1
    assert zero ** (10**30) == 0
    # Modulo 1 everything is zero, as for Python's integers.
    assert pow(x, 0, 1) == 0
    with pytest.raises(ValueError, match="needs a modulus"):
        x**-1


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
    zero = poly([], p)
    one = poly([1 + p], p)
    minus_one = poly([-1], p)
    f = poly("x + 1", p)
    padded_f = PrimeFieldPoly([1, 1, 0], p)
    # A set merges two values only if they are equal and have the same hash.
    merged = {zero, one, f, 0, 1, padded_f, minus_one, p - 1}
    assert merged == {0, 1, f, p - 1}
    assert one == np.uint8(1)

    # An unreduced integer and a text have other hashes, so they must not be equal.
    assert one != p + 1
    assert f != "x + 1"
    assert f != PrimeFieldPoly("x + 1", 7)
    assert not zero
    assert one


def test_text_forms_read_back(q):
    for f, _ in pairs(q):
        assert poly(str(f), q) == f
        assert eval(repr(f), vars(robust_crt)) == f
    assert str(PrimeFieldPoly([1, 1, 3], 5)) == "3x^2 + x + 1"
    assert poly("x^15 + 1", q)._repr_latex_() == "$x^{15} + 1$"

    abridged = poly([1] * 1000, q)._repr_latex_()
    assert r"\cdots" in abridged
    assert len(abridged) < 200


def test_coefficients_and_immutability():
    minus_one = BIGGEST - 1
    f = PrimeFieldPoly([-1, 0, 1, 0], BIGGEST)
    assert f.p == BIGGEST
    assert f.degree == 2
    assert f.coeffs.tolist() == [minus_one, 0, 1]
    assert f.to_numpy(4, "desc").tolist() == [0, 1, 0, minus_one]

    zero = GF2Poly([])
    assert zero.degree == -1
    assert zero.coeffs.shape == (0,)

    # The array of coefficients is a copy, so a write to it leaves the polynomial alone.
    f.coeffs[0] = 5
    assert f(0) == minus_one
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
    for degree in (-1, 0, 64):
        assert PrimeFieldPoly.random(degree, p).degree == degree

    seeds = [1, 1, 2, 2**100, 2**100, None, None]
    draws = [PrimeFieldPoly.random(99, p, seed) for seed in seeds]
    assert draws[0] == draws[1]
    assert draws[3] == draws[4]
    # The three seeds and the two draws without a seed all differ.
    assert len(set(draws)) == 5


def test_random_coefficients_are_uniform():
    # Each margin is about four and a half standard deviations of its count.
    degree = 50_000
    counts = np.bincount(PrimeFieldPoly.random(degree, 5, seed=0).coeffs)
    assert np.abs(counts - degree / 5).max() < 400
    ones = int(GF2Poly.random(degree, seed=0)).bit_count()
    assert abs(ones - degree / 2) < 500


def test_both_classes_can_hold_gf2():
    binary = GF2Poly("x + 1")
    general = PrimeFieldPoly("x + 1", 2)
    assert binary == general
    assert hash(binary) == hash(general)
    # A result has the class of its left operand.
    assert type(binary * general) is GF2Poly
    assert type(general * binary) is PrimeFieldPoly


def test_long_operands(q):
    rng = np.random.default_rng(q)
    common = of_degree(rng, q, 40)
    f = of_degree(rng, q, 900) * common
    g = of_degree(rng, q, 410) * common
    flint_f = to_flint(f)
    flint_g = to_flint(g)
    assert to_flint(f * g) == flint_f * flint_g
    assert to_flint(f.gcd(g)) == flint_f.gcd(flint_g)

    quotient, remainder = divmod(f, g)
    flint_quotient, flint_remainder = divmod(flint_f, flint_g)
    assert to_flint(quotient) == flint_quotient
    assert to_flint(remainder) == flint_remainder


def polynomials_to_factor(q):
    """Random polynomials, repeated factors, many factors of one degree, and p-th powers."""
    rng = np.random.default_rng(q)
    a = of_degree(rng, q, 2)
    b = of_degree(rng, q, 3)
    c = of_degree(rng, q, 5)
    for degree in (0, 1, 2, 3, 4, 9, 30, 31, 90):
        yield of_degree(rng, q, degree)
    yield a**2 * b**7 * c
    yield a**13
    yield poly("x^63 - 1", q)
    yield poly("x^5", q)

    # A p-th power has a zero derivative. Only a small characteristic keeps its degree low.
    p = a.p
    if p < 20:
        yield a**p
        yield a**p * b ** (p + 1) * c
        yield (a * c**p) ** p * b ** (2 * p)


def order_of_factors(entry):
    """Factors are sorted by degree, and then by their coefficients from the highest down."""
    factor, _ = entry
    return factor.degree, factor.coeffs[::-1].tolist()


def test_factors_and_roots(q):
    for f in polynomials_to_factor(q):
        expected = [(poly(factor, q), multiplicity) for factor, multiplicity in flint_factors(f)]
        leading_coefficient, factors = f.factor()
        assert factors == sorted(expected, key=order_of_factors)
        assert leading_coefficient == f.coeffs[-1]
        for factor, _ in factors:
            assert type(factor) is type(f)

        # The root of x + c is -c, which is the constant term of its negative.
        linear_factors = [factor for factor, _ in expected if factor.degree == 1]
        expected_roots = [(-factor)(0) for factor in linear_factors]
        roots = f.roots()
        assert roots == sorted(expected_roots)
        for root in roots:
            assert f(root) == 0

    zero = poly([], q)
    with pytest.raises(ValueError, match="zero"):
        zero.factor()
    with pytest.raises(ValueError, match="zero"):
        zero.roots()


def test_random_irreducibles(q):
    cls, field = poly_type(q)
    for degree in (1, 2, 7, 40):
        seed = degree
        f = cls.irreducible(degree, *field, seed=seed)
        assert f == cls.irreducible(degree, *field, seed)
        assert f == f.monic()
        assert f.degree == degree
        assert flint_finds_irreducible(f)
    with pytest.raises(ValueError, match="at least 1"):
        cls.irreducible(0, *field)
