"""What other libraries wrap around an array, and ``np.asarray`` drops: masks and labels."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Lists are searched only to the most axes that numpy 1 allows, since one can contain itself.
_MAX_AXES = 32


def mask_of(array: Any, classes: set[str]) -> NDArray[np.bool_] | None:
    """A flag for each item of ``array``, if any is masked. ``classes`` names its classes."""
    # The class goes by its name, so that other arrays do not import ``np.ma``.
    if "numpy.MaskedArray" not in classes:
        return None
    # An array of records has no one flag for each item.
    if array.dtype.names or not np.ma.is_masked(array):
        return None
    return np.ma.getmaskarray(array)


def masked_as_none(values: Any, depth: int = 0) -> Any:
    """Nested lists, with each masked array among them as a list that has ``None`` where masked."""
    if isinstance(values, np.ma.MaskedArray):
        return values.tolist()
    if not isinstance(values, (list, tuple)) or depth >= _MAX_AXES:
        return values
    # Floats are the common case, and are spared the call.
    return [entry if type(entry) is float else masked_as_none(entry, depth + 1) for entry in values]


def is_square_table(table: Any) -> bool:
    columns = len(getattr(table, "columns", ()))
    return bool(getattr(table, "shape", None) == (columns, columns))


def names_only_its_columns(table: Any) -> bool:
    """Whether every column of a table has text as its label, and no row has."""
    if not all(isinstance(label, str) for label in table.columns):
        return False
    row_labels = getattr(table, "index", ())
    return not any(isinstance(label, str) for label in row_labels)
