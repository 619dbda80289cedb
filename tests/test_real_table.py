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

COUNTS = [2, 2, 2, 3, 3, 4, 6, 12]


def table(code):
    return np.array([level[1:] for level in code.levels])


def test_the_vectors():
    for system in vectors("real_periods"):
        for moduli in (system["moduli"], every_fold.floats(system["moduli"])):
            for circular, key in [(True, "levels"), (False, "levels_not_circular")]:
                assert table(RealCRT(moduli, circular=circular)) == pytest.approx(
                    np.array(system[key]), 1e-12
                )


@pytest.mark.parametrize("seed", range(48))
def test_the_table_is_that_of_a_walk_and_each_level_can_be_asked_for(seed):
    moduli = every_fold.random_moduli(np.random.default_rng(seed), COUNTS[seed % 8])
    for circular in (True, False):
        levels = RealCRT(moduli, circular=circular).levels
        expected = np.array(every_fold.table(moduli, circular))
        assert np.array([level[1:] for level in levels]) == pytest.approx(expected, 1e-14)
        for level, error, reach in levels:
            code = RealCRT(moduli, level=level, circular=circular)
            assert (code.level, code.max_error, code.witness()) == (level, error, reach)
            assert code == RealCRT(moduli, max_error=error, circular=circular) == eval(repr(code))
            assert code == RealCRT(moduli, dynamic_range=reach, circular=circular)
            for wider, longer in [(1 + 1e-9, 1), (1, 1 + 1e-9)]:
                with pytest.raises(ValueError, match="not feasible"):
                    RealCRT(
                        moduli,
                        max_error=error * wider,
                        dynamic_range=reach * longer,
                        circular=circular,
                    )


@pytest.mark.parametrize("seed", range(40))
def test_between_levels_and_with_a_bound_for_each_modulus_the_range_is_the_least_gap(seed):
    rng = np.random.default_rng(seed)
    moduli = every_fold.random_moduli(rng, COUNTS[seed % 7])
    widest = RealCRT(moduli).levels[-1].max_error
    for errors in (
        rng.uniform(0.05, 1, len(moduli)) * widest,
        [rng.uniform(0.1, 1) * widest] * len(moduli),
    ):
        code = RealCRT(moduli, max_error=errors)
        assert code.dynamic_range == pytest.approx(every_fold.least_gap(moduli, errors))
        assert code == eval(repr(code))


def test_a_missing_bound_is_as_large_as_it_can_be():
    assert RealCRT([234, 377], max_error=5).dynamic_range == 1875
    assert RealCRT([234, 377], dynamic_range=1875).max_error == 5
    assert RealCRT([234, 377], max_error=[1, 1]).max_error == 1
    assert RealCRT([234, 377], max_error=[1, 18.5]).max_error == (1, 18.5)


def test_errors_that_do_not_wrap_gain_nothing_from_another_start():
    assert RealCRT([234, 377], level=2, circular=False, start=-900).dynamic_range == 1865.5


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
    assert {RealCRT([form, "6.93"]).levels for form in forms} == {
        RealCRT(["101/10", "693/100"]).levels
    }
    assert RealCRT([210 / 79, 210 / 61, 210 / 41, 210 / 31]).dynamic_range == 210
    assert RealCRT(np.array([42, 45])) == RealCRT(m for m in ("42", 45.0))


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
    levels = RealCRT(moduli).levels
    assert all(level.dynamic_range <= 2**44 * level.max_error for level in levels)
    assert all(a[1] < b[1] and a[2] > b[2] for a, b in itertools.pairwise(levels))
    code, rng = RealCRT(moduli), np.random.default_rng(0)
    x, bound = rng.uniform(0.01, 0.99, 300) * code.dynamic_range, code.max_error
    received = [r + rng.uniform(-0.9, 0.9, 300) * bound for r in code.encode(x)]
    assert abs(code.reconstruct(received) - x).max() < bound
    assert code == eval(repr(code))


@pytest.mark.parametrize(
    ("moduli", "options", "error", "cause"),
    [
        ([3], {}, ValueError, "2 to 12"),
        (range(1, 14), {}, ValueError, "2 to 12"),
        *(
            ([3, bad], {}, ValueError, r"moduli\[1\] must be positive and finite")
            for bad in (0, -2, math.inf, math.nan, "1/0", "nan", Decimal("-1"))
        ),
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
    assert [(text.get_text(), text.xy) for text in ax.texts][1] == ("level 2", (1.5, 672))
