"""What a cell of an experiment runs, and how the arguments become cells."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from typing import Any

from .. import _core
from .._core import RealCRT, RobustCRT
from .channel import DEFAULTS, PARAMETERS, RATES, Channel, Code, for_each

# By default, a sweep covers this many error degrees on each side of the bound.
_MARGIN = 4
_MAX_CELLS = 100_000


def _axis(name: str, values: object, count: int) -> list[Any]:
    given = _core.read_list(values, f"{name}s", _MAX_CELLS)
    if given is None:
        raise ValueError(f"{name}s is past the limit of {_MAX_CELLS} cells in a sweep")
    if not given:
        raise ValueError(f"{name}s is empty; give at least one value, or leave it out")
    return [PARAMETERS[name].read(value, count, f"{name}s[{i}]") for i, value in enumerate(given)]


def _own_axes(code: Code, axes: Mapping[str, list[Any]], varies: bool) -> dict[str, list[Any]]:
    """The code's own limits. A sweep with no axis of a channel goes around the bound instead."""
    if isinstance(code, RealCRT):
        if "sigma" in axes and "max_error" in axes:
            raise ValueError("give sigma for normal errors or max_error for uniform ones, not both")
        bounds = for_each(code.max_error, 1)
        scaled = [tuple(b * step / 4 for b in bounds) for step in (range(2, 9) if varies else [4])]
        return {} if "sigma" in axes else {"max_error": [b if b[1:] else b[0] for b in scaled]}
    errors, bound = [code.max_error_degree], max(for_each(code.max_error_degree, 1))
    if varies:
        highest = min(bound + _MARGIN + 1, max(m.degree for m in code.moduli))
        errors = [*range(max(bound - _MARGIN, min(bound, 0)), highest)] or errors
    return {"error_degree": errors, "message_degree": [code.dynamic_range - 1]}


def cells(
    code: Code, singles: Mapping[str, Any], plurals: Mapping[str, Any] | None = None
) -> list[Channel]:
    """The channels of ``simulate``, or with ``plurals``, of ``sweep``."""
    if not isinstance(code, (RobustCRT, RealCRT)):
        raise TypeError(f"code must be a RobustCRT or a RealCRT, not {type(code).__name__}")
    count, axes = len(code.moduli), dict[str, list[Any]]()
    for name, value in singles.items():
        if (
            value is not None
            and (read := PARAMETERS[name].read(value, count, name)) != DEFAULTS[name]
        ):
            if plurals is not None and name in RATES and isinstance(read, tuple):
                raise ValueError(f"in a sweep, {name} is one number; for an axis, use {name}s")
            axes[name] = [read]
    on_axis = {name: values for name, values in (plurals or {}).items() if values is not None}
    for name, values in on_axis.items():
        if name in axes:
            raise ValueError(f"give either {name} or {name}s, not both")
        axes[name] = _axis(name, values, count)
    for name, parameter in PARAMETERS.items():
        kind = parameter.only_for
        if name in axes and kind is not None and not isinstance(code, kind):
            shown = name + "s" * (name in on_axis)
            raise ValueError(f"{shown} is for a {kind.__name__}; leave it out for this code")
    varies = plurals is not None and not on_axis.keys() & {*RATES, "decoder"}
    axes = _own_axes(code, axes, varies) | axes
    if math.prod(map(len, axes.values())) > _MAX_CELLS:
        raise ValueError(f"the sweep is past the limit of {_MAX_CELLS} cells; give fewer values")
    names = [name for name in reversed(DEFAULTS) if name in axes]
    grid = itertools.product(*(axes[name] for name in names))
    return [Channel(**dict(zip(names, values, strict=True))) for values in grid]
