"""``design_moduli``."""

import itertools

import numpy as np
import pytest
from support import FIELDS, poly_type, table

from robust_crt import PrimeFieldPoly, RobustCRT, design_moduli


def assert_designed(p, size, degree, count):
    moduli = design_moduli(p, size, degree, count, seed=size)
    degrees = [m.degree for m in moduli]
    assert len(moduli) == count
    assert sum(degrees) == size + (count - 1) * (degree + 1)
    assert degrees == sorted(degrees)
    assert degrees[-1] - degrees[0] <= 1
    assert all(type(m) is poly_type(p)[0] for m in moduli)
    assert all(m == m.monic() and m.q == p for m in moduli)
    assert table(RobustCRT(moduli))[0] == (degree, size)
    return moduli


@pytest.mark.parametrize("p", FIELDS)
def test_it_reaches_the_least_total(p):
    for size, degree, count in itertools.product([40, 41, 77], [-1, 0, 6], [2, 3, 5]):
        assert_designed(p, size, degree, count)


@pytest.mark.parametrize("p", [2, 3, 65521])
@pytest.mark.parametrize("size", [6, 7, 8, 31, 1200])
def test_with_two_moduli_each_further_degree_of_error_is_a_level(p, size):
    moduli = assert_designed(p, size, 3, 2)
    assert table(RobustCRT(moduli)) == [(3 + i, size - i) for i in range((size - 4) // 2)]


def coprime_cofactors_exist(p, degrees):
    def monics(degree):
        return [PrimeFieldPoly([*c, 1], p) for c in itertools.product(range(p), repeat=degree)]

    def extend(taken, rest, start):
        if not rest:
            return True
        return any(
            extend(taken * f, rest[1:], i + 1 if rest[1:2] == rest[:1] else 0)
            for i, f in enumerate(monics(rest[0]))
            if i >= start and taken.gcd(f) == 1
        )

    return extend(PrimeFieldPoly(1, p), degrees, 0)


@pytest.mark.parametrize(("p", "highest", "most"), [(2, 3, 8), (3, 1, 7)])
def test_it_refuses_only_where_no_cofactors_exist(p, highest, most):
    refused = 0
    for count in range(3, most + 1):
        for total in range(count, (highest + 1) * count + 1):
            if coprime_cofactors_exist(p, [(total + i) // count for i in range(count)]):
                assert_designed(p, total + 2, 1, count)
            else:
                refused += 1
                with pytest.raises(ValueError, match=f"no {count} pairwise coprime cofactors"):
                    design_moduli(p, total + 2, 1, count)
    assert refused


def test_it_can_use_every_point_of_the_field():
    assert len(set(assert_designed(257, 257, -1, 257))) == 257


def test_a_seed_fixes_the_moduli():
    assert design_moduli(251, 60, 4, 3, seed=7) == design_moduli(251, 60, 4, np.int8(3), np.int8(7))
    assert design_moduli(251, 60, 4, 3, seed=7) != design_moduli(251, 60, 4, 3, seed=8)
    assert design_moduli(251, 60, 4) != design_moduli(251, 60, 4)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((6, 10, 1), "no prime power"),
        ((5, 0, -1), "dynamic_range must be at least 1"),
        ((5, 10, -2), "max_error_degree must be at least -1"),
        ((5, 10, 10), "ask for at least 13"),
        ((5, 10, 2**63 - 1), "too short"),
        ((5, 4, 0, 4), "too short to share among 4 moduli"),
        ((5, 10, 1, 1), "count must be at least 2"),
        ((5, 10**6, 1, 1025), "1024"),
        ((5, 10**12, 1), "past the limit"),
        ((5, 2**24, 2**23, 1024), "MiB, past the limit"),
    ],
)
def test_an_impossible_request_is_refused_with_the_reason(arguments, reason):
    with pytest.raises(ValueError, match=reason):
        design_moduli(*arguments)


@pytest.mark.parametrize("q", [2, 9, 251])
@pytest.mark.parametrize(("count", "distance"), [(2, 2), (3, 2), (5, 3), (5, 5), (7, 3)])
@pytest.mark.parametrize("reach", [43, 44, 47])
def test_a_distance_costs_the_least_that_counting_allows(q, count, distance, reach):
    moduli = design_moduli(q, reach, 2, count, seed=1, distance=distance)
    degrees, needed = [m.degree for m in moduli], count - distance + 1
    assert RobustCRT(moduli, max_error_degree=2, dynamic_range=reach).distance == distance
    assert sum(degrees) == reach - 3 + 3 * count + (distance - 1) * -(-(reach - 3) // needed)
    assert max(degrees) - min(degrees) <= 1
    with pytest.raises(ValueError, match="at least that many moduli"):
        design_moduli(q, reach, 2, count, distance=count + 1)
