"""The exact CRT, Proposition 1 and the cascade."""

import functools
import itertools

import numpy as np
import pytest
from support import FIELDS, PAPER, any_poly, poly, table, tangled_moduli, vectors

from robust_crt import GF2Poly, InconsistentResiduesError, RobustCRT, bounds, chinese_remainder


def lcm(moduli):
    return functools.reduce(lambda a, b: a.lcm(b), moduli)


@pytest.mark.parametrize("p", FIELDS)
@pytest.mark.parametrize("count", [1, 2, 3, 9])
def test_the_exact_theorem_inverts_reduction(p, count):
    rng = np.random.default_rng(count)
    moduli = tangled_moduli(rng, p, count)
    message = any_poly(rng, p, lcm(moduli).degree)
    unreduced = [message + m * any_poly(rng, p, 5) for m in moduli]
    assert chinese_remainder(unreduced, moduli) == message


def test_a_contradiction_names_its_two_residues():
    with pytest.raises(InconsistentResiduesError, match=r"residues\[0\] and residues\[2\]"):
        chinese_remainder([0, 1, 1], [GF2Poly("x^2"), "x + 1", "x^3 + x^2 + x"])
    with pytest.raises(ValueError, match="1 entries for 2 moduli"):
        chinese_remainder([0], PAPER)


def test_proposition_1_matches_the_vectors():
    for system in vectors("many_moduli"):
        moduli = [poly(m, system["p"]) for m in system["moduli"]]
        assert bounds.pairwise_gcd(moduli) == system["pairwise_gcd_bound"]


@pytest.mark.parametrize("p", [2, 3, 251])
def test_the_cascade_is_the_best_of_every_split(p):
    rng = np.random.default_rng(p)
    for count in [2, 3, 4, 5] * 4:
        moduli, found = tangled_moduli(rng, p, count, factors=4), set()
        for sides in list(itertools.product([0, 1], repeat=count))[1:-1]:
            groups = [
                [m for m, s in zip(moduli, sides, strict=True) if s == side] for side in (0, 1)
            ]
            limits = [bounds.pairwise_gcd(group) for group in groups if len(group) > 1]
            joined = table(RobustCRT([lcm(group) for group in groups]))
            found |= {(min([tau, *limits]), size) for tau, size in joined}
        best = [
            a for a in found if not any(b != a and b[0] >= a[0] and b[1] >= a[1] for b in found)
        ]
        assert bounds.cascade(moduli) == sorted(best)


def test_the_cascade_refuses_more_than_it_can_search():
    with pytest.raises(ValueError, match="limit is 16 moduli, not 17"):
        bounds.cascade([GF2Poly("x")] * 17)
