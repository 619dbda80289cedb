"""Both decoders of real residues, against a walk over every fold."""

import itertools

import every_fold
import numpy as np
import pytest
from every_fold import floats, wrapped
from support import vectors

from robust_crt import RealCRT

COUNTS = [2, 2, 3, 3, 3, 4, 6, 12]


def system(seed):
    rng = np.random.default_rng(seed)
    moduli = every_fold.random_moduli(rng, COUNTS[seed % 8])
    return rng, moduli, floats(moduli)


def test_the_vectors(each_backend):
    for case in vectors("real_periods"):
        code = RealCRT(case["moduli"], dynamic_range=case["dynamic_range"], start=case["start"])
        received = np.array([row["received"] for row in case["rows"]]).T
        expected = [row["most_likely"] for row in case["rows"]]
        assert code.reconstruct(received, sigma=case["sigma"]) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("moduli", "expected"),
    [([2, 3, 5, 7], 2.01e-4), ([210 / 79, 210 / 61, 210 / 41, 210 / 31], 2.96e-4)],
)
def test_the_mean_square_errors_of_akhlaq_mckilliam_and_subramanian(moduli, expected):
    code, sigma = RealCRT(moduli, dynamic_range=210), np.sqrt(8.47e-5) * np.array(moduli)
    received = np.random.default_rng(0).normal(code.encode(20 * np.pi), sigma, (100_000, 4)).T
    errors = code.reconstruct(received, sigma=sigma) - 20 * np.pi
    assert np.mean(errors**2) == pytest.approx(expected, rel=0.02)


def extreme_errors(rng, bounds, size):
    return rng.choice([-1, 1, 1, -1, 0.3], (len(bounds), size)) * bounds[:, None] * (1 - 1e-7)


def values_with_both_ends(rng, code, size):
    near = rng.uniform(0, np.min(code.max_error), size // 4)
    offsets = [
        [0],
        near,
        code.dynamic_range - 1e-9 - near,
        rng.uniform(0, code.dynamic_range, size // 2),
    ]
    return code.start + np.concatenate(offsets)


@pytest.mark.parametrize("seed", range(24))
def test_the_guarantee_holds_just_inside_the_bound(seed, each_backend):
    rng, moduli, m = system(seed)
    levels, whole = RealCRT(moduli).levels, float(every_fold.lcm(moduli))
    choices = [{"level": level.level} for level in levels]
    choices += [{"max_error": rng.uniform(0.1, 1, len(m)) * levels[-1].max_error}]
    choices += [{"dynamic_range": whole - levels[0].max_error}]
    for choice, start in itertools.product(choices, [0, -rng.uniform(0, whole)]):
        code = RealCRT(moduli, **choice, start=start)
        bounds, x = np.broadcast_to(code.max_error, len(m)), values_with_both_ends(rng, code, 400)
        received = (np.array(code.encode(x)) + extreme_errors(rng, bounds, len(x))) % m[:, None]
        result = code.reconstruct(received)
        ends_meet = code.dynamic_range > whole - 2 * bounds.min()
        assert abs(wrapped(result - x, whole) if ends_meet else result - x).max() < bounds.min()
        end = start + (whole if ends_meet else code.dynamic_range)
        assert ((start <= result) & (result < end)).all()


@pytest.mark.parametrize("seed", range(24))
def test_errors_that_do_not_wrap_are_undone_over_the_longer_range(seed, each_backend):
    rng, moduli, m = system(seed)
    for level in RealCRT(moduli, circular=False).levels:
        code = RealCRT(moduli, level=level.level, circular=False)
        x = values_with_both_ends(rng, code, 400)
        errors = extreme_errors(rng, np.full(len(m), code.max_error), len(x))
        received = np.clip(np.array(code.encode(x)) + errors, 0, m[:, None] - 1e-10)
        assert abs(code.reconstruct(received) - x).max() < code.max_error


@pytest.mark.parametrize("seed", range(24))
def test_just_past_the_range_or_the_bound_two_values_share_their_residues(seed):
    _, moduli, m = system(seed)
    levels = RealCRT(moduli).levels
    for level in levels[1:]:
        code = RealCRT(moduli, level=level.level)
        gap = code.witness() + 1e-6
        received = wrapped(gap, m) / 2
        assert abs(received).max() < code.max_error
        assert abs(code.reconstruct(received) - gap) > code.max_error
        # The level before has room for the whole gap, so it needs errors just past its bound.
        before = RealCRT(moduli, level=level.level - 1)
        gap = next(
            float(max(y) + min(y)) / 2
            for y in every_fold.vectors(moduli)
            if max(y) - min(y) <= 4 * before.max_error + 1e-9
        )
        received = wrapped(gap, m) / 2
        assert abs(received).max() == pytest.approx(before.max_error)
        assert before.reconstruct(received * 1.001) != pytest.approx(0, abs=before.max_error)


@pytest.mark.parametrize("seed", range(32))
def test_arbitrary_residues(seed, each_backend):
    rng, moduli, m = system(seed)
    reach = float(every_fold.lcm(moduli)) * rng.choice([0.9, 0.3, 0.01])
    code = RealCRT(moduli, dynamic_range=reach, start=rng.uniform(-reach, reach))
    ends, size = (code.start, code.start + reach), 40
    near = np.array(code.encode(rng.uniform(*ends, size))) + rng.normal(
        0, code.max_error, (len(m), size)
    )
    received = np.where(np.arange(size) % 2, near, rng.uniform(-3, 3, near.shape) * m[:, None])
    spread = rng.choice([0.3, 1, 6])
    for sigma in (
        np.exp(rng.normal(0, spread, (len(m), 1))),
        np.exp(rng.normal(0, spread, near.shape)),
    ):
        given = sigma[:, 0] if sigma.shape[1] == 1 else sigma
        best, (values, costs) = (
            code.reconstruct(received, sigma=given),
            code.candidates(received, 3, sigma=given),
        )
        for i, own in enumerate(np.broadcast_to(sigma, near.shape).T):
            expected = every_fold.least_squares(m, received[:, i], own, *ends)[1][:3]
            found = np.array([best[i], *values[i, : len(expected)]])
            actual = ((wrapped(received[:, i] - found[:, None], m) / own) ** 2).sum(axis=1)
            assert actual == pytest.approx([expected[0], *expected], rel=1e-6, abs=1e-9)
            assert costs[i] == pytest.approx(
                [*expected, *[np.inf] * (3 - len(expected))], rel=1e-6, abs=1e-9
            )
    result, (values, costs) = code.reconstruct(received), code.candidates(received)
    for i in range(size):
        expected = every_fold.explanations(m, received[:, i], code.max_error, *ends)
        assert [result[i]] == pytest.approx([*expected] or [np.nan], nan_ok=True)
        assert (costs[i, 0] < 1) == (values[i, 0] == pytest.approx(result[i]))
        assert costs[i, 0] == pytest.approx(
            abs(wrapped(received[:, i] - values[i, 0], m)).max() / code.max_error
        )


def test_at_the_whole_lcm_each_folding_is_listed_once():
    values, costs = RealCRT([2, 3]).candidates([1.9, 2.95], 6, sigma=1)
    expected = every_fold.least_squares(
        np.array([2.0, 3]), np.array([1.9, 2.95]), np.ones(2), -20, 20
    )
    assert values[0] == pytest.approx(5.925)
    assert set(values[np.isfinite(costs)].round(6)) == set(
        (expected[0][abs(expected[0]) < 20] % 6).round(6)
    )
    assert np.isfinite(costs).sum() == len(set(values[np.isfinite(costs)].round(6)))


@pytest.mark.parametrize("sigma", [None, 0.1])
def test_a_lost_residue_gives_nan_exactly_where_the_rest_are_ambiguous(sigma):
    code, x = RealCRT([42, 45, 48], dynamic_range=1000), np.arange(3.5, 1000, 7)
    for lost, period in enumerate([720, 336, 630]):
        word = list(code.encode(x))
        word[lost] = None
        expected = np.where((x >= period) | (x + period < 1000), np.nan, x)
        assert code.reconstruct(word, sigma=sigma) == pytest.approx(expected, nan_ok=True)
    assert np.isnan(code.reconstruct([1, None, None], sigma=sigma))
    assert np.isnan(code.reconstruct([None] * 3, sigma=sigma))
    assert RealCRT([42, 45], dynamic_range=40).reconstruct([None, 7], sigma=sigma) == 7
    assert np.isnan(
        RealCRT([1021, 1024, 1031], dynamic_range=1e9).reconstruct([5, None, None], sigma=sigma)
    )


@pytest.mark.parametrize(
    ("moduli", "reach", "sigma"),
    [
        ([1021, 1024, 1031], 1e9, [1, 1, 1]),
        ([1021, 1024, 1031], 1e9, [1e-4, 1, 1e4]),
        ([1, "1.000001"], 2e5, [1, 1]),
        ([1, "1.000001", "1.000003"], 1e5, [1, 2, 3]),
        ([1, 1000, 1001], 0.5, [1, 1e-5, 1]),
    ],
)
def test_many_folds_and_lopsided_systems_are_still_exact(moduli, reach, sigma):
    code, m, sigma = RealCRT(moduli, dynamic_range=reach), floats(moduli), np.array(sigma, float)
    for received in np.random.default_rng(0).uniform(0, m, (2, len(m))):
        cost = ((wrapped(received - code.reconstruct(received, sigma=sigma), m) / sigma) ** 2).sum()
        assert cost == pytest.approx(
            every_fold.least_squares(m, received, sigma, 0, reach)[1][0], rel=1e-5, abs=1e-5
        )
