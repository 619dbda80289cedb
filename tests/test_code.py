"""A code's small members, and what it is as a class."""

import pickle

import numpy as np
import pytest
from support import PAPER, TRIPLE, each_level, random_moduli, reference

from robust_crt import GF2Poly, PrimeFieldPoly, RobustCRT, design_moduli, simulate, sweep


class Link(RobustCRT):
    def __init__(self, moduli, **bounds):
        self.sent = 0

    def encode(self, a):
        self.sent += 1
        return super().encode(a)


def test_it_is_one_class_that_can_be_subclassed():
    assert RobustCRT.__mro__ == (RobustCRT, object)
    link = Link(PAPER, level=2)
    assert (link.reconstruct(link.encode("x")), link.sent) == (GF2Poly("x"), 1)
    assert link == RobustCRT(PAPER, level=2) != "a code"
    assert type(pickle.loads(pickle.dumps(link))) is Link


@pytest.mark.parametrize("p", [2, 251])
@pytest.mark.parametrize("degrees", [(9, 12), (12, 9), (7, 7), (5, 9, 9, 4)])
def test_level_reference_gcd_lcm_and_sigma(p, degrees):
    moduli = random_moduli(np.random.default_rng(p), p, degrees, 2)
    common, multiple = moduli[0].monic(), moduli[0].monic()
    for modulus in moduli:
        common, multiple = common.gcd(modulus), multiple.lcm(modulus)
    for number, code in enumerate(each_level(moduli), 1):
        assert (code.level, code.reference) == (number, reference(moduli))
        assert (code.gcd, code.lcm) == (common, multiple)
    if len(moduli) == 2:
        a, b, chain = moduli[code.reference] // common, moduli[1 - code.reference] // common, []
        while b.degree > 0:
            a, b = b, a % b
            chain.append(b.monic())
        assert code.sigma == tuple(chain)
        assert [f.degree for f in chain[::-1]] == [level.sigma_degree for level in code.levels]


def test_where_there_is_no_level_or_chain():
    assert RobustCRT(PAPER, max_error_degree=3).level is None
    assert RobustCRT([GF2Poly("x"), "x^2"]).sigma == ()
    with pytest.raises(ValueError, match="takes 2 moduli, not 3"):
        _ = RobustCRT(TRIPLE).sigma


@pytest.mark.parametrize("source", [np.random.default_rng, np.random.SeedSequence])
def test_numpy_sources_are_seeds(source):
    code = RobustCRT(PAPER)
    for call in [
        lambda seed: GF2Poly.random(99, seed),
        lambda seed: PrimeFieldPoly.random(99, 5, seed),
        lambda seed: design_moduli(251, 20, 1, seed=seed),
        lambda seed: simulate(code, 99, seed=seed),
        lambda seed: sweep(code, 99, seed=seed),
    ]:
        assert call(source(1)) == call(source(1)) != call(source(2))
    result = simulate(code, 999, error_degree=4, seed=source(1))
    assert simulate(code, 999, error_degree=4, seed=result.seed) == result


def test_a_generator_moves_on():
    rng = np.random.default_rng(0)
    assert GF2Poly.random(99, rng) != GF2Poly.random(99, rng)
