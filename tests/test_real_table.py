"""The levels of real moduli, and the choice of bounds."""

import itertools
import math
from decimal import Decimal
from fractions import Fraction

import every_fold
import numpy as np
import pytest
from support import vectors

from robust_crt import RealCRT

# Successive seeds take these numbers of moduli in turn.
MODULUS_COUNTS = [2, 2, 2, 3, 3, 4, 6, 12]
# This factor takes a bound just past its limit, but further than rounding could.
JUST_PAST = 1 + 1e-9
# No range is more than this many times its error bound, so that floats can still resolve an error.
PRECISION_LIMIT = 2**44


def table(levels):
    """An array with a row for each level, of its error bound and its range."""
    return np.array([(level.max_error, level.dynamic_range) for level in levels])


def test_the_vectors():
    for system in vectors("real_periods"):
        exact_moduli = system["moduli"]
        rounded_moduli = every_fold.floats(exact_moduli)
        for moduli in (exact_moduli, rounded_moduli):
            for circular, key in [(True, "levels"), (False, "levels_not_circular")]:
                levels = RealCRT(moduli, level=1, circular=circular).levels
                expected = np.array(system[key])
                assert table(levels) == pytest.approx(expected, rel=1e-12)


def check_level(moduli, level, circular):
    """The level's number, bound and range each ask for the same code, and neither can grow."""
    number, max_error, dynamic_range = level
    code = RealCRT(moduli, level=number, circular=circular)
    assert code.level == number
    assert code.max_error == max_error
    assert code.witness() == dynamic_range
    assert RealCRT(moduli, max_error=max_error, circular=circular) == code
    assert RealCRT(moduli, dynamic_range=dynamic_range, circular=circular) == code
    assert eval(repr(code)) == code

    wider_error = max_error * JUST_PAST
    with pytest.raises(ValueError, match="not feasible"):
        RealCRT(moduli, max_error=wider_error, dynamic_range=dynamic_range, circular=circular)
    longer_range = dynamic_range * JUST_PAST
    with pytest.raises(ValueError, match="not feasible"):
        RealCRT(moduli, max_error=max_error, dynamic_range=longer_range, circular=circular)


@pytest.mark.parametrize("seed", range(48))
def test_the_table_is_that_of_a_walk_and_each_level_can_be_asked_for(seed):
    rng = np.random.default_rng(seed)
    moduli = every_fold.random_moduli(rng, MODULUS_COUNTS[seed % len(MODULUS_COUNTS)])
    for circular in (True, False):
        levels = RealCRT(moduli, circular=circular).levels
        expected = np.array(every_fold.table(moduli, circular))
        assert table(levels) == pytest.approx(expected, rel=1e-14)
        for level in levels:
            check_level(moduli, level, circular)


@pytest.mark.parametrize("seed", range(40))
def test_between_levels_and_with_a_bound_for_each_modulus_the_range_is_the_least_gap(seed):
    rng = np.random.default_rng(seed)
    counts = MODULUS_COUNTS[:-1]
    moduli = every_fold.random_moduli(rng, counts[seed % len(counts)])
    widest_bound = RealCRT(moduli).levels[-1].max_error
    unequal_bounds = rng.uniform(0.05, 1, len(moduli)) * widest_bound
    shared_bound = rng.uniform(0.1, 1) * widest_bound
    equal_bounds = [shared_bound] * len(moduli)
    for bounds in (unequal_bounds, equal_bounds):
        code = RealCRT(moduli, max_error=bounds)
        assert code.dynamic_range == pytest.approx(every_fold.least_gap(moduli, bounds))
        assert eval(repr(code)) == code


def test_a_missing_bound_is_as_large_as_it_can_be():
    # A record, as `every_fold` defines it, lies at 1885 = 5 * 377. The range ends twice the bound
    # before that record.
    assert RealCRT([234, 377], max_error=5).dynamic_range == 1875
    assert RealCRT([234, 377], dynamic_range=1875).max_error == 5

    # Bounds that are given stay as they are, and equal ones are reported as one.
    assert RealCRT([234, 377], max_error=[1, 1]).max_error == 1
    assert RealCRT([234, 377], max_error=[1, 18.5]).max_error == (1, 18.5)


def test_errors_that_do_not_wrap_gain_nothing_from_another_start():
    # From the start 0 the range would be 1885. From another start it is as if errors wrapped.
    code = RealCRT([234, 377], level=2, circular=False, start=-900)
    assert code.dynamic_range == 1865.5


def test_every_way_to_write_a_modulus():
    forms = [
        10.1,
        "10.1",
        " 101/10 ",
        Decimal("10.10"),
        Fraction(101, 10),
        np.float32(10.1),
        "1.01e1",
    ]
    tables = {RealCRT([form, "6.93"], level=1).levels for form in forms}
    assert tables == {RealCRT(["101/10", "693/100"]).levels}

    # No float holds these fractions exactly, but their multiples agree at 210 to within rounding.
    assert RealCRT([210 / 79, 210 / 61, 210 / 41, 210 / 31]).dynamic_range == 210

    generator = (m for m in ("42", 45.0))
    assert RealCRT(np.array([42, 45])) == RealCRT(generator)


@pytest.mark.parametrize(
    "moduli",
    [
        [1, math.pi],
        [1, math.sqrt(2), math.e],
        [1, 1 + 2**-50],
        [1e-3, 1e6 * math.pi],
        [2**61 - 1, 2**61 + 1],
        np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]),
        [991, 997, 1009, 1013, 1019, 1021],
        [Fraction(10**30 + k, 10**30 + 3 * k + 1) * k for k in range(1, 7)],
    ],
)
def test_a_table_stops_where_floats_do_and_still_decodes(moduli):
    code = RealCRT(moduli, level=1)
    levels = code.levels
    for level in levels:
        assert level.dynamic_range <= PRECISION_LIMIT * level.max_error
    for level, following in itertools.pairwise(levels):
        assert level.max_error < following.max_error
        assert level.dynamic_range > following.dynamic_range

    # The values keep clear of the ends, and the errors of the bound, to leave room for rounding.
    size = 300
    rng = np.random.default_rng(0)
    values = rng.uniform(0.01, 0.99, size) * code.dynamic_range
    received = []
    for residues in code.encode(values):
        errors = rng.uniform(-0.9, 0.9, size) * code.max_error
        received.append(residues + errors)
    misses = code.reconstruct(received) - values
    assert abs(misses).max() < code.max_error
    assert eval(repr(code)) == code


BAD_SECOND_MODULUS = r"moduli\[1\] must be positive and finite"


@pytest.mark.parametrize(
    ("moduli", "options", "error", "cause"),
    [
        ([3], {}, ValueError, "2 to 12"),
        (range(1, 14), {}, ValueError, "2 to 12"),
        ([3, 0], {}, ValueError, BAD_SECOND_MODULUS),
        ([3, -2], {}, ValueError, BAD_SECOND_MODULUS),
        ([3, math.inf], {}, ValueError, BAD_SECOND_MODULUS),
        ([3, math.nan], {}, ValueError, BAD_SECOND_MODULUS),
        ([3, "1/0"], {}, ValueError, BAD_SECOND_MODULUS),
        ([3, "nan"], {}, ValueError, BAD_SECOND_MODULUS),
        ([3, Decimal("-1")], {}, ValueError, BAD_SECOND_MODULUS),
        ([3, "1e999999999"], {}, ValueError, "limits"),
        ([3, 10**5000], {}, ValueError, "limits"),
        ([3, 1e20], {}, ValueError, "limit"),
        ([3, "4,5"], {}, ValueError, "not a number"),
        ([3, 1j], {}, TypeError, "complex"),
        ("35", {}, TypeError, "list"),
        ([3, 5], {"dynamic_range": 16}, ValueError, "past the lcm"),
        ([3, 5], {"dynamic_range": 16, "max_error": 0.1}, ValueError, "past the lcm"),
        ([1, math.pi], {"dynamic_range": 1e12}, ValueError, "precision limit"),
        ([3, 5], {"dynamic_range": 15, "max_error": 1e-15}, ValueError, "precision limit"),
        ([3, 5], {"start": 1e18}, ValueError, "precision limit"),
        ([4, 8], {"start": 2**46 + 1}, ValueError, r"at most 2\^46 times max_error"),
        ([3, 5], {"start": math.nan}, ValueError, "start must be finite"),
        ([3, 5], {"start": "1"}, TypeError, "start"),
        ([3, 5], {"max_error": 0}, ValueError, "must be positive"),
        ([3, 5], {"max_error": 2}, ValueError, "nearest feasible"),
        ([3, 5], {"max_error": [0.1, 3]}, ValueError, "nearest feasible"),
        ([3, 5], {"max_error": [0.1] * 3}, ValueError, "one for each"),
        ([3, 5], {"level": 9}, ValueError, "does not exist"),
        ([3, 5], {"level": 1, "max_error": 0.1}, ValueError, "either"),
    ],
    ids=lambda _: "",
)
def test_refusals_name_their_cause(moduli, options, error, cause):
    with pytest.raises(error, match=cause):
        RealCRT(moduli, **options)


def test_the_plot_marks_each_level():
    ax = RealCRT([42, 45, 48]).levels.plot()
    second_label = ax.texts[1]
    assert second_label.get_text() == "level 2"
    assert second_label.xy == (1.5, 672)
