"""The three figures. They take plain columns, and import matplotlib only when drawn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._optional import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_Columns = Mapping[str, Sequence[Any]]

# More labels than these would overlap.
_MAX_LABELLED_LEVELS = 12
_MAX_LABELLED_COLUMNS = 12
_GUARANTEE = "#d55e00"


def _axes(ax: Axes | None, xlabel: str, ylabel: str) -> Axes:
    if ax is None:
        ax = require("matplotlib.pyplot", "plotting", "plot").subplots(layout="constrained")[1]
    if not isinstance(ax, require("matplotlib.axes", "plotting", "plot").Axes):
        raise TypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    axes: Axes = ax
    axes.set(xlabel=xlabel, ylabel=ylabel)
    _whole_ticks(axes.xaxis)
    return axes


def _whole_ticks(axis: Axis) -> None:
    if axis.get_scale() == "linear":
        ticker = require("matplotlib.ticker", "plotting", "plot")
        axis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))


def staircase(degrees: Sequence[int], ranges: Sequence[int], ax: Axes | None) -> Axes:
    ax = _axes(ax, "largest error degree", "dynamic range")
    _whole_ticks(ax.yaxis)
    xs, ys = [-1, *degrees, degrees[-1]], [ranges[0], *ranges, ranges[-1] - 1]
    (line,) = ax.step(xs, ys, where="pre")
    ax.fill_between(xs, ys, ys[-1], step="pre", color=line.get_color(), alpha=0.12, linewidth=0)
    if len(degrees) <= _MAX_LABELLED_LEVELS:
        ax.plot(degrees, ranges, "o", color=line.get_color())
        for level, corner in enumerate(zip(degrees, ranges, strict=True), start=1):
            ax.annotate(f"level {level}", corner, xytext=(5, 5), textcoords="offset points")
        ax.margins(y=0.12)
        span = degrees[-1] + 2
        if ax.get_xscale() == "linear":
            ax.set_xlim(-1 - 0.03 * span, degrees[-1] + 0.2 * span)
    return ax


def real_staircase(errors: Sequence[float], ranges: Sequence[float], ax: Axes | None) -> Axes:
    is_new = ax is None
    ax = _axes(ax, "error bound", "dynamic range")
    scale = "log" if is_new and ranges[0] > 30 * ranges[-1] else None
    ax.set_xscale(scale or ax.get_xscale())
    ax.set_yscale(scale or ax.get_yscale())
    left = errors[0] / 3 if ax.get_xscale() == "log" else 0
    bottom = ranges[-1] / 3 if ax.get_yscale() == "log" else 0
    xs, ys = [left, *errors, errors[-1]], [ranges[0], *ranges, bottom]
    (line,) = ax.step(xs, ys, where="pre")
    ax.fill_between(xs, ys, bottom, step="pre", color=line.get_color(), alpha=0.12, linewidth=0)
    if len(errors) <= _MAX_LABELLED_LEVELS:
        ax.plot(errors, ranges, "o", color=line.get_color())
        for level, corner in enumerate(zip(errors, ranges, strict=True), start=1):
            ax.annotate(f"level {level}", corner, xytext=(5, 5), textcoords="offset points")
        ax.margins(0.12)
    return ax


def success_curve(columns: _Columns, bound: int, ax: Axes | None) -> Axes:
    ax = _axes(ax, "error degree", "success rate")
    order = np.argsort(columns["error_degree"], kind="stable")
    table = {name: np.array(values)[order] for name, values in columns.items()}
    messages = np.unique(table["message_degree"])
    for message in messages:
        part = {name: values[table["message_degree"] == message] for name, values in table.items()}
        degrees, rate = part["error_degree"], part["success_rate"]
        (line,) = ax.plot(degrees, part["exact"], label="exact" if message == messages[0] else None)
        ax.errorbar(
            degrees,
            rate,
            np.abs([rate - part["interval_low"], part["interval_high"] - rate]),
            fmt="o",
            markersize=4,
            capsize=3,
            color=line.get_color(),
            label="measured (95%)" if len(messages) == 1 else f"message degree {message}",
        )
    ax.axvline(bound, color=_GUARANTEE, linestyle="--", linewidth=1, label="bound")
    ax.grid(alpha=0.25)
    ax.legend(fontsize="small")
    return ax


def success_map(columns: _Columns, bound: int, dynamic_range: int, ax: Axes | None) -> Axes:
    ax = _axes(ax, "error degree", "message degree")
    # Each degree that was run gets a cell that reaches halfway to its neighbours.
    errors, across = np.unique(columns["error_degree"], return_inverse=True)
    messages, up = np.unique(columns["message_degree"], return_inverse=True)
    rates = np.zeros((len(messages), len(errors)))
    rates[up, across] = columns["success_rate"]
    xs, ys = _edges(errors), _edges(messages)
    mesh = ax.pcolormesh(xs, ys, rates, cmap="Blues", vmin=0, vmax=1)
    ax.figure.colorbar(mesh, ax=ax, label="success rate")
    _whole_ticks(ax.yaxis)
    if max(rates.shape) <= _MAX_LABELLED_COLUMNS:
        ax.set(xticks=errors, yticks=messages)
        for (i, j), rate in np.ndenumerate(rates):
            label = "1" if rate == 1 else f"{min(rate, 0.99):.2f}"
            colour = "white" if rate > 0.6 else "black"
            ax.text(errors[j], messages[i], label, ha="center", va="center", color=colour, size=8)
    right, top = xs[np.sum(errors <= bound)], ys[np.sum(messages < dynamic_range)]
    if right > xs[0] and top > ys[0]:
        outline = [xs[0], right, right, xs[0], xs[0]], [ys[0], ys[0], top, top, ys[0]]
        ax.plot(
            *outline, color=_GUARANTEE, linewidth=2.5, clip_on=False, zorder=3, label="guaranteed"
        )
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False, borderaxespad=0)
    return ax


def _edges(centres: Any) -> Any:
    """The borders of cells that meet halfway between ascending ``centres``."""
    steps = np.diff(centres) if len(centres) > 1 else np.ones(1)
    ends = centres[0] - steps[0] / 2, centres[-1] + steps[-1] / 2
    return np.concatenate([ends[:1], centres[:-1] + np.diff(centres) / 2, ends[1:]])
