"""Arrays and nested sequences of coefficients."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .foreign import check_field, is_foreign_polynomial
from .scalars import FLOATS, integer, is_number, is_whole

_MAX_AXES = 32
_NOT_SEQUENCES = (str, bytes, bytearray, Mapping, Set)


def place(name: str, index: int, shape: Sequence[int]) -> str:
    """``name[i, j]`` for a flat index into an array of ``shape``."""
    if not shape:
        return name
    return f"{name}[{', '.join(str(i) for i in np.unravel_index(index, shape))}]"


def is_sequence(value: object) -> bool:
    """Whether iterating over ``value`` gives its items in an order that means something."""
    if type(value) in (list, tuple):
        return True
    if not isinstance(value, Iterable) or isinstance(value, _NOT_SEQUENCES):
        return False
    return not is_number(value) and not is_foreign_polynomial(value)


def _is_array(value: object) -> bool:
    return hasattr(value, "__array__") and not is_foreign_polynomial(value)


def integer_array(value: Any, p: int, name: str, *, reduce: bool = True) -> NDArray[Any]:
    """``value`` as an aligned, C-contiguous array of native integers, without a copy if it is one.

    Items are congruent modulo ``p`` to those given; without ``reduce`` they are equal.
    """
    if not _is_array(value):
        if not is_sequence(value):
            raise TypeError(
                f"{name} must be an array or a sequence of integers, not {type(value).__name__}"
            )
        return _from_items(*_flatten(value, p, name), p, name, reduce)
    array = _plain_array(value, p, name)
    kind = array.dtype.kind
    if kind == "O":
        return _from_items(array.ravel().tolist(), array.shape, p, name, reduce)
    if kind == "f":
        if not (whole := is_whole(array)).all():
            index = int(np.argmin(whole))
            raise _not_whole(place(name, index, array.shape), array.flat[index])
    elif kind not in "iub":
        raise TypeError(f"{name} must hold integers, not {array.dtype}")
    dtypes: dict[str, np.dtype[Any]] = {"f": np.dtype(np.int64), "b": np.dtype(np.uint8)}
    array = np.asarray(array, dtype=dtypes.get(kind, array.dtype).newbyteorder("="), order="C")
    # numpy calls an empty array aligned wherever it points.
    return array if array.flags.aligned and array.size else array.copy()


def _plain_array(value: Any, p: int, name: str) -> NDArray[Any]:
    """The bare array, once what a subclass adds to it is known not to matter."""
    if type(value) is not np.ndarray:
        check_field(value, p, name)
        if isinstance(value, np.ma.MaskedArray) and not value.dtype.names:
            mask = np.ma.getmaskarray(value)
            if mask.any():
                where = place(name, int(np.argmax(mask)), mask.shape)
                raise ValueError(f"{where} is masked; fill it in, or leave out its row")
    return np.asarray(value)


def _not_whole(where: str, value: object) -> ValueError:
    return ValueError(f"{where} is {value}, not a whole number below 2^53; use integers")


def _flatten(value: Any, p: int, name: str) -> tuple[list[Any], tuple[int, ...]]:
    """The items and shape of nested sequences. numpy would pass some through a float."""

    def listed(index: int, row: Any) -> Any:
        if type(row) in (list, tuple):
            return row
        where = place(name, index, shape)
        if not is_sequence(row):
            raise ValueError(f"{where} is not a row like those before it")
        return _plain_array(row, p, where).tolist() if _is_array(row) else list(row)

    first, axes = value, 0
    while isinstance(first, (list, tuple)) and first:
        first, axes = first[0], axes + 1
        if axes > _MAX_AXES:
            raise ValueError(f"{name} is nested more than {_MAX_AXES} deep")

    items: list[Any] = [value]
    shape: tuple[int, ...] = ()
    while items and len(shape) < _MAX_AXES and is_sequence(items[0]):
        rows = [listed(index, row) for index, row in enumerate(items)]
        for index, row in enumerate(rows):
            if len(row) != len(rows[0]):
                raise ValueError(
                    f"{place(name, index, shape)} has {len(row)} items, but the first row has "
                    f"{len(rows[0])}; pad the rows with zeros to one length"
                )
        items, shape = list(chain.from_iterable(rows)), (*shape, len(rows[0]))
    return items, shape


def _from_items(
    items: list[Any], shape: tuple[int, ...], p: int, name: str, reduce: bool
) -> NDArray[Any]:
    def read(index: int, item: Any) -> int:
        if isinstance(item, (int, np.integer)) and not isinstance(item, np.timedelta64):
            return int(item)
        if isinstance(item, FLOATS) and is_whole(item):
            return int(item)
        where = place(name, index, shape)
        if isinstance(item, FLOATS):
            raise _not_whole(where, item)
        check_field(item, p, where)
        return integer(item, where)

    if not set(map(type, items)) <= {int, bool}:
        items = [read(index, item) for index, item in enumerate(items)]
    try:
        return np.array(items, dtype=np.int64).reshape(shape)
    except OverflowError:
        if not reduce:
            raise ValueError(f"{name} holds an integer that is far too large") from None
        return np.array([item % p for item in items], dtype=np.uint64).reshape(shape)


def result_dtype(values: Sequence[object], p: int) -> np.dtype[Any]:
    """The integer dtype of ``values`` if it holds p - 1, or else the narrowest unsigned one."""
    dtypes = [getattr(value, "dtype", None) for value in values]
    integers = {d.newbyteorder("=") for d in dtypes if isinstance(d, np.dtype) and d.kind in "iu"}
    if integers:
        common = np.result_type(*integers)
        if common.kind in "iu" and np.iinfo(common).max >= p - 1:
            return common
    return np.min_scalar_type(p - 1)


def flat_words(array: NDArray[Any]) -> NDArray[Any]:
    """The items of an integer array as ``int64`` or ``uint64``, whichever holds them."""
    return array.astype(np.int64 if array.dtype.kind == "i" else np.uint64, copy=False).ravel()


def points(x: object, p: int) -> tuple[NDArray[Any], Callable[[NDArray[Any]], NDArray[Any]]]:
    """Flat points to evaluate at, and the function that gives values the form of ``x``."""
    array = integer_array(x, p, "x")
    dtype = result_dtype([x], p)
    return flat_words(array), lambda values: values.astype(dtype).reshape(array.shape)
