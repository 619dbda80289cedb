"""An experiment to copy: change the moduli, and run `pytest test_error_bound.py`."""

import math

import pytest

from robust_crt import PrimeFieldPoly, RobustCRT, simulate

MODULI = [
    PrimeFieldPoly("(x^2 + 1)(x^4 + x + 2)", 3),
    PrimeFieldPoly("(x^2 + 1)(x^5 + 2x + 1)", 3),
]
TRIALS = 200_000
LEVELS = [level.level for level in RobustCRT(MODULI).levels]


@pytest.mark.parametrize("level", LEVELS)
def test_nothing_fails_inside_the_bound(level: int) -> None:
    result = simulate(RobustCRT(MODULI, level=level), TRIALS, seed=1)
    assert result.recovered == TRIALS, result


@pytest.mark.parametrize("level", LEVELS)
def test_one_degree_more_fails_as_often_as_predicted(level: int) -> None:
    code = RobustCRT(MODULI, level=level)
    result = simulate(code, TRIALS, error_degree=code.max_error_degree + 1, seed=1)
    # The 95% interval misses once in 20 runs by design. A test wants a wider margin.
    margin = 5 * math.sqrt(result.exact * (1 - result.exact) / TRIALS)
    assert result.exact < 1
    assert abs(result.success_rate - result.exact) < margin, result
