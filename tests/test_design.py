"""``design_moduli`` gives the shortest moduli that meet a request, or says why there are none."""

import itertools
import math

import numpy as np
import pytest
from support import FIELDS, poly_type, table

from robust_crt import PrimeFieldPoly, RobustCRT, design_moduli


def assert_designed(q, dynamic_range, error_degree, count):
    """Designs moduli, asserts that they meet the request at the least cost, and returns them."""
    moduli = design_moduli(q, dynamic_range, error_degree, count, seed=dynamic_range)
    assert len(moduli) == count

    # Every modulus holds the common factor, which adds to the range only once.
    common_degree = error_degree + 1
    degrees = [modulus.degree for modulus in moduli]
    assert sum(degrees) == dynamic_range + (count - 1) * common_degree
    assert degrees == sorted(degrees)
    assert degrees[-1] - degrees[0] <= 1

    cls, _ = poly_type(q)
    for modulus in moduli:
        assert type(modulus) is cls
        assert modulus == modulus.monic()
        assert modulus.q == q

    first_level = table(RobustCRT(moduli))[0]
    assert first_level == (error_degree, dynamic_range)
    return moduli


@pytest.mark.parametrize("q", FIELDS)
def test_it_reaches_the_least_total(q):
    dynamic_ranges = [40, 41, 77]
    error_degrees = [-1, 0, 6]
    counts = [2, 3, 5]
    requests = itertools.product(dynamic_ranges, error_degrees, counts)
    for dynamic_range, error_degree, count in requests:
        assert_designed(q, dynamic_range, error_degree, count)


@pytest.mark.parametrize("p", [2, 3, 65521])
@pytest.mark.parametrize("dynamic_range", [6, 7, 8, 31, 1200])
def test_with_two_moduli_each_further_degree_of_error_is_a_level(p, dynamic_range):
    moduli = assert_designed(p, dynamic_range, error_degree=3, count=2)
    # The common factor takes 4 degrees of the range, and the two cofactors share the rest.
    shorter_cofactor_degree = (dynamic_range - 4) // 2
    expected = [(3 + i, dynamic_range - i) for i in range(shorter_cofactor_degree)]
    assert table(RobustCRT(moduli)) == expected


def monic_polys(p, degree):
    """Every monic polynomial of this degree."""
    lower_coeffs = itertools.product(range(p), repeat=degree)
    return [PrimeFieldPoly([*coeffs, 1], p) for coeffs in lower_coeffs]


def coprime_cofactors_exist(p, degrees):
    """Searches all choices for pairwise coprime polynomials of these degrees."""

    def can_extend(product, remaining, start):
        """Whether the choices so far, given by their product, leave room for the remaining degrees.

        The next choice has an index of at least ``start`` among the polynomials of its degree.
        """
        if not remaining:
            return True
        degree, *later = remaining
        for i, candidate in enumerate(monic_polys(p, degree)):
            if i < start or product.gcd(candidate) != 1:
                continue
            # Choices of one degree are made in rising order, so that no set is tried twice.
            next_start = i + 1 if later and later[0] == degree else 0
            if can_extend(product * candidate, later, next_start):
                return True
        return False

    return can_extend(PrimeFieldPoly(1, p), degrees, start=0)


@pytest.mark.parametrize(("p", "highest_degree", "most_moduli"), [(2, 3, 8), (3, 1, 7)])
def test_it_refuses_only_where_no_cofactors_exist(p, highest_degree, most_moduli):
    error_degree = 1
    common_degree = error_degree + 1
    refused_count = 0
    for count in range(3, most_moduli + 1):
        for total in range(count, (highest_degree + 1) * count + 1):
            # The cofactors share the total degree as evenly as they can.
            degrees = [(total + i) // count for i in range(count)]
            dynamic_range = total + common_degree
            if coprime_cofactors_exist(p, degrees):
                assert_designed(p, dynamic_range, error_degree, count)
            else:
                refused_count += 1
                with pytest.raises(ValueError, match=f"no {count} pairwise coprime cofactors"):
                    design_moduli(p, dynamic_range, error_degree, count)
    assert refused_count > 0


def test_it_can_use_every_point_of_the_field():
    moduli = assert_designed(257, dynamic_range=257, error_degree=-1, count=257)
    assert len(set(moduli)) == 257


def test_a_seed_fixes_the_moduli():
    moduli = design_moduli(251, 60, 4, 3, seed=7)
    assert moduli == design_moduli(251, 60, 4, np.int8(3), np.int8(7))
    assert moduli != design_moduli(251, 60, 4, 3, seed=8)
    # Without a seed, each call draws afresh.
    assert design_moduli(251, 60, 4) != design_moduli(251, 60, 4)


# The arguments are the field's order, the dynamic range, the largest error degree and the count.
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
        ((5, 10**6, 1, 1025), "count is 1025, past the limit of 1024"),
        ((5, 3, 0, 5, None, 3), "among any 3 of the 5 moduli, .* ask for at least 4, or for fewer"),
        ((5, 1, 0, 3, None, 3), "ask for at least 2$"),
        ((5, 2, 0, 2), "ask for at least 3$"),
        ((5, 10**12, 1), "past the limit"),
        ((5, 2**24, 2**23, 1024), "MiB, past the limit"),
    ],
)
def test_an_impossible_request_is_refused_with_the_reason(arguments, reason):
    with pytest.raises(ValueError, match=reason):
        design_moduli(*arguments)


@pytest.mark.parametrize("q", [2, 9, 251])
@pytest.mark.parametrize(("count", "distance"), [(2, 2), (3, 2), (5, 3), (5, 5), (7, 3)])
@pytest.mark.parametrize("dynamic_range", [43, 44, 47])
def test_a_distance_costs_the_least_that_counting_allows(q, count, distance, dynamic_range):
    error_degree = 2
    moduli = design_moduli(q, dynamic_range, error_degree, count, seed=1, distance=distance)
    code = RobustCRT(moduli, max_error_degree=error_degree, dynamic_range=dynamic_range)
    assert code.distance == distance

    # Any `needed_count` cofactors must cover what the common factor leaves of the range. So each
    # spare cofactor is as long as the longest of the needed cofactors.
    spare_count = distance - 1
    needed_count = count - spare_count
    common_degree = error_degree + 1
    to_cover = dynamic_range - common_degree
    longest_cofactor = math.ceil(to_cover / needed_count)
    degrees = [modulus.degree for modulus in moduli]
    assert sum(degrees) == count * common_degree + to_cover + spare_count * longest_cofactor
    assert max(degrees) - min(degrees) <= 1

    with pytest.raises(ValueError, match="at least that many moduli"):
        design_moduli(q, dynamic_range, error_degree, count, distance=count + 1)
