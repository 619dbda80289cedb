"""Both decoders of real residues, against a walk over every fold."""

import functools
import itertools

import every_fold
import numpy as np
import pytest
from every_fold import floats, wrapped
from support import vectors

from robust_crt import RealCRT

COUNTS = [2, 2, 3, 3, 3, 4, 6, 12]


def seeds(count):
    """The ordinary suite takes one seed for each entry of ``COUNTS``."""
    further = range(len(COUNTS), count)
    return [*range(len(COUNTS)), *(pytest.param(s, marks=pytest.mark.exhaustive) for s in further)]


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


@pytest.mark.parametrize("seed", seeds(24))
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
    records = every_fold.records(moduli)
    for level in levels[1:]:
        code = RealCRT(moduli, level=level.level)
        gap = code.witness() + 1e-6
        received = wrapped(gap, m) / 2
        assert abs(received).max() < code.max_error
        assert abs(code.reconstruct(received) - gap) > code.max_error
        # The level before has room for the whole gap, so it needs errors just past its bound.
        before = RealCRT(moduli, level=level.level - 1)
        gap = next(
            float(top - spread / 2)
            for top, spread in records
            if spread <= 4 * before.max_error + 1e-9
        )
        received = wrapped(gap, m) / 2
        assert abs(received).max() == pytest.approx(before.max_error)
        assert before.reconstruct(received * 1.001) != pytest.approx(0, abs=before.max_error)


class ArbitraryWords:
    """Words near to a codeword and far from any, with what the walk finds for them."""

    SIZE = 40

    def __init__(self, seed):
        rng, self.moduli, m = system(seed)
        self.reach = float(every_fold.lcm(self.moduli)) * rng.choice([0.9, 0.3, 0.01])
        self.start = rng.uniform(-self.reach, self.reach)
        self.ends = (self.start, self.start + self.reach)
        code = self.code()

        sent = np.array(code.encode(rng.uniform(*self.ends, self.SIZE)))
        near = sent + rng.normal(0, code.max_error, sent.shape)
        far = rng.uniform(-3, 3, sent.shape) * m[:, None]
        self.received = np.where(np.arange(self.SIZE) % 2, near, far)

        spread = rng.choice([0.3, 1, 6])
        sigma_by_modulus = np.exp(rng.normal(0, spread, len(m)))
        sigma_by_residue = np.exp(rng.normal(0, spread, sent.shape))
        self.sigmas = [sigma_by_modulus, sigma_by_residue]
        self.least_costs = [self.three_least_costs(sigma) for sigma in self.sigmas]
        self.explained = [self.explanation(word, code.max_error) for word in self.received.T]

    def code(self):
        """A new code, which no back end has used."""
        return RealCRT(self.moduli, dynamic_range=self.reach, start=self.start)

    def three_least_costs(self, sigma):
        """A row for each word, which ends in infinities if there are fewer than three minima."""
        m = floats(self.moduli)
        least = np.full((self.SIZE, 3), np.inf)
        for i, own in enumerate(np.broadcast_to(sigma.T, (self.SIZE, len(m)))):
            _, costs = every_fold.least_squares(m, self.received[:, i], own, *self.ends)
            least[i, : len(costs)] = costs[:3]
        return least

    def explanation(self, word, max_error):
        """The one value that explains a word, or NaN if none does."""
        values = every_fold.explanations(floats(self.moduli), word, max_error, *self.ends)
        assert len(values) <= 1
        return values[0] if len(values) else np.nan

    def errors(self, values):
        """A row of errors for each word, if it was sent as its entry of ``values``."""
        return wrapped(self.received.T - values[:, None], floats(self.moduli))


# The walk is the same for every back end.
arbitrary_words = functools.cache(ArbitraryWords)


@pytest.mark.parametrize("seed", seeds(32))
def test_arbitrary_residues(seed, each_backend):
    words = arbitrary_words(seed)
    code = words.code()
    for sigma, least_costs in zip(words.sigmas, words.least_costs, strict=True):
        best = code.reconstruct(words.received, sigma=sigma)
        values, costs = code.candidates(words.received, 3, sigma=sigma)
        assert costs == pytest.approx(least_costs, rel=1e-6, abs=1e-9)
        assert np.isfinite(least_costs[:, 0]).all()
        for rank, found in [(0, best), *enumerate(values.T)]:
            actual = ((words.errors(found) / sigma.T) ** 2).sum(axis=1)
            exists = np.isfinite(least_costs[:, rank])
            assert actual[exists] == pytest.approx(least_costs[exists, rank], rel=1e-6, abs=1e-9)

    result = code.reconstruct(words.received)
    assert result.tolist() == pytest.approx(words.explained, nan_ok=True)
    values, costs = code.candidates(words.received)
    for value, cost, decoded in zip(values[:, 0], costs[:, 0], result, strict=True):
        assert (cost < 1) == (value == pytest.approx(decoded))
    largest_errors = abs(words.errors(values[:, 0])).max(axis=1)
    assert costs[:, 0] == pytest.approx(largest_errors / code.max_error)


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
        pytest.param([1021, 1024, 1031], 1e9, [1, 1, 1], marks=pytest.mark.exhaustive),
        pytest.param([1021, 1024, 1031], 1e9, [1e-4, 1, 1e4], marks=pytest.mark.exhaustive),
        ([1, "1.000001"], 2e5, [1, 1]),
        ([1, "1.000001", "1.000003"], 1e5, [1, 2, 3]),
        ([1, 1000, 1001], 0.5, [1, 1e-5, 1]),
        ([1021, 1024, 1031], 5e7, [1, 1, 1]),
        ([1021, 1024, 1031], 5e7, [1e-4, 1, 1e4]),
    ],
)
def test_many_folds_and_lopsided_systems_are_still_exact(moduli, reach, sigma):
    code, m, sigma = RealCRT(moduli, dynamic_range=reach), floats(moduli), np.array(sigma, float)
    for received in np.random.default_rng(0).uniform(0, m, (2, len(m))):
        cost = ((wrapped(received - code.reconstruct(received, sigma=sigma), m) / sigma) ** 2).sum()
        assert cost == pytest.approx(
            every_fold.least_squares(m, received, sigma, 0, reach)[1][0], rel=1e-5, abs=1e-5
        )
