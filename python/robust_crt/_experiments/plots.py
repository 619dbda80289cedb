"""The figures of a sweep. They take plain columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._plots import labelled_axes, whole_ticks
from .channel import PARAMETERS, RATES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Columns = Mapping[str, Sequence[Any]]

# More labels than these would overlap.
_MAX_LABELLED_COLUMNS = 12
_GUARANTEE = "#d55e00"
# The settings that can lie along the x axis, the likeliest first.
_ACROSS = (*RATES, "sigma", "max_error", "error_degree", "message_degree")
_MARKS = "\N{BLACK CIRCLE} {}\n\N{WHITE CIRCLE} within the bound"


def _across(columns: _Columns, varied: Sequence[str]) -> str:
    usual = [name for name in ("error_degree", "sigma", "max_error") if name in columns]
    return next((name for name in _ACROSS if name in varied), usual[0])


def _curves(
    columns: _Columns, varied: Sequence[str], across: str, label: str | None
) -> Iterator[tuple[str, dict[str, Any]]]:
    """The name and the float columns of each curve, with ``"x"`` ascending."""
    others, groups = [name for name in varied if name != across], dict[str, list[int]]()
    places = [float(np.mean(value)) for value in columns[across]]
    for i in sorted(range(len(places)), key=places.__getitem__):
        parts = [f"{name.replace('_', ' ')} {columns[name][i]}" for name in others]
        groups.setdefault(", ".join([label, *parts] if label else parts), []).append(i)
    kept = {name: values for name, values in columns.items() if name not in (*PARAMETERS, "seed")}
    for name, rows in groups.items():
        yield (
            name or "measured (95%)",
            {
                key: np.array([values[i] for i in rows], float)
                for key, values in (kept | {"x": places}).items()
            },
        )


def _prepared(ax: Axes | None, across: str, ylabel: str) -> Axes:
    ax = labelled_axes(ax, across.replace("_", " "), ylabel)
    if across.endswith("degree"):
        whole_ticks(ax.xaxis)
    ax.grid(True, alpha=0.25)
    return ax


def success_curve(
    columns: _Columns, varied: Sequence[str], bound: Any, ax: Axes | None, label: str | None
) -> Axes:
    across = _across(columns, varied)
    ax = _prepared(ax, across, "success rate")
    for name, part in _curves(columns, varied, across, label):
        x, rate = part["x"], part["success_rate"]
        colour = ax.plot(x, part["exact"], label="_exact")[0].get_color()
        reach = np.abs([rate - part["interval_low"], part["interval_high"] - rate])
        ax.errorbar(x, rate, reach, fmt="o", markersize=4, capsize=3, color=colour, label=name)
        share = part["within_bound"] / part["trials"]
        ax.plot(
            x,
            share,
            "o:",
            fillstyle="none",
            markersize=7,
            linewidth=0.8,
            color=colour,
            label="_within bound",
        )
        if across in ("error_degree", "max_error"):
            ax.axvline(np.min(bound), color=colour, linestyle="--", linewidth=1, label="_bound")
    success = "message + reference's error" if "error_degree" in columns else "every fold right"
    ax.legend(fontsize="small", title=_MARKS.format(success), title_fontsize="x-small")
    return ax


def failure_curve(
    columns: _Columns, varied: Sequence[str], ax: Axes | None, label: str | None
) -> Axes:
    across = _across(columns, varied)
    failure = "not within the bound" if "error_degree" in columns else "some fold wrong"
    ax = _prepared(ax, across, f"failure rate: {failure}")
    ax.set_yscale("log")
    if across in RATES and np.min([np.mean(rate) for rate in columns[across]]) > 0:
        ax.set_xscale("log")
    for name, part in _curves(columns, varied, across, label):
        x, (low, high), failed = part["x"], part["interval"].T, part["failures"] > 0
        outside = np.where(part["guaranteed"] < 1, 1 - part["guaranteed"], np.nan)
        colour = ax.plot(x, outside, "--", linewidth=1, label="_bound")[0].get_color()
        rate = (part["failures"] / part["trials"])[failed]
        reach = np.abs([rate - low[failed], high[failed] - rate])
        ax.errorbar(
            x[failed], rate, reach, fmt="o-", markersize=4, capsize=3, color=colour, label=name
        )
        ax.plot(
            x[~failed], high[~failed], "v", fillstyle="none", color=colour, label="_upper limit"
        )
    marks = "\N{WHITE DOWN-POINTING TRIANGLE} no failure: upper limit"
    marks += "\ndashed: guaranteed" * any(chance is not None for chance in columns["guaranteed"])
    ax.legend(fontsize="small", title=marks, title_fontsize="x-small")
    return ax


def success_map(
    columns: _Columns, bound: int, dynamic_range: int, ax: Axes | None, label: str | None
) -> Axes:
    ax = labelled_axes(ax, "error degree", "message degree")
    whole_ticks(ax.xaxis)
    # Each degree that was run gets a cell that reaches halfway to its neighbours.
    errors, across = np.unique([np.max(d) for d in columns["error_degree"]], return_inverse=True)
    messages, up = np.unique(columns["message_degree"], return_inverse=True)
    rates = np.zeros((len(messages), len(errors)))
    rates[up, across] = columns["success_rate"]
    xs, ys = _edges(errors), _edges(messages)
    mesh = ax.pcolormesh(xs, ys, rates, cmap="Blues", vmin=0, vmax=1)
    ax.figure.colorbar(mesh, ax=ax, label="success rate: message + reference's error")
    whole_ticks(ax.yaxis)
    if max(rates.shape) <= _MAX_LABELLED_COLUMNS:
        ax.set(xticks=errors, yticks=messages)
        for (i, j), rate in np.ndenumerate(rates):
            text = "1" if rate == 1 else f"{min(rate, 0.99):.2f}"
            colour = "white" if rate > 0.6 else "black"
            ax.text(errors[j], messages[i], text, ha="center", va="center", color=colour, size=8)
    right, top = xs[np.sum(errors <= bound)], ys[np.sum(messages < dynamic_range)]
    if right > xs[0] and top > ys[0]:
        outline = [xs[0], right, right, xs[0], xs[0]], [ys[0], ys[0], top, top, ys[0]]
        ax.plot(
            *outline,
            color=_GUARANTEE,
            linewidth=2.5,
            clip_on=False,
            zorder=3,
            label=label or "guaranteed",
        )
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False, borderaxespad=0)
    return ax


def _edges(centres: Any) -> Any:
    """The borders of cells that meet halfway between ascending ``centres``."""
    steps = np.diff(centres) if len(centres) > 1 else np.ones(1)
    ends = centres[0] - steps[0] / 2, centres[-1] + steps[-1] / 2
    return np.concatenate([ends[:1], centres[:-1] + np.diff(centres) / 2, ends[1:]])
