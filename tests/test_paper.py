"""Table 1, Example 1 and Theorem 1 of Xiao and Xia."""

import numpy as np
import pytest
from support import PAPER

from robust_crt import GF2Poly, RobustCRT


def test_table_1():
    assert [tuple(level) for level in RobustCRT(PAPER).levels] == [
        (1, 1, 17, 0),
        (2, 2, 16, 1),
        (3, 4, 14, 3),
        (4, 5, 13, 4),
    ]


def test_the_sigma_chain_of_example_1():
    m1, m2 = PAPER
    m = m1.gcd(m2)
    sigma = [m2 // m, m1 // m]
    while sigma[-1].degree > 0:
        sigma.append(sigma[-2] % sigma[-1])
    assert (m, m1.lcm(m2).degree) == (GF2Poly("x^2 + 1"), 17)
    assert [str(s) for s in sigma] == [
        "x^9 + x^7 + x + 1",
        "x^6 + x^3 + 1",
        "x^4",
        "x^3 + 1",
        "x",
        "1",
    ]
    assert sigma[0].inverse_mod(sigma[1]) == GF2Poly("x^5")


def test_example_1():
    code = RobustCRT(PAPER, level=2)
    a = GF2Poly("x^15 + x^11 + x^7 + x^6 + x + 1")
    a1, a2 = code.encode(a)
    assert (str(a1), str(a2), str(a // PAPER[1])) == (
        "x^7 + x^2 + x + 1",
        "x^5 + x^4 + x + 1",
        "x^4",
    )
    received = [a1 + GF2Poly("x^2 + x + 1"), a2 + GF2Poly("x")]
    assert [str(r) for r in received] == ["x^7", "x^5 + x^4 + 1"]

    trace = code.trace(received)
    assert (trace.case, str(trace.q21)) == (1, "x^7 + x^5 + x^4 + 1")
    assert [str(f) for f in trace.remainders] == ["x^4 + 1", "x^4 + 1", "x^2 + 1"]
    assert (trace.q21 - trace.remainders[-1]) // GF2Poly("x^2 + 1") == GF2Poly("x^5 + x^2")
    assert str(trace.k2) == "x^4"
    assert str(trace.reconstruction) == "x^15 + x^11 + x^7 + x^6 + 1"
    assert code.reconstruct(received) == trace.reconstruction
    assert (trace.reconstruction - a).degree == 1


def test_the_other_two_cases_of_algorithm_1():
    code = RobustCRT(PAPER, level=2)
    high = code.trace(code.encode("x^10"))
    assert (high.case, len(high.remainders), high.remainders[0]) == (2, 4, high.q21 % PAPER[0])
    low = code.trace(["x^7 + x^2", "x^7"])
    assert (low.case, low.remainders, low.k2) == (3, (), 0)


def bits(values, width):
    return (values[:, None] >> np.arange(width) & 1).astype(np.uint8)


@pytest.mark.parametrize("level", [1, 2, 3, 4])
def test_theorem_1_for_every_message_and_every_difference_of_errors(level, each_backend):
    code = RobustCRT(PAPER, level=level)
    patterns = 2 ** (code.max_error_degree + 1)
    messages = bits(np.arange(2**code.dynamic_range), code.dynamic_range)
    r1, r2 = code.encode_batch(messages)
    e2 = np.random.default_rng(level).integers(0, patterns, len(messages))
    received, expected = r2 ^ bits(e2, 11), messages ^ bits(e2, code.dynamic_range)
    for difference in range(patterns):
        result = code.reconstruct_batch([r1 ^ bits(e2 ^ difference, 8), received])
        assert np.array_equal(result, expected)
