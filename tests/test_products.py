"""Every way in which ``multiply_batch`` multiplies residues, against FLINT."""

import itertools

import numpy as np
import pytest
from support import FIELDS, of_degree, poly, to_flint

from robust_crt import RobustCRT

NTT_PRIME = 998244353


def check_products(moduli, row_count, checked_rows):
    q = moduli[0].q
    code = RobustCRT(moduli)
    rng = np.random.default_rng(row_count)
    a = [rng.integers(0, q, (row_count, m.degree), np.uint64) for m in moduli]
    b = [rng.integers(0, q, (row_count, m.degree), np.uint64) for m in moduli]
    # The largest elements give the largest sums.
    for array in a + b:
        array[0] = q - 1
    products = code.multiply_batch(a, b)
    for j, modulus in enumerate(moduli):
        for row in checked_rows:
            left = to_flint(poly(a[j][row], q))
            right = to_flint(poly(b[j][row], q))
            found = to_flint(poly(products[j][row], q))
            assert found == left * right % to_flint(modulus), (j, row)


@pytest.mark.parametrize("q", [*FIELDS, 8, 512, 2**32 - 5])
def test_short_rows(q, each_backend):
    rng = np.random.default_rng(q)
    moduli = [of_degree(rng, q, degree) for degree in (1, 2, 9, 33)]
    check_products(moduli, 300, [0, 1, 31, 32, 127, 128, 255, 256, 299])


@pytest.mark.parametrize("q", FIELDS)
def test_sparse_moduli(q):
    texts = ["x^200 - 1", "x^199", "x^3 (x^150 + 1)", "(x^2 + x + 1)(x^180 - x^70 + 1)"]
    moduli = [poly(text, q) for text in [*texts, "x^100 + x^68 + 1", "x^100 + x^69 + x^40"]]
    check_products([-modulus for modulus in moduli], 2, [0, 1])


@pytest.mark.parametrize("p", [NTT_PRIME, 65537, 2**31 - 1])
@pytest.mark.parametrize("stride", [64, 100, 256, 257, 1000, 4096])
def test_binomials_with_and_without_a_twist(p, stride, each_backend):
    moduli = []
    for shift, constant in [
        (0, 1),
        (0, 3),
        (0, pow(3, stride, p)),
        (5, 7),
        (48, pow(5, stride, p)),
        (49, 2),
    ]:
        moduli.append(poly(f"2 x^{shift} (x^{stride} - {constant})", p))
    for pair in itertools.pairwise(moduli):
        check_products(list(pair), 2, [0, 1])


def test_out_is_filled_and_a_lost_channel_is_skipped():
    code = RobustCRT([poly([c, 0, 1], 257) for c in range(1, 4)])
    a, b = np.random.default_rng(0).integers(0, 257, (2, 3, 50, 2), np.uint16)
    expected = code.multiply_batch(a, b)

    out = np.zeros_like(a)
    found = code.multiply_batch(a, b, out=out)
    assert np.array_equal(out, expected)
    assert all(np.shares_memory(array, out) for array in found)

    listed = [np.zeros((50, 2), np.int64), None, np.zeros((50, 4), np.uint32)[:, ::2]]
    found = code.multiply_batch([a[0], None, a[2]], b, out=listed)
    assert all(array is own for array, own in zip(found, listed, strict=True))
    assert np.array_equal([listed[0], listed[2]], [expected[0], expected[2]])

    for bad, cause in [(a, "overlaps"), (out[:2], "each of the 3"), (out[:, :9], "shape")]:
        with pytest.raises(ValueError, match=cause):
            code.multiply_batch(a, b, out=bad)
    with pytest.raises(TypeError, match="out"):
        code.multiply_batch(a, b, out=listed)
