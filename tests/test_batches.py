"""Batches against single calls: every field, dtype and shape."""

import numpy as np
import pytest
from support import FIELDS, PAPER, PRIMES, poly, random_moduli

from robust_crt import InconsistentResiduesError, RobustCRT

DTYPES = [np.dtype(f"{kind}{size}") for kind in "ui" for size in (1, 2, 4, 8)]


def pack(rows):
    return np.packbits(rows, axis=-1, bitorder="little")


def checked_code(p, degrees=(20, 37)):
    moduli = random_moduli(np.random.default_rng(p), p, degrees, 3)
    return RobustCRT(moduli, max_error_degree=4, dynamic_range=max(degrees) + 4)


def messages_for(code, *shape):
    dtype = np.min_scalar_type(code.q - 1)
    return np.random.default_rng(1).integers(0, code.q, (*shape, code.dynamic_range), dtype)


@pytest.mark.parametrize("p", FIELDS)
@pytest.mark.parametrize("degrees", [(20, 37), (33, 9, 32, 17), (150, 141)])
def test_batches_match_single_calls_at_any_row_count(p, degrees, each_backend):
    code = checked_code(p, degrees)
    rng = np.random.default_rng(2)
    noisy = code.max_error_degree + 1
    for rows in [0, 1, 7, 9, 1003]:
        messages = messages_for(code, rows)
        residues = code.encode_batch(messages)
        assert [r.shape for r in residues] == [(rows, degree) for degree in degrees]
        for i in range(0, rows, 167):
            assert tuple(poly(r[i], p) for r in residues) == code.encode(messages[i])

        # A few rows get small errors. Their result is not the message, but that of a single call.
        has_errors = np.arange(rows) % 167 == 1
        for residue in residues:
            shape = (has_errors.sum(), noisy)
            residue[has_errors, :noisy] = rng.integers(0, p, shape, residue.dtype)
        results = code.reconstruct_batch(residues)
        assert np.array_equal(results[~has_errors], messages[~has_errors])
        assert np.array_equal(results[:, noisy:], messages[:, noisy:])
        for i in [*range(0, rows, 167), *np.flatnonzero(has_errors)]:
            assert poly(results[i], p) == code.reconstruct([r[i] for r in residues])


@pytest.mark.parametrize("p", PRIMES)
@pytest.mark.parametrize("dtype", DTYPES, ids=str)
def test_any_integers_are_reduced_and_the_dtype_is_kept_if_it_can_be(p, dtype, each_backend):
    rng = np.random.default_rng(2)
    code, limits = RobustCRT(random_moduli(rng, p, [5, 6], 1)), np.iinfo(dtype)
    words = [rng.integers(limits.min, limits.max, (3000, n), dtype, endpoint=True) for n in (5, 6)]
    words[0][:2] = [[limits.min], [limits.max]]
    before = [word.copy() for word in words]
    result = code.reconstruct_batch(words)
    assert result.dtype == (dtype if limits.max >= p - 1 else np.min_scalar_type(p - 1))
    assert 0 <= result.min() <= int(result.max()) < p
    for i in [0, 1, 1500, 2999]:
        assert poly(result[i], p) == code.reconstruct([word[i].tolist() for word in words])
    assert all(map(np.array_equal, words, before))


@pytest.mark.parametrize("degrees", [(8, 11), (20, 37), (64, 64, 63), (300, 257)])
@pytest.mark.parametrize("rows", [3, 2000])
def test_packed_rows_give_the_packed_result(degrees, rows, each_backend):
    code = RobustCRT(random_moduli(np.random.default_rng(0), 2, degrees, 3), max_error_degree=2)
    messages = messages_for(code, rows)
    residues = code.encode_batch(pack(messages), packed=True)
    assert all(map(np.array_equal, residues, map(pack, code.encode_batch(messages))))
    residues[0][:, 0] ^= 0b100 if degrees[0] < degrees[1] or len(degrees) > 2 else 0
    assert np.array_equal(code.reconstruct_batch(residues, packed=True), pack(messages))


@pytest.mark.parametrize("p", [2, 251, 2**61 - 1])
@pytest.mark.parametrize("threads", [1, 2, 7, 10**6, None])
def test_threads_change_neither_results_nor_the_row_that_is_named(p, threads):
    code = checked_code(p)
    messages = messages_for(code, 100_000)
    residues = code.encode_batch(messages, threads=threads)
    bad = [41_234, 41_235, 99_999]
    residues[0][bad, -1] = residues[0][bad, -1] == 0
    with pytest.raises(InconsistentResiduesError, match="row 41234 "):
        code.reconstruct_batch(residues, threads=threads)
    result, valid = code.reconstruct_batch(residues, threads=threads, return_valid=True)
    messages[bad] = 0
    assert (valid.dtype, np.flatnonzero(~valid).tolist()) == (bool, bad)
    assert np.array_equal(result, messages)


@pytest.mark.parametrize("p", [2, 65521])
def test_out_is_filled_and_nothing_around_it_is_touched(p, each_backend):
    code = checked_code(p)
    messages = messages_for(code, 5000)
    for dtype in [messages.dtype, np.int64, ">u4"]:
        canvas = np.full((5200, code.dynamic_range), 7, dtype)
        out = canvas[100:-100]
        assert code.reconstruct_batch(code.encode_batch(messages), out=out) is out
        assert np.array_equal(out, messages)
        assert (canvas[:100] == 7).all()
        assert (canvas[-100:] == 7).all()


@pytest.mark.parametrize("shape", [(), (0,), (2, 0), (4, 3, 2)])
def test_leading_axes_are_kept(shape):
    code = RobustCRT(PAPER)
    messages = messages_for(code, *shape)
    result, valid = code.reconstruct_batch(code.encode_batch(messages), return_valid=True)
    assert np.array_equal(result, messages)
    assert (valid.shape, valid.all()) == (shape, True)


def test_a_packed_batch_through_a_matrix_that_no_cache_holds():
    rng = np.random.default_rng(0)
    code = RobustCRT(random_moduli(rng, 2, [4800, 4800]), max_error_degree=7)
    messages = rng.integers(0, 256, (20_001, code.dynamic_range // 8), np.uint8)
    residues = code.encode_batch(messages, packed=True)
    for row in (0, 129, 383, 384, 20_000):
        single = code.encode(np.unpackbits(messages[row], bitorder="little").astype(bool))
        assert single == tuple(poly(np.unpackbits(r[row], bitorder="little"), 2) for r in residues)
    residues[0][:, 0] ^= 0xFF
    decoded = code.reconstruct_batch(residues, packed=True)
    assert np.array_equal(decoded[:, : messages.shape[1]], messages)
