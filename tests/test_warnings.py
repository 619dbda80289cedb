"""What is documented but misleads keeps its result, and warns with the remedy."""

import operator

import numpy as np
import pytest
from support import PAPER, poly

from robust_crt import GF2Poly, PrimeFieldPoly, RobustCRT

F = GF2Poly("0x3FF")


@pytest.mark.parametrize(
    "operate",
    [
        operator.add,
        operator.mul,
        operator.mod,
        operator.floordiv,
        divmod,
        lambda f, n: n - f,
        lambda f, n: pow(f, 8, n),
    ],
)
@pytest.mark.parametrize("mask", [0x11D, np.uint16(3)])
def test_an_integer_that_looks_like_a_mask(operate, mask):
    with pytest.warns(UserWarning, match="from_int") as caught:
        assert operate(F, mask) == operate(F, 1) == operate(F, -1)
    assert [warning.filename for warning in caught] == [__file__]
    assert operate(PrimeFieldPoly(F, 2), mask) == operate(F, 1)


@pytest.mark.parametrize("exponents", [(8, 4, 3, 1, 0), [0, 1, 3], np.array([2, 1, 0]), [7, 0]])
def test_coefficients_that_look_like_exponents(exponents):
    bits = [int(e) % 2 for e in exponents]
    for call in [GF2Poly, F.gcd, RobustCRT(PAPER).encode]:
        with pytest.warns(UserWarning, match="from_exponents"):
            assert call(exponents) == call(bits)
    assert GF2Poly.from_exponents(exponents) == GF2Poly(" + ".join(f"x^{e}" for e in exponents))


def test_other_unreduced_coefficients_are_quiet():
    assert GF2Poly([1, 2, 1]) == GF2Poly([3, 0, -1]) == GF2Poly("x^2 + 1")
    assert RobustCRT(PAPER).reconstruct([[2, 1, 0], [0, 1, 2]]) == GF2Poly("x")


@pytest.mark.parametrize(
    ("exponents", "message"), [([3, 3], "twice"), ([-1], "at least 0"), ([2**24 + 1], "limit")]
)
def test_bad_exponents_are_refused(exponents, message):
    with pytest.raises(ValueError, match=message):
        GF2Poly.from_exponents(exponents)


@pytest.mark.parametrize("p", [2, 3, 251])
@pytest.mark.parametrize("order", "CF")
def test_bytes_that_would_come_back_changed(p, order, each_backend):
    code = RobustCRT([poly("x^2 + x", p), "x^3 + x + 1"], dynamic_range=3, max_error_degree=-1)
    data = np.full((100_000, 3), p - 1, np.uint8, order)
    code.encode_batch(data)
    data[70_001, 1] = p
    with pytest.warns(UserWarning, match=r"GF\(256\).*packed=True"):
        residues = code.encode_batch(data)
    assert np.array_equal(code.reconstruct_batch(residues), data % p)
    with pytest.warns(UserWarning, match=r"GF\(256\)"):
        assert code.encode(data[70_001]) == code.encode(data[70_001] % p)
    assert all(map(np.array_equal, code.encode_batch(data.astype(int)), residues))
