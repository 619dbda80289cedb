"""What all figures share, and the staircases. matplotlib is imported only when one is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ._optional import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# More labels than these would overlap.
_MAX_LABELLED_LEVELS = 12


def labelled_axes(ax: Axes | None, xlabel: str, ylabel: str) -> Axes:
    if ax is None:
        ax = require("matplotlib.pyplot", "plotting", "plot").subplots(layout="constrained")[1]
    if not isinstance(ax, require("matplotlib.axes", "plotting", "plot").Axes):
        raise TypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    axes: Axes = ax
    axes.set(xlabel=xlabel, ylabel=ylabel)
    return axes


def whole_ticks(axis: Axis) -> None:
    if axis.get_scale() == "linear":
        ticker = require("matplotlib.ticker", "plotting", "plot")
        axis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))


def _steps(
    ax: Axes,
    corners: Sequence[tuple[float, float]],
    outline: Sequence[tuple[float, float]],
    floor: Sequence[tuple[float, float]],
    label: str | None,
) -> Axes:
    """Draws the ``outline`` of what is feasible, and shades down to the ``floor``."""
    (line,) = ax.step(*zip(*outline, strict=True), where="pre", label=label)
    shape = [*line.get_path().vertices.tolist(), *floor]  # type: ignore[union-attr]
    ax.fill(*zip(*shape, strict=True), color=line.get_color(), alpha=0.12, linewidth=0)
    if len(corners) <= _MAX_LABELLED_LEVELS:
        ax.plot(*zip(*corners, strict=True), "o", color=line.get_color())
        for level, corner in enumerate(corners, start=1):
            text = ax.annotate(f"level {level}", corner, xytext=(3, 3), textcoords="offset points")
            text.set(rotation=30, size="small", color=line.get_color())
        ax.margins(0.15)
    if label is not None:
        ax.legend(fontsize="small")
    return ax


def staircase(
    degrees: Sequence[int],
    ranges: Sequence[int],
    top: int | None,
    ax: Axes | None,
    label: str | None,
) -> Axes:
    """``top`` is the reference's degree, up to which its residue alone is a code."""
    ax = labelled_axes(ax, "largest error degree", "dynamic range")
    whole_ticks(ax.xaxis)
    whole_ticks(ax.yaxis)
    corners = list(zip(degrees, ranges, strict=True))
    last = (degrees[-1], degrees[-1] + 1) if top is None else (top - 1, top)
    # A message has at least one coefficient, and as many as an error can touch.
    return _steps(ax, corners, [(-1, ranges[0]), *corners, last], [(0, 1), (-1, 1)], label)


def real_staircase(
    errors: Sequence[float], ranges: Sequence[float], ax: Axes | None, label: str | None
) -> Axes:
    is_new = ax is None
    ax = labelled_axes(ax, "error bound", "dynamic range")
    if is_new and ranges[0] > 30 * ranges[-1]:
        ax.set(xscale="log", yscale="log")
    left = errors[0] / 3 if ax.get_xscale() == "log" else 0
    bottom = ranges[-1] / 3 if ax.get_yscale() == "log" else 0
    corners = list(zip(errors, ranges, strict=True))
    outline = [(left, ranges[0]), *corners, (errors[-1], bottom)]
    return _steps(ax, corners, outline, [(left, bottom)], label)
