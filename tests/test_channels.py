"""Experiments on channels, against plain loops over the public decoders and enumeration."""

import itertools
import math
import pickle
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import PAPER, ROOT, all_polys, poly, random_moduli

from robust_crt import RealCRT, RobustCRT, design_moduli, simulate, sweep

CAMERA = RealCRT([42, 45, 48], dynamic_range=1920, start=-500)
CHANNELS = {
    "symbols": {"symbol_error_rate": 0.05},
    "losses": {"loss_rate": 0.35},
    "faults": {"fault_rate": 0.2},
    "all, by residue": {
        "symbol_error_rate": [0, 0.1, 0, 0.02, 0.05],
        "loss_rate": [0.1, 0, 0, 0.2, 0.3],
        "fault_rate": 0.1,
    },
    "losses, by residue": {"loss_rate": [0.6, 0.1, 0, 0.5, 0.4]},
    "fewer losses than the distance": {"loss_rate": [0.5, 0, 0, 0.5, 0]},
    "one error past its bound": {"error_degree": [2, -1, 0, 1, 0]},
}
# The channels and decoders for which a formula gives the chance of success. `reconstruct` has one
# for small errors alone, and `correct` for losses alone. Both have one if nothing can fail.
HAS_EXACT = {
    ("one error past its bound", "reconstruct"),
    ("losses", "correct"),
    ("losses, by residue", "correct"),
    ("fewer losses than the distance", "correct"),
    ("fewer losses than the distance", "reconstruct"),
}


def five(q, bounds=1):
    return RobustCRT(
        design_moduli(q, 14, 1, 5, seed=1, distance=3), max_error_degree=bounds, dynamic_range=14
    )


def draw_errors(rng, q, shape, error_degree, symbol_error_rate, fault_rate):
    """The errors of one residue, one for each trial. ``shape`` is the trials by its degree."""
    trials, degree = shape
    is_destroyed = rng.random((trials, 1)) < fault_rate
    is_noisy = is_destroyed | (np.arange(degree) <= error_degree)
    noise = rng.integers(0, q, shape) * is_noisy
    struck = rng.integers(1, q, shape) * (rng.random(shape) < symbol_error_rate)
    return [poly(a, q) + poly(b, q) for a, b in zip(noise, struck, strict=True)]


def plain_loop(
    code, trials, decoder, error_degree=None, symbol_error_rate=0, loss_rate=0, fault_rate=0
):
    """Counts the outcomes of trials that are decoded one by one."""
    rng = np.random.default_rng(0)
    degrees = [m.degree for m in code.moduli]
    bounds = np.broadcast_to(code.max_error_degree, len(degrees)).tolist()
    error_degrees = bounds if error_degree is None else error_degree
    channels = zip(
        *np.broadcast_arrays(degrees, error_degrees, symbol_error_rate, fault_rate), strict=True
    )
    errors_by_residue = [
        draw_errors(rng, code.q, (trials, degree), drawn, symbol, fault)
        for degree, drawn, symbol, fault in channels
    ]
    messages = rng.integers(0, code.q, (trials, code.dynamic_range))
    losses = rng.random((trials, len(degrees))) < loss_rate

    counts = Counter()
    for coeffs, lost, *errors in zip(messages, losses.tolist(), *errors_by_residue, strict=True):
        message = poly(coeffs, code.q)
        word = [
            None if gone else r + e
            for r, e, gone in zip(code.encode(message), errors, lost, strict=True)
        ]
        try:
            result, wrong = (
                code.correct(word) if decoder == "correct" else (code.reconstruct(word), ())
            )
        except ValueError:
            counts["detected"] += 1
            continue
        used = [j for j, gone in enumerate(lost) if not gone and j not in wrong]
        reference = max(used, key=lambda j: (-bounds[j], degrees[j], j))
        counts["recovered" if result == message + errors[reference] else "wrong"] += 1
        counts["within_bound"] += (result - message).degree <= max(bounds)
    return counts


def assert_alike(result, counts, trials):
    for name in ("recovered", "detected", "wrong", "within_bound"):
        share = getattr(result, name) / result.trials
        assert (
            abs(counts[name] - share * trials) <= 4.5 * math.sqrt(trials * share * (1 - share)) + 2
        ), name


@pytest.mark.parametrize("channel", CHANNELS)
@pytest.mark.parametrize("decoder", ["reconstruct", "correct"])
@pytest.mark.parametrize(("q", "bounds"), [(2, 1), (9, 1), (251, 1), (5, (1, -1, 0, 1, 0))])
def test_counts_agree_with_a_plain_loop(q, bounds, decoder, channel):
    code = five(q, bounds)
    counts = plain_loop(code, 700, decoder, **CHANNELS[channel])
    result = simulate(code, 20_000, decoder=decoder, **CHANNELS[channel], seed=1)
    assert_alike(result, counts, 700)
    assert result.within_bound / result.trials > result.guaranteed - 0.015
    if (channel, decoder) not in HAS_EXACT:
        assert result.exact is None
        return
    assert result.exact is not None
    for recovered, trials in [(result.recovered, result.trials), (counts["recovered"], 700)]:
        deviation = math.sqrt(trials * result.exact * (1 - result.exact))
        assert abs(recovered - trials * result.exact) <= 4 * deviation


@pytest.mark.parametrize("count", [6, 20])
def test_a_reed_solomon_code_fails_as_the_binomial_says(count, each_backend):
    code = RobustCRT([poly([a, 1], 256) for a in range(count)], dynamic_range=count - 4)
    expected = sum(math.comb(count, t) * 0.1**t * 0.9 ** (count - t) for t in range(3))
    result = simulate(code, 30_000, symbol_error_rate=0.1, decoder="correct", seed=0)
    assert result.guaranteed == pytest.approx(expected)
    assert result.within_bound / result.trials == pytest.approx(expected, abs=0.012)
    certain = simulate(code, 100, symbol_error_rate=[1] * 2 + [0] * (count - 2), decoder="correct")
    assert certain.within_bound == 100 * certain.guaranteed == 100


@pytest.mark.parametrize("decoder", ["reconstruct", "correct"])
def test_guaranteed_agrees_with_enumeration(decoder):
    code = RobustCRT(
        [poly("x", 3) * poly([a, b, 1], 3) for a, b in [(1, 0), (2, 1), (2, 2)]],
        max_error_degree=0,
        dynamic_range=3,
    )
    symbol, loss, fault = 0.1, 0.2, 0.3
    good = sum(
        math.prod(symbol / 2 if c else 1 - symbol for c in struck.to_numpy(3)) / 9
        for small, struck in itertools.product(all_polys(3, 2), all_polys(3, 3))
        if (small + struck).degree <= 0
    )
    good = (1 - loss) * (fault / 9 + (1 - fault) * good)
    chances = {0: good, 1: loss, 2 if decoder == "correct" else 9: 1 - good - loss}
    expected = sum(
        math.prod(map(chances.get, costs))
        for costs in itertools.product(chances, repeat=3)
        if sum(costs) < code.distance
    )
    rates = {"symbol_error_rate": symbol, "loss_rate": loss, "fault_rate": fault}
    result = simulate(code, 1, error_degree=1, message_degree=3, decoder=decoder, **rates)
    assert (code.distance, result.guaranteed) == (3, pytest.approx(expected / 3))


def test_a_refused_search_is_detected_and_guarantees_nothing():
    code = RobustCRT(
        random_moduli(np.random.default_rng(0), 251, [6] * 90), max_error_degree=1, dynamic_range=30
    )
    result = simulate(code, 20, fault_rate=0.5, decoder="correct", seed=0)
    assert (result.detected, result.guaranteed) == (20, None)


def test_success_past_the_bound_is_not_within_it_and_says_so():
    result = simulate(RobustCRT(PAPER, level=4), 100_000, error_degree=10, seed=0)
    assert (result.exact, result.guaranteed) == (0.25, 2**-7)
    assert result.within_bound < 1000
    for text in (repr(result), result._repr_html_(), repr(sweep(RobustCRT(PAPER), 10))):
        assert "within_bound" in text
        assert "however large" in text


def test_equal_probabilities_print_alike():
    lines = dict(
        line.split()
        for line in repr(
            simulate(five(2), 100, loss_rate=[0, 0, 0, 0.1, 0.3], decoder="correct")
        ).splitlines()
        if len(line.split()) == 2
    )
    assert lines["exact"] == lines["guaranteed"] == lines["success_rate"] == "1"


@pytest.mark.parametrize(
    "noise",
    [
        {"sigma": [0.5, 0.7, 0.9]},
        {"max_error": 1.1},
        {"sigma": 0.3, "loss_rate": 0.1},
        {"fault_rate": 0.1},
    ],
)
def test_real_counts_agree_with_a_plain_loop(noise):
    rng, size, m = np.random.default_rng(0), 50_000, np.array([[42], [45], [48]])
    x, sigma = rng.uniform(-500, 1420, size), noise.get("sigma")
    width = noise.get("max_error", CAMERA.max_error)
    errors = rng.normal(0, sigma, (size, 3)).T if sigma else rng.uniform(-width, width, (3, size))
    lost, destroyed = (
        rng.random((3, size)) < noise.get(name, 0) for name in ("loss_rate", "fault_rate")
    )
    word = np.where(lost, np.nan, np.where(destroyed, rng.uniform(0, m, (3, size)), x + errors))
    miss = CAMERA.reconstruct(word, sigma=sigma) - x
    right = ~np.isnan(miss) & ((abs(miss - errors) < m / 2) | lost | destroyed).all(axis=0)
    counts = {
        "recovered": right,
        "detected": np.isnan(miss),
        "wrong": ~right & ~np.isnan(miss),
        "within_bound": abs(miss) < 0.75,
    }
    result = simulate(CAMERA, 10**6, **noise, seed=1)
    assert_alike(result, {name: flags.sum() for name, flags in counts.items()}, size)
    squares = miss[~np.isnan(miss)] ** 2
    assert abs(result.rms_error**2 - squares.mean()) < 5 * squares.std() / math.sqrt(len(squares))
    inside = (abs((word - x + m / 2) % m - m / 2) < 0.75).all(axis=0).mean()
    assert result.guaranteed == (None if sigma else pytest.approx(inside, abs=0.01))


@pytest.mark.parametrize("options", [{}, {"circular": False, "level": 2}, {"max_error": [1, 18]}])
def test_real_errors_within_the_bound_never_fail_and_normal_ones_average(options):
    result = simulate(RealCRT([234, 377], **options), 100_000, seed=0)
    assert (result.recovered, result.within_bound, result.exact) == (100_000, 100_000, 1)
    assert simulate(CAMERA, 100_000, sigma=0.1, seed=0).rms_error == pytest.approx(
        0.1 / math.sqrt(3), rel=0.01
    )


def test_a_seed_gives_the_same_result_however_it_runs(each_backend):
    rates = {"symbol_error_rate": 0.01, "loss_rate": 0.1, "fault_rate": 0.05, "decoder": "correct"}
    for code, options, expected in [(five(251), rates, 25065), (CAMERA, {"sigma": 0.6}, 29193)]:
        with ThreadPoolExecutor(2) as pool:
            results = {
                simulate(code, 30_000, **options, seed=5, **how)
                for how in ({"threads": 1}, {"threads": 3}, {"executor": pool})
            }
        assert [result.recovered for result in results] == [expected]
    grid = sweep(five(251), 500, symbol_error_rates=[0.01, 0.1], loss_rate=0.1, seed=2)
    assert list(grid) == [
        simulate(five(251), 500, symbol_error_rate=s, loss_rate=0.1, seed=2) for s in (0.01, 0.1)
    ]
    assert grid.to_dict()["symbol_error_rate"] == [0.01, 0.1]


def test_a_sweep_of_the_first_format_still_prints_and_plots():
    (old,) = pickle.loads((ROOT / "tests" / "pickles" / "SweepResult-1.pickle").read_bytes())
    assert old.to_dict()["within_bound"] == [6, 6]
    assert old.plot(kind="failure").containers[0][0].get_ydata().tolist() == [0.4, 0.4]


@pytest.mark.parametrize(
    ("run", "code", "options", "cause"),
    [
        *(
            (simulate, five(2), {name: bad}, "from 0 to 1")
            for name, bad in [
                ("loss_rate", -0.1),
                ("fault_rate", 1.5),
                ("symbol_error_rate", [0, 0, 2, 0, 0]),
            ]
        ),
        (simulate, five(2), {"loss_rate": math.nan}, "finite"),
        (simulate, five(2), {"loss_rate": [0.1] * 4}, "one for each of the 5"),
        (simulate, five(2), {"decoder": "best"}, "decoder must be"),
        (simulate, five(2), {"sigma": 1}, "sigma is for a RealCRT"),
        (simulate, CAMERA, {"symbol_error_rate": 0.1}, "is for a RobustCRT"),
        (simulate, CAMERA, {"error_degree": 0}, "is for a RobustCRT"),
        (simulate, CAMERA, {"decoder": "correct"}, "is for a RobustCRT"),
        (simulate, CAMERA, {"sigma": 0}, "positive"),
        (simulate, CAMERA, {"sigma": 1, "max_error": 1}, "not both"),
        (sweep, five(2), {"sigmas": [1]}, "sigmas is for a RealCRT"),
        (sweep, five(2), {"loss_rate": [0, 0.1, 0.2, 0.3, 0.4]}, "use loss_rates"),
        (sweep, five(2), {"loss_rate": 0.1, "loss_rates": [0.1]}, "not both"),
        (sweep, five(2), {"loss_rates": [0.1, 2]}, r"loss_rates\[1\]"),
    ],
)
def test_refusals_name_their_cause(run, code, options, cause):
    with pytest.raises(ValueError, match=cause):
        run(code, 10, **options)
