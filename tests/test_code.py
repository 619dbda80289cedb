"""A code's small members, and what it is as a class."""

import pickle

import numpy as np
import pytest
from support import PAPER, TRIPLE, each_level, random_moduli, reference

from robust_crt import GF2Poly, PrimeFieldPoly, RobustCRT, design_moduli, simulate, sweep


class Link(RobustCRT):
    """A user's subclass, which counts the messages that it encodes."""

    def __init__(self, moduli, **bounds):
        self.sent = 0

    def encode(self, a):
        self.sent += 1
        return super().encode(a)


def test_it_is_one_class_that_can_be_subclassed():
    assert RobustCRT.__mro__ == (RobustCRT, object)

    link = Link(PAPER, level=2)
    assert link.reconstruct(link.encode("x")) == GF2Poly("x")
    assert link.sent == 1

    plain = RobustCRT(PAPER, level=2)
    assert link == plain
    assert plain != "a code"

    unpickled = pickle.loads(pickle.dumps(link))
    assert type(unpickled) is Link


def remainder_chain(a, b):
    """The monic remainders of Euclid's algorithm on coprime ``a`` and ``b``, down to a constant."""
    chain = []
    while b.degree > 0:
        remainder = a % b
        chain.append(remainder.monic())
        a = b
        b = remainder
    return tuple(chain)


@pytest.mark.parametrize("p", [2, 251])
@pytest.mark.parametrize("degrees", [(9, 12), (12, 9), (7, 7), (5, 9, 9, 4)])
def test_level_reference_gcd_lcm_and_sigma(p, degrees):
    moduli = random_moduli(np.random.default_rng(p), p, degrees, common=2)
    gcd = moduli[0].monic()
    lcm = moduli[0].monic()
    for modulus in moduli:
        gcd = gcd.gcd(modulus)
        lcm = lcm.lcm(modulus)

    codes = each_level(moduli)
    for number, code in enumerate(codes, start=1):
        assert code.level == number
        assert code.reference == reference(moduli)
        assert code.gcd == gcd
        assert code.lcm == lcm

    if len(moduli) == 2:
        code = codes[-1]
        reference_cofactor = moduli[code.reference] // gcd
        other_cofactor = moduli[1 - code.reference] // gcd
        chain = remainder_chain(reference_cofactor, other_cofactor)
        assert code.sigma == chain
        # The first level belongs to the last remainder.
        chain_degrees = [remainder.degree for remainder in reversed(chain)]
        assert chain_degrees == [level.sigma_degree for level in code.levels]


def test_where_there_is_no_level_or_chain():
    assert RobustCRT(PAPER, max_error_degree=3).level is None
    # One modulus divides the other, so Euclid's algorithm has no step to take.
    assert RobustCRT([GF2Poly("x"), "x^2"]).sigma == ()
    with pytest.raises(ValueError, match="takes 2 moduli, not 3"):
        _ = RobustCRT(TRIPLE).sigma


@pytest.mark.parametrize("source", [np.random.default_rng, np.random.SeedSequence])
def test_numpy_sources_are_seeds(source):
    code = RobustCRT(PAPER)
    seeded_calls = [
        lambda seed: GF2Poly.random(99, seed),
        lambda seed: PrimeFieldPoly.random(99, 5, seed),
        lambda seed: design_moduli(251, 20, 1, seed=seed),
        lambda seed: simulate(code, 99, seed=seed),
        lambda seed: sweep(code, 99, seed=seed),
    ]
    for call in seeded_calls:
        first = call(source(1))
        again = call(source(1))
        assert first == again
        assert again != call(source(2))

    # A result records a seed that repeats it.
    result = simulate(code, 999, error_degree=4, seed=source(1))
    assert simulate(code, 999, error_degree=4, seed=result.seed) == result


def test_a_generator_moves_on():
    rng = np.random.default_rng(0)
    first = GF2Poly.random(99, rng)
    second = GF2Poly.random(99, rng)
    assert first != second
