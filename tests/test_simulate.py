"""What experiments count, and how their results read."""

import dataclasses
import itertools
import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from support import FIELDS, PAPER, TRIPLE, all_polys, poly, random_moduli, sampled

from robust_crt import InconsistentResiduesError, RobustCRT, simulate, sweep

CODE = RobustCRT(PAPER, level=2)


def assert_plausible(count, trials, probability):
    assert abs(count - trials * probability) <= 5 * math.sqrt(
        trials * probability * (1 - probability)
    )


@pytest.mark.parametrize(
    ("level", "error", "message", "exact"),
    [
        (2, 2, 15, 1),
        (2, 3, 15, 1 / 2),
        (2, 4, 15, 1 / 4),
        (2, 2, 16, 1 / 2),
        (3, 5, 14, 1 / 4),
        (4, 7, 14, 1 / 16),
    ],
)
def test_the_papers_moduli(level, error, message, exact):
    code = RobustCRT(PAPER, level=level)
    result = simulate(code, 200_000, error_degree=error, message_degree=message, seed=0)
    assert (result.exact, result.detected) == (exact, 0)
    assert result.recovered + result.wrong == sum(result.histogram.values()) == 200_000
    assert_plausible(result.recovered, 200_000, exact)


UNEVEN = [(1, -1), (2, 0), (3, 0), (0, 2)]


@pytest.mark.parametrize(
    ("p", "moduli", "given"),
    [
        (2, ["x^3 + x", "x^4 + x^2 + x"], {"level": 1}),
        (2, ["x^4 + x + 1", "x^2 + x"], {"max_error_degree": 0, "dynamic_range": 2}),
        (2, ["x^3 + x + 1", "x + 1", "x^3 + x^2"], {"max_error_degree": 0, "dynamic_range": 4}),
        (3, ["x^2 + 1", "2x^2 + x"], {"max_error_degree": -1, "dynamic_range": 3}),
        (
            2,
            ["x^4 + x + 1", "x^3 + x + 1", "x^3 + 1"],
            {"max_error_degree": [1, -1, 0], "dynamic_range": 4},
        ),
    ],
)
def test_full_enumeration_confirms_exact_and_every_count(p, moduli, given):
    code = RobustCRT([poly(m, p) for m in moduli], **given)
    ref = code.reference
    # The reference's error reaches past the others, or falls short of them.
    uneven = [[own if j == ref else rest for j in range(len(moduli))] for own, rest in UNEVEN]
    for error, message in itertools.product(
        [-1, 0, 1, 3, *uneven], [-1, code.dynamic_range - 1, code.dynamic_range]
    ):
        outcomes, total = Counter(), 0
        each = zip(code.moduli, np.broadcast_to(error, len(moduli)).tolist(), strict=True)
        patterns = [all_polys(p, min(degree + 1, m.degree)) for m, degree in each]
        for a, *errors in itertools.product(all_polys(p, message + 1), *patterns):
            total += 1
            try:
                gap = (
                    code.reconstruct([a % m + e for m, e in zip(code.moduli, errors, strict=True)])
                    - a
                )
                outcomes.update([gap.degree, "recovered" if gap == errors[ref] else "wrong"])
            except InconsistentResiduesError:
                outcomes["detected"] += 1
        result = simulate(code, 20_000, error_degree=error, message_degree=message, seed=3)
        if result.exact is None:
            assert error in uneven
            assert error[ref] >= min(m.degree for m in code.moduli)
        else:
            assert result.exact == pytest.approx(outcomes["recovered"] / total, rel=1e-12)
        counts = {name: getattr(result, name) for name in ["recovered", "detected", "wrong"]}
        counts = Counter(counts | result.histogram)
        for outcome in counts | outcomes:
            assert_plausible(counts[outcome], 20_000, outcomes[outcome] / total)


@sampled("trials", sample=300, whole=5000)
@pytest.mark.parametrize("p", FIELDS)
@pytest.mark.parametrize("degrees", [[12, 9], [70, 66, 5, 70]])
def test_nothing_fails_inside_the_bound_and_the_result_is_off_by_the_error(
    p, degrees, trials, each_backend
):
    code = RobustCRT(random_moduli(np.random.default_rng(p), p, degrees, 2), max_error_degree=3)
    result = simulate(code, trials, seed=p)
    assert (result.recovered, result.exact, max(result.histogram)) == (trials, 1, 3)
    margin = 5 * math.sqrt(trials / p) + 1
    assert result.histogram[3] == pytest.approx(trials * (1 - 1 / p), abs=margin)


def test_a_seed_gives_these_counts_on_any_threads_and_back_end(each_backend):
    odd = RobustCRT([poly("(x + 1)(x^3 + 2)", 5), "(x + 1)(x^4 + x + 3)"], dynamic_range=7)
    for threads in [1, 2, 5]:
        runs = [
            simulate(code, 300_000, error_degree=3, seed=9, threads=threads) for code in (CODE, odd)
        ]
        assert [run.recovered for run in runs] == [149771, 11855]


def test_a_drawn_seed_is_reported_and_repeats_the_run():
    first, second = (simulate(CODE, 10_000, error_degree=3) for _ in range(2))
    assert first.seed != second.seed
    assert simulate(CODE, 10_000, error_degree=3, seed=first.seed) == first


def test_intervals_keep_a_width_at_both_ends_and_cover():
    perfect = simulate(CODE, 1000)
    assert perfect.interval == (pytest.approx(1000 / 1003.8415), 1)
    assert dataclasses.replace(perfect, recovered=0).interval == (
        0,
        pytest.approx(3.8415 / 1003.8415, rel=1e-4),
    )
    runs = [simulate(CODE, 400, error_degree=4, seed=seed).interval for seed in range(1000)]
    assert 925 <= sum(low <= 0.25 <= high for low, high in runs) <= 975


def test_a_sweep_is_a_grid_of_simulations():
    code = RobustCRT(TRIPLE, level=2)
    result = sweep(
        code, 3000, error_degrees=np.arange(2, 6), message_degrees=(n for n in (12, 13)), seed=5
    )
    grid = [(e, m) for m in (12, 13) for e in range(2, 6)]
    assert list(result) == [
        simulate(code, 3000, error_degree=e, message_degree=m, seed=5) for e, m in grid
    ]
    frame = pd.DataFrame(result.to_dict())
    assert frame.recovered.tolist() == [cell.recovered for cell in result]
    assert (
        (frame.interval_low <= frame.success_rate) & (frame.success_rate <= frame.interval_high)
    ).all()
    assert [cell.error_degree for cell in sweep(CODE, 1)] == list(range(7))


def test_results_print_as_tables():
    result = sweep(CODE, 10**6, error_degrees=[2], seed=5)
    row = "2 15 1000000 1000000 0 0 1000000 1 0.9999962 to 1 1 1"
    assert " ".join(str(result).splitlines()[1].split()) == row
    assert str(result[0]).splitlines()[-3].split() == ["seed", "5"]
    assert "<th>95% interval</th>" in result._repr_html_()
    assert "<td>recovered</td><td>1000000</td>" in result[0]._repr_html_()


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: simulate(PAPER, 10), TypeError, "code must be"),
        (lambda: simulate(CODE, 0), ValueError, "trials"),
        (lambda: simulate(CODE, 2.5), TypeError, "trials"),
        (lambda: simulate(CODE, 10**30), ValueError, "trials"),
        (lambda: simulate(CODE, 10, error_degree=-2), ValueError, "error_degree"),
        (lambda: simulate(CODE, 10, message_degree=10**10), ValueError, "degree limit"),
        (lambda: simulate(CODE, 10, seed=-1), ValueError, "seed"),
        (lambda: simulate(CODE, 10, threads=0), ValueError, "threads"),
        (lambda: simulate(CODE, 10, progress="no"), TypeError, "progress"),
        (lambda: simulate(CODE, 10, executor=4), TypeError, "get_executor"),
        (lambda: sweep(CODE, 10, error_degrees=3), TypeError, "error_degrees"),
        (lambda: sweep(CODE, 10, message_degrees=[]), ValueError, "empty"),
        (lambda: sweep(CODE, 10, error_degrees=itertools.count()), ValueError, "cells"),
    ],
)
def test_bad_arguments_are_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
