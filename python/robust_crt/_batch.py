"""The shapes, dtypes and error messages of batches. The core sees only clean rows."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _input
from ._core import Code, InconsistentResiduesError

if TYPE_CHECKING:
    from ._core import _Rows

# How hard numpy may try to show that two strided arrays are disjoint.
_OVERLAP_EFFORT: Any = 100_000


class _Format:
    """How the arrays of one call store coefficients."""

    def __init__(self, p: int, packed: object) -> None:
        self.p = p
        self.packed = _input.flag(packed, "packed")
        if self.packed and p != 2:
            raise ValueError(f"packed=True is for GF(2), not GF({p}); leave it out")

    def columns(self, coefficients: int) -> int:
        return (coefficients + 7) // 8 if self.packed else coefficients

    def dtype(self, given: list[Any]) -> np.dtype[Any]:
        return np.dtype(np.uint8) if self.packed else _input.result_dtype(given, self.p)

    def read(self, value: object, name: str) -> NDArray[Any]:
        array = _input.integer_array(value, self.p, name, reduce=not self.packed)
        if array.ndim == 0:
            raise ValueError(f"{name} is one number; it needs a last axis of coefficients")
        if self.packed and array.dtype != np.uint8:
            if array.size and not 0 <= array.min() <= array.max() <= 255:
                raise ValueError(f"with packed=True, {name} must hold bytes, as np.packbits gives")
            array = array.astype(np.uint8)
        return array

    def rows(self, array: NDArray[Any]) -> _Rows:
        signed = array.dtype.kind == "i"
        raw = array.reshape(-1).view(np.uint8)
        return raw, array.itemsize, signed, array.shape[-1], self.packed


def encode(code: Code, messages: object, packed: bool, threads: object) -> tuple[NDArray[Any], ...]:
    form = _Format(code.p, packed)
    array = form.read(messages, "messages")
    shape, dtype = array.shape[:-1], form.dtype([messages])
    residues = tuple(np.empty((*shape, form.columns(n)), dtype) for n in code._degrees())
    targets = [form.rows(residue) for residue in residues]
    count = _input.thread_count(threads)
    if fault := code._encode_rows(form.rows(array), targets, math.prod(shape), count):
        raise ValueError(
            f"{_input.place('messages', fault[1], shape)} has degree {code.dynamic_range} or more, "
            f"but must be below dynamic_range={code.dynamic_range}; coefficients ascend"
        )
    return residues


def reconstruct(
    code: Code, residues: object, out: object, packed: bool, threads: object, return_valid: bool
) -> NDArray[Any] | tuple[NDArray[Any], NDArray[np.bool_]]:
    form, degrees = _Format(code.p, packed), code._degrees()
    given = _input.entries(residues, "residues")
    arrays, shape = _read_residues(given, degrees, form)
    full_shape = (*shape, form.columns(code.dynamic_range))
    if out is None:
        result = target = np.empty(full_shape, form.dtype(given))
    else:
        result = _checked_out(out, full_shape, form, [*given, *arrays])
        target = np.asarray(result)
        if not (target.flags.c_contiguous and target.flags.aligned and target.dtype.isnative):
            target = np.empty(full_shape, target.dtype.newbyteorder("="))
    valid = np.empty((*shape, 1), np.bool_) if _input.flag(return_valid, "return_valid") else None

    fault = code._decode_rows(
        [None if array is None else form.rows(array) for array in arrays],
        form.rows(target),
        None if valid is None else form.rows(valid),
        math.prod(shape),
        _input.thread_count(threads),
    )
    if fault:
        raise _fault_error(*fault, shape, degrees)
    if not np.may_share_memory(result, target):
        np.copyto(np.asarray(result), target)
    return result if valid is None else (result, valid[..., 0])


def _read_residues(
    given: list[Any], degrees: list[int], form: _Format
) -> tuple[list[NDArray[Any] | None], tuple[int, ...]]:
    """The arrays, with ``None`` for lost ones, and their common shape less the last axis."""
    if len(given) != len(degrees):
        raise ValueError(
            f"residues has {len(given)} entries for {len(degrees)} moduli; "
            "give one array for each, in order"
        )
    arrays = [None if v is None else form.read(v, f"residues[{j}]") for j, v in enumerate(given)]
    present = [(j, array) for j, array in enumerate(arrays) if array is not None]
    if not present:
        raise ValueError("every residue is None, and nothing can be reconstructed from nothing")
    first, shape = present[0][0], present[0][1].shape[:-1]
    for j, array in present:
        if array.shape[-1] < form.columns(degrees[j]):
            raise ValueError(
                f"residues[{j}] has {array.shape[-1]} columns, but its modulus of degree "
                f"{degrees[j]} needs {form.columns(degrees[j])}; pad it with zeros, or check "
                "that the residues are in the order of the moduli"
            )
        if array.shape[:-1] != shape:
            raise ValueError(
                f"residues[{j}] has rows of shape {array.shape[:-1]}, but residues[{first}] has "
                f"{shape}; give every modulus the same rows"
            )
    return arrays, shape


def _checked_out(
    out: object, shape: tuple[int, ...], form: _Format, inputs: list[Any]
) -> NDArray[Any]:
    if not isinstance(out, np.ndarray) or isinstance(out, np.ma.MaskedArray):
        raise TypeError(f"out must be a numpy array, not {type(out).__name__}")
    _input.check_field(out, form.p, "out")
    if out.dtype.kind not in "iu":
        raise TypeError(f"out must have an integer dtype, not {out.dtype}")
    if form.dtype([out]) != out.dtype.newbyteorder("="):
        raise ValueError(
            f"out has dtype {out.dtype}, which cannot hold the result; use {form.dtype([])}"
        )
    if out.shape != shape:
        raise ValueError(f"out has shape {out.shape}, but the result has shape {shape}")
    if not out.flags.writeable:
        raise ValueError("out is read-only; pass a writeable array")
    if _repeats_memory(out):
        raise ValueError("out has items that share memory, as in a broadcast; pass a full array")
    for array in inputs:
        if isinstance(array, np.ndarray) and np.may_share_memory(out, array, _OVERLAP_EFFORT):
            raise ValueError("out overlaps the residues; pass a separate array")
    return out


def _repeats_memory(array: NDArray[Any]) -> bool:
    """Whether some axis steps by less than the faster axes span."""
    span = array.itemsize
    for stride, length in sorted(zip(map(abs, array.strides), array.shape, strict=True)):
        if length > 1 and stride < span and array.size:
            return True
        span += stride * (length - 1)
    return False


def _fault_error(j: int | None, row: int, shape: tuple[int, ...], degrees: list[int]) -> ValueError:
    if j is None:
        where = f"row {row}" if len(shape) <= 1 else _input.place("row ", row, shape)
        return InconsistentResiduesError(
            f"{where} fails a check: no message in range explains it with errors of degree at "
            "most max_error_degree; pass return_valid=True to flag such rows instead"
        )
    return ValueError(
        f"{_input.place(f'residues[{j}]', row, shape)} has degree {degrees[j]} or more, so it is "
        "not below its modulus; check that the residues are in the order of the moduli"
    )
