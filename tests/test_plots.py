"""Figures show the results' own numbers."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from support import PAPER

from robust_crt import GF2Poly, RealCRT, RobustCRT, sweep

CODE = RobustCRT(PAPER, level=2)


def line(ax, label):
    return (
        next(line for line in ax.lines if line.get_label().lstrip("_") == label)
        .get_xydata()
        .tolist()
    )


def test_the_staircase_marks_each_level():
    ax = plt.subplots()[1]
    assert CODE.levels.plot(ax=ax) is ax
    assert [(text.get_text(), text.xy) for text in ax.texts][1] == ("level 2", (2, 16))
    assert ax.lines[1].get_xydata().tolist() == [[1, 17], [2, 16], [4, 14], [5, 13]]
    assert not RobustCRT([GF2Poly.random(200, seed) for seed in (1, 2)]).levels.plot().texts


def test_the_curve_has_intervals_the_exact_values_and_the_bound():
    result, ax = sweep(CODE, 500, error_degrees=[4, 2, 3], seed=0), plt.subplots()[1]
    assert result.plot(ax=ax) is ax
    assert line(ax, "exact") == [[2, 1], [3, 0.5], [4, 0.25]]
    assert line(ax, "bound")[0][0] == 2
    assert ax.collections[0].get_segments()[2][:, 1] == pytest.approx(result[0].interval)


def test_the_map_outlines_the_guarantee():
    result = sweep(CODE, 500, error_degrees=range(5), message_degrees=range(14, 18), seed=0)
    ax = result.plot()
    assert np.ravel(ax.collections[0].get_array()).tolist() == [
        cell.success_rate for cell in result
    ]
    assert line(ax, "guaranteed")[::2] == [[-0.5, 13.5], [2.5, 15.5], [-0.5, 13.5]]
    assert len(result.plot(kind="curve").containers) == 4


def test_one_cell_outside_the_guarantee_has_no_outline():
    assert not sweep(CODE, 10, error_degrees=[7]).plot(kind="map").lines


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="kind"):
        sweep(CODE, 10).plot(kind="pie")
    with pytest.raises(TypeError, match="one matplotlib Axes"):
        CODE.levels.plot(plt.subplots(2)[1])


@pytest.mark.parametrize("scales", [{"yscale": "log"}, {"xscale": "log", "yscale": "log"}])
def test_every_plot_draws_on_log_axes(scales):
    result = sweep(CODE, 100, error_degrees=[2, 3], message_degrees=[14, 15], seed=0)
    for draw in (CODE.levels.plot, result.plot, lambda ax: result.plot(ax, kind="curve")):
        ax = plt.subplots(subplot_kw=scales)[1]
        draw(ax).figure.canvas.draw()
        assert ax.get_yscale() == "log"


def test_the_staircase_shades_exactly_what_is_feasible():
    shade = CODE.levels.plot().patches[0].get_path()
    for degree, reach in np.ndindex(13, 20):
        try:
            feasible = bool(RobustCRT(PAPER, max_error_degree=degree - 1, dynamic_range=reach))
        except ValueError:
            feasible = False
        near = (
            np.array([degree - 1, reach]) + np.array([[1, 2], [-1, 2], [-1, -0.5], [1, -1]]) / 100
        )
        assert shade.contains_points(near).any() == feasible


@pytest.mark.parametrize("kind", ["curve", "failure"])
def test_sweeps_overlay_with_one_entry_and_one_colour_each(kind):
    ax = plt.subplots()[1]
    for level in (1, 2):
        sweep(RobustCRT(PAPER, level=level), 300, seed=0).plot(
            ax, kind=kind, label=f"level {level}"
        )
    assert ax.get_legend_handles_labels()[1] == ["level 1", "level 2"]
    bounds = [line.get_color() for line in ax.lines if line.get_label() == "_bound"]
    assert bounds == [curve[0].get_color() for curve in ax.containers]
    assert bounds[0] != bounds[1]
    assert CODE.levels.plot(label="ours").get_legend_handles_labels()[1] == ["ours"]


def test_the_curve_shows_the_share_within_the_bound_beside_the_success_rate():
    result = sweep(CODE, 400, error_degrees=[2, 5], seed=0)
    assert line(result.plot(), "within bound") == [[2, 1], [5, result[1].within_bound / 400]]


def test_failures_lie_on_log_axes_and_a_cell_without_any_is_an_upper_limit():
    result = sweep(
        CODE, 1000, symbol_error_rates=[1e-9, 0.01], decoders=["reconstruct", "correct"], seed=0
    )
    ax = result.plot(kind="failure")
    assert (ax.get_xscale(), ax.get_yscale(), len(ax.containers)) == ("log", "log", 2)
    assert line(ax, "upper limit") == [[1e-9, pytest.approx(1 - result[0].interval[0])]]
    assert ax.containers[0][0].get_xydata().tolist() == [
        [0.01, pytest.approx(1 - result[1].within_bound / 1000)]
    ]
    assert line(ax, "bound")[1] == [0.01, 1 - result[1].guaranteed]
    with pytest.raises(ValueError, match="a map needs"):
        result.plot(kind="map")
    for real in (
        sweep(RealCRT([3, 5]), 100),
        sweep(RealCRT([3, 5]), 100, sigmas=[0.1, [0.2, 0.3]]),
    ):
        for kind in (None, "failure"):
            real.plot(kind=kind).figure.canvas.draw()
