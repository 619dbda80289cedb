"""Batches as they really arrive."""

import pickle

import numpy as np
import pytest
from support import PAPER, random_moduli

from robust_crt import RobustCRT


def misaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


FORMS = {
    "nested lists": np.ndarray.tolist,
    "list of rows": list,
    "generator of rows": iter,
    "objects": lambda a: a.astype(object),
    "whole floats": lambda a: a.astype(float),
    "Fortran order": lambda a: a[:, np.arange(a.shape[1])],
    "strided": lambda a: np.repeat(np.repeat(a, 2, 0), 3, 1)[::2, ::3],
    "backwards": lambda a: a[::-1, ::-1].copy()[::-1, ::-1],
    "read-only": read_only,
    "big-endian": lambda a: a.astype(">i2"),
    "misaligned": misaligned,
    "nothing masked": np.ma.array,
    "extra zeros": lambda a: np.pad(a, [(0, 0), (0, 70)]),
}


@pytest.fixture(params=[2, 251])
def code(request):
    return RobustCRT(random_moduli(np.random.default_rng(0), request.param, [8, 11], 2))


@pytest.fixture
def messages(code):
    return np.random.default_rng(1).integers(0, code.p, (300, code.dynamic_range))


@pytest.mark.parametrize("form", FORMS)
def test_it_gives_what_a_clean_array_gives(form, code, messages):
    residues, change = code.encode_batch(messages), FORMS[form]
    assert all(map(np.array_equal, code.encode_batch(change(messages)), residues))
    assert np.array_equal(code.reconstruct_batch(map(change, residues)), messages)
    f = code.moduli[0]
    assert np.array_equal(f(change(messages))[:, : code.dynamic_range], f(messages))


def test_broadcast_rows(code, messages):
    residues = [np.broadcast_to(r, (5, 4, len(r))) for r in code.encode_batch(messages[0])]
    assert np.array_equal(code.reconstruct_batch(residues), np.tile(messages[0], (5, 4, 1)))


def test_memory_maps_in_and_out(code, messages, tmp_path):
    for j, residue in enumerate(code.encode_batch(messages)):
        np.save(tmp_path / f"{j}.npy", residue)
    out = np.memmap(tmp_path / "out", np.int32, "w+", shape=messages.shape)
    code.reconstruct_batch([np.load(tmp_path / f"{j}.npy", "r") for j in range(2)], out=out)
    assert np.array_equal(out, messages)


def test_unpickled_arrays_without_rows(code):
    residues = [pickle.loads(pickle.dumps(np.empty((0, n), np.int64), 5)) for n in (8, 11)]
    assert code.reconstruct_batch(residues).shape == (0, code.dynamic_range)


@pytest.mark.parametrize("width", [0, 1, 9])
def test_narrow_messages_are_padded(width, code, messages):
    messages[:, width:] = 0
    assert np.array_equal(code.reconstruct_batch(code.encode_batch(messages[:, :width])), messages)


def test_bools_are_bits():
    code, bits = RobustCRT(PAPER), np.random.default_rng(0).random((50, 17)) < 0.5
    assert np.array_equal(code.reconstruct_batch([r == 1 for r in code.encode_batch(bits)]), bits)


@pytest.mark.parametrize("form", ["Fortran order", "strided", "backwards", "big-endian"])
def test_out_may_have_any_layout(form, code, messages):
    out = FORMS[form](np.zeros_like(messages))
    assert code.reconstruct_batch(code.encode_batch(messages), out=out) is out
    assert np.array_equal(out, messages)


def with_item(array, value):
    array = np.pad(array, [(0, 0), (0, 1)]).astype(type(value))
    array[7, -1] = value
    return array


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda a, b: [a, b[:, :-1]], r"residues\[1\] has 10 columns"),
        (lambda a, b: [b, a], "order of the moduli"),
        (lambda a, b: [a, b[1:]], "the same rows"),
        (lambda a, b: [a, b[:1]], "the same rows"),
        (lambda a, b: [a], "1 entries for 2 moduli"),
        (lambda a, b: [a, with_item(b, 1)], r"residues\[1\]\[7\] has degree 11 or more"),
        (lambda a, b: [a, with_item(b, 0.5)], r"residues\[1\]\[7, 11\] is 0.5"),
        (lambda a, b: [np.ma.masked_equal(a, 1), b], r"residues\[0\]\[.*\] is masked"),
        (lambda a, b: [a, [*b.tolist()[1:], [1]]], r"residues\[1\]\[299\] has 1 items"),
        (lambda a, b: [None, None], "every residue is None"),
    ],
)
def test_wrong_residues_are_refused(change, message, code, messages):
    with pytest.raises(ValueError, match=message):
        code.reconstruct_batch(change(*code.encode_batch(messages)))


def test_a_message_past_the_range_is_refused(code, messages):
    with pytest.raises(ValueError, match=r"messages\[7\] has degree"):
        code.encode_batch(with_item(messages, 1))


def test_an_unfit_out_is_refused(code, messages):
    residues = code.encode_batch(messages)
    for out, kind, message in [
        (messages.tolist(), TypeError, "numpy array"),
        (messages.astype(float), TypeError, "integer dtype"),
        (messages[1:], ValueError, "shape"),
        (read_only(messages), ValueError, "read-only"),
        (np.lib.stride_tricks.as_strided(messages, strides=(0, 8)), ValueError, "share memory"),
    ]:
        with pytest.raises(kind, match=message):
            code.reconstruct_batch(residues, out=out)
    with pytest.raises(ValueError, match="overlaps"):
        code.reconstruct_batch([messages[:, :8], residues[1]], out=messages)
