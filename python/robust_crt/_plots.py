"""What all figures share, and the staircases. matplotlib is imported only when one is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

from ._optional import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_Point: TypeAlias = tuple[float, float]

# More labels than these would overlap.
_MAX_LABELLED_LEVELS = 12
# If the ranges differ by more than this factor, linear axes would crowd the short ones together.
_LOG_AXES_RATIO = 30
# A log axis has no zero, so the shading ends at the least value over this.
_LOG_MARGIN = 3


def labelled_axes(ax: Axes | None, xlabel: str, ylabel: str) -> Axes:
    """``ax``, or the axes of a new figure, with these labels."""
    if ax is None:
        pyplot = require("matplotlib.pyplot", "plotting", "plot")
        _, ax = pyplot.subplots(layout="constrained")
    if not isinstance(ax, require("matplotlib.axes", "plotting", "plot").Axes):
        raise TypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    axes: Axes = ax
    axes.set(xlabel=xlabel, ylabel=ylabel)
    return axes


def whole_ticks(axis: Axis) -> None:
    """Puts the ticks of a linear axis on integers only."""
    if axis.get_scale() == "linear":
        ticker = require("matplotlib.ticker", "plotting", "plot")
        axis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))


def _coordinates(points: Sequence[_Point]) -> tuple[list[float], list[float]]:
    return [x for x, _ in points], [y for _, y in points]


def _steps(
    ax: Axes,
    corners: Sequence[_Point],
    outline: Sequence[_Point],
    floor: Sequence[_Point],
    label: str | None,
) -> Axes:
    """Draws the ``outline`` of what is feasible, and shades down to the ``floor``."""
    (line,) = ax.step(*_coordinates(outline), where="pre", label=label)
    color = line.get_color()
    steps = line.get_path().vertices.tolist()  # type: ignore[union-attr]
    ax.fill(*_coordinates([*steps, *floor]), color=color, alpha=0.12, linewidth=0)
    if len(corners) <= _MAX_LABELLED_LEVELS:
        ax.plot(*_coordinates(corners), "o", color=color)
        for level, corner in enumerate(corners, start=1):
            text = ax.annotate(f"level {level}", corner, xytext=(3, 3), textcoords="offset points")
            text.set(rotation=30, size="small", color=color)
        ax.margins(0.15)
    if label is not None:
        ax.legend(fontsize="small")
    return ax


def staircase(
    degrees: Sequence[int],
    ranges: Sequence[int],
    reference_degree: int | None,
    ax: Axes | None,
    label: str | None,
) -> Axes:
    """Draws the levels of polynomial moduli. Up to its degree, the reference alone is a code."""
    ax = labelled_axes(ax, "largest error degree", "dynamic range")
    whole_ticks(ax.xaxis)
    whole_ticks(ax.yaxis)
    corners = list(zip(degrees, ranges, strict=True))
    if reference_degree is None:
        last = (degrees[-1], degrees[-1] + 1)
    else:
        last = (reference_degree - 1, reference_degree)
    outline = [(-1, ranges[0]), *corners, last]
    # A message has at least one coefficient, and as many as an error can touch.
    floor = [(0, 1), (-1, 1)]
    return _steps(ax, corners, outline, floor, label)


def real_staircase(
    errors: Sequence[float], ranges: Sequence[float], ax: Axes | None, label: str | None
) -> Axes:
    """Draws the levels of real moduli."""
    is_new = ax is None
    ax = labelled_axes(ax, "error bound", "dynamic range")
    if is_new and ranges[0] > _LOG_AXES_RATIO * ranges[-1]:
        ax.set(xscale="log", yscale="log")
    left = errors[0] / _LOG_MARGIN if ax.get_xscale() == "log" else 0
    bottom = ranges[-1] / _LOG_MARGIN if ax.get_yscale() == "log" else 0
    corners = list(zip(errors, ranges, strict=True))
    outline = [(left, ranges[0]), *corners, (errors[-1], bottom)]
    return _steps(ax, corners, outline, [(left, bottom)], label)
