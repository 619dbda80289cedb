"""What a cell of an experiment runs, and how the arguments become cells."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from .. import _core
from .._core import RealCRT, RobustCRT

Code: TypeAlias = RobustCRT | RealCRT
# One number for all residues, or one for each.
Spread: TypeAlias = float | tuple[float, ...]

# By default, a sweep covers this many error degrees on each side of the bound.
_MARGIN = 4
_MAX_CELLS = 100_000
RATES = ("symbol_error_rate", "loss_rate", "fault_rate")
_ONLY_FOR = {
    RobustCRT: ("error_degree", "message_degree", "symbol_error_rate", "decoder"),
    RealCRT: ("sigma", "max_error"),
}


@dataclass(frozen=True, repr=False, kw_only=True)
class Setting:
    error_degree: int | Any = None
    message_degree: int | Any = None
    symbol_error_rate: Spread = 0.0
    loss_rate: Spread = 0.0
    fault_rate: Spread = 0.0
    decoder: str = "reconstruct"
    sigma: Spread | None = None
    max_error: Spread | None = None


# In the order of a sweep's axes, of which the first varies fastest.
DEFAULTS = {field.name: field.default for field in fields(Setting)}


def for_each(spread: Any, count: int) -> tuple[Any, ...]:
    return spread if isinstance(spread, tuple) else (spread,) * count


def _read(name: str, value: object, count: int, shown: str) -> Any:
    if name == "decoder":
        if not isinstance(value, str) or value not in ("reconstruct", "correct"):
            raise ValueError(f"{shown} must be 'reconstruct' or 'correct', not {value!r}")
        return str(value)
    if name == "message_degree":
        return _core.read_degree(value, shown)
    kind = "degree" if name == "error_degree" else "rate" if name in RATES else "width"
    each = _core.read_each(value, kind, count, shown)
    if kind == "width" and not 1e-100 < min(each) <= max(each) < 1e100:
        raise ValueError(f"{shown} is past the limits of 1e-100 and 1e100")
    return each[0] if len(set(each)) == 1 else tuple(each)


def _axis(name: str, values: object, count: int) -> list[Any]:
    given = _core.read_list(values, f"{name}s", _MAX_CELLS)
    if given is None:
        raise ValueError(f"{name}s is past the limit of {_MAX_CELLS} cells in a sweep")
    if not given:
        raise ValueError(f"{name}s is empty; give at least one value, or leave it out")
    return [_read(name, value, count, f"{name}s[{i}]") for i, value in enumerate(given)]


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
) -> list[Setting]:
    """The settings of ``simulate``, or with ``plurals``, of ``sweep``."""
    if not isinstance(code, (RobustCRT, RealCRT)):
        raise TypeError(f"code must be a RobustCRT or a RealCRT, not {type(code).__name__}")
    count, axes = len(code.moduli), dict[str, list[Any]]()
    for name, value in singles.items():
        if value is not None and (read := _read(name, value, count, name)) != DEFAULTS[name]:
            if plurals is not None and name in RATES and isinstance(read, tuple):
                raise ValueError(f"in a sweep, {name} is one number; for an axis, use {name}s")
            axes[name] = [read]
    on_axis = {name: values for name, values in (plurals or {}).items() if values is not None}
    for name, values in on_axis.items():
        if name in axes:
            raise ValueError(f"give either {name} or {name}s, not both")
        axes[name] = _axis(name, values, count)
    for kind, own in _ONLY_FOR.items():
        if not isinstance(code, kind) and (unfit := [name for name in own if name in axes]):
            shown = unfit[0] + "s" * (unfit[0] in on_axis)
            raise ValueError(f"{shown} is for a {kind.__name__}; leave it out for this code")
    varies = plurals is not None and not on_axis.keys() & {*RATES, "decoder"}
    axes = _own_axes(code, axes, varies) | axes
    if math.prod(map(len, axes.values())) > _MAX_CELLS:
        raise ValueError(f"the sweep is past the limit of {_MAX_CELLS} cells; give fewer values")
    names = [name for name in reversed(DEFAULTS) if name in axes]
    grid = itertools.product(*(axes[name] for name in names))
    return [Setting(**dict(zip(names, values, strict=True))) for values in grid]
