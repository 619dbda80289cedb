"""Batches with losses and grossly wrong residues, and products in the channels."""

import functools
import itertools

import galois
import numpy as np
import pytest
from interpreted_galois import GF256
from support import FIELDS, any_poly, as_arrays, poly, random_moduli, transmit

from robust_crt import InconsistentResiduesError, RobustCRT, design_moduli


def points(q, count, reach):
    return RobustCRT([poly([a, 1], q) for a in range(count)], dynamic_range=reach)


def designed(q, count, distance):
    moduli = design_moduli(q, 3 + 6 * (count - distance + 1), 2, count, seed=1, distance=distance)
    return RobustCRT(moduli, max_error_degree=2, dynamic_range=3 + 6 * (count - distance + 1))


CODES = {
    **{f"GF({q})": lambda q=q: designed(q, 7, 5) for q in (2, 9, 251, 256, 2**61 - 1)},
    "many": lambda: designed(251, 26, 7),
    "search": lambda: RobustCRT(
        random_moduli(np.random.default_rng(0), 7, [5] * 7), max_error_degree=0, dynamic_range=9
    ),
    **{f"points of GF({q})": lambda q=q: points(q, 16, 9) for q in (16, 17, 25, 256, 2**16)},
    "few points": lambda: points(7, 7, 2),
}


@functools.cache
def damaged_words(code, count=150):
    """Words with gross errors, and a mask of losses. Tests share both, and must change neither."""
    rng, size = np.random.default_rng(1), len(code.moduli)
    words, lost = [], rng.random((count, size)) < rng.choice([0, 0, 1.5 / size, 0.6], (count, 1))
    for _ in range(count):
        word = transmit(rng, code)[1]
        for j in rng.choice(size, rng.integers(0, 5), replace=False):
            word[j] = any_poly(rng, code.q, code.moduli[j].degree)
        words.append(word)
    return words, lost


def outcome(decode, word, lost):
    try:
        return decode([None if gone else r for r, gone in zip(word, lost, strict=True)])
    except ValueError:
        return None


# With many moduli, each pattern of losses takes hundreds of matrices, so a few rows stand for all.
BATCHES = [
    *(pytest.param(name, 150, id=name) for name in CODES if name != "many"),
    pytest.param("many", 12, id="many-sample"),
    pytest.param("many", 150, id="many-whole", marks=pytest.mark.exhaustive),
]


@pytest.mark.parametrize(("name", "rows"), BATCHES)
@pytest.mark.parametrize("radius", [None, 1])
def test_correct_batch_is_correct_row_by_row(name, rows, radius, each_backend):
    code = CODES[name]()
    words, lost = (part[:rows] for part in damaged_words(code))
    expected = [
        outcome(lambda w: code.correct(w, radius), *pair) for pair in zip(words, lost, strict=True)
    ]
    assert {result and len(result[1]) for result in expected} >= {None, 0, 1, radius or 2}
    result = code.correct_batch(as_arrays(words, code.moduli), lost=lost, radius=radius)
    found = [
        (poly(m, code.q), tuple(np.flatnonzero(w))) if v else None
        for m, v, w in zip(*result, strict=True)
    ]
    assert found == expected
    assert not result.messages[~result.valid].any()
    assert not result.wrong[~result.valid].any()


@pytest.mark.parametrize("name", CODES)
def test_losses_that_differ_by_row(name):
    code = CODES[name]()
    words, lost = damaged_words(code, 80)
    arrays = [array.astype(np.int64) for array in as_arrays(words, code.moduli)]
    for j, array in enumerate(arrays):
        array[lost[:, j]] = -1
    rows, valid = code.reconstruct_batch(arrays, lost=lost, return_valid=True)
    expected = [outcome(code.reconstruct, *pair) for pair in zip(words, lost, strict=True)]
    assert [
        poly(row, code.q) if ok else None for row, ok in zip(rows, valid, strict=True)
    ] == expected
    with pytest.raises(InconsistentResiduesError, match=f"row {np.argmin(valid)} "):
        code.reconstruct_batch(arrays, lost=lost)


def test_packed_rows_threads_axes_and_whole_channels_lost():
    code = CODES["GF(2)"]()
    words, lost = damaged_words(code)
    arrays, lost = (
        [np.tile(a, (300, 1, 1)) for a in as_arrays(words, code.moduli)],
        lost | (np.arange(7) == 3),
    )
    expected = code.correct_batch(arrays, lost=lost, threads=1)
    packed = [None if j == 3 else np.packbits(a, -1, "little") for j, a in enumerate(arrays)]
    out = np.empty((300, 150, 3), np.uint8)
    result = code.correct_batch(packed, lost=lost.tolist(), out=out, packed=True, threads=3)
    assert result.messages is out
    assert np.array_equal(out, np.packbits(expected.messages, -1, "little"))
    assert np.array_equal(result.valid, expected.valid)
    assert np.array_equal(result.wrong, expected.wrong)
    assert not any(part.any() for part in code.correct_batch([*arrays[:2], *[None] * 5]))
    for bad, error in [
        (lost.astype(int), TypeError),
        (lost[:, :1], ValueError),
        (lost[:9], ValueError),
        (True, TypeError),
    ]:
        with pytest.raises(error, match="lost"):
            code.correct_batch(arrays, lost=bad)


@pytest.fixture(scope="module")
def galois_codewords():
    """The points of RS(255, 223) in galois, and the values of eight of its codewords at them."""
    theirs = galois.ReedSolomon(255, 223, field=GF256)
    powers = theirs.alpha ** np.arange(255)
    codewords = theirs.encode(GF256.Random((8, 223), seed=0))
    # galois lists a codeword from its highest coefficient down.
    return powers.tolist(), np.array(codewords)[:, ::-1]


@pytest.mark.parametrize(("errors", "losses"), [(16, 0), (10, 12)])
def test_the_evaluations_of_galois_reed_solomon_code(
    errors, losses, galois_codewords, each_backend
):
    powers, sent = galois_codewords
    rng = np.random.default_rng(0)
    code = RobustCRT([poly([power, 1], 256) for power in powers], dynamic_range=223)
    ranks = rng.random(sent.shape).argsort(axis=1)
    wrong, lost = ranks < errors, ranks >= 255 - losses
    received = sent ^ rng.integers(1, 256, sent.shape, np.uint8) * (wrong | lost)
    result = code.correct_batch(received.T[..., None], lost=lost)
    assert np.array_equal(np.hstack(code.encode_batch(result.messages)), sent)
    assert np.array_equal(result.wrong, wrong)
    word = [None if gone else r for r, gone in zip(received[0], lost[0], strict=True)]
    assert code.correct(word) == (poly(result.messages[0], 256), tuple(np.flatnonzero(wrong[0])))


@pytest.mark.parametrize("q", FIELDS)
def test_products_in_the_channels(q, each_backend):
    rng = np.random.default_rng(q)
    code = RobustCRT(random_moduli(rng, q, [1, 2, 5, 12, 17, 40]))
    full = [poly([q - 1] * m.degree, q) for m in code.moduli]
    left, right = (
        [full] + [[any_poly(rng, q, m.degree) for m in code.moduli] for _ in range(n)]
        for n in (2, 14)
    )
    a, b = [r[:, None] for r in as_arrays(left, code.moduli)], as_arrays(right, code.moduli)
    products = code.multiply_batch(a, b)
    for (i, f), (k, g) in itertools.product(enumerate(left), enumerate(right)):
        assert [poly(r[i, k], q) for r in products] == [
            x * y % m for x, y, m in zip(f, g, code.moduli, strict=True)
        ]
    if q == 2:
        a, b, products = ([np.packbits(r, -1, "little") for r in word] for word in (a, b, products))
        assert all(map(np.array_equal, code.multiply_batch(a, b, packed=True), products))


def test_products_keep_losses_and_refuse_what_does_not_fit():
    code, word = points(7, 3, 3), [[[1], [2]]] * 3
    assert [
        r if r is None else r.tolist() for r in code.multiply_batch([None, *word[1:]], word)
    ] == [None, [[1], [4]], [[1], [4]]]
    with pytest.raises(ValueError, match="do not broadcast"):
        code.multiply_batch(word, np.ones((3, 5, 1), int))
    with pytest.raises(ValueError, match=r"b\[0\]\[0\] has degree 1"):
        code.multiply_batch(word, np.ones((3, 2, 2), int))


def test_many_points_with_a_whole_channel_lost():
    code = points(17, 16, 9)
    words, lost = damaged_words(code)
    arrays = as_arrays(words, code.moduli)
    expected = code.correct_batch(arrays, lost=lost | (np.arange(16) == 0))
    assert all(map(np.array_equal, code.correct_batch([None, *arrays[1:]], lost=lost), expected))
