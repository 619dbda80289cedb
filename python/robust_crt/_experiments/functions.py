"""``simulate`` and ``sweep``: their arguments, and adding up their chunks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from contextlib import closing
from typing import TYPE_CHECKING, SupportsIndex

from .. import _core
from .._core import RobustCRT
from .._records import public
from .progress import progress_bar
from .results import SimulationResult, SweepResult
from .runner import Runner

if TYPE_CHECKING:
    from concurrent.futures import Executor

# By default, a sweep covers this many error degrees on each side of the bound.
_MARGIN = 4
_MAX_CELLS = 100_000


@public
def simulate(
    code: RobustCRT,
    trials: SupportsIndex,
    *,
    error_degree: SupportsIndex | None = None,
    message_degree: SupportsIndex | None = None,
    seed: _core._Seed = None,
    threads: SupportsIndex | None = None,
    progress: bool | None = None,
    executor: Executor | None = None,
) -> SimulationResult:
    """Draws, encodes, corrupts and decodes ``trials`` messages, and counts the outcomes.

    Messages and errors are uniform up to their degrees, which default to the code's limits and
    may pass them. An error stays below its modulus. A ``seed`` gives the same counts on any
    threads, back end or executor; without one, the result reports the seed that was drawn.

    ``threads`` defaults to every core, or to one for each task of an ``executor``, which may be any
    ``concurrent.futures.Executor``. ``progress`` forces a tqdm bar on or off; by default a long
    run shows one in a terminal or a notebook, if tqdm is installed.

    >>> code = RobustCRT([GF2Poly("(x^2+1)(x^6+x^3+1)"), "(x^2+1)(x^9+x^7+x+1)"], level=2)
    >>> simulate(code, 100_000, seed=1).success_rate
    1.0
    >>> past = simulate(code, 100_000, error_degree=3, seed=1)
    >>> past.exact, round(past.success_rate, 1)
    (0.5, 0.5)
    """
    _check_code(code)
    error = code.max_error_degree if error_degree is None else error_degree
    message = code.dynamic_range - 1 if message_degree is None else message_degree
    cell = _core.read_degree(error, "error_degree"), _core.read_degree(message, "message_degree")
    return _run(code, [cell], trials, seed, threads, progress, executor)[0]


@public
def sweep(
    code: RobustCRT,
    trials: SupportsIndex,
    *,
    error_degrees: Iterable[SupportsIndex] | None = None,
    message_degrees: Iterable[SupportsIndex] | None = None,
    seed: _core._Seed = None,
    threads: SupportsIndex | None = None,
    progress: bool | None = None,
    executor: Executor | None = None,
) -> SweepResult:
    """``simulate`` with ``trials`` trials for each error degree and each message degree.

    By default the error degrees are those within 4 of the bound, and messages fill the range. The
    cells are independent, and each is what ``simulate`` gives for the same seed.

    >>> code = RobustCRT([GF2Poly("(x^2+1)(x^6+x^3+1)"), "(x^2+1)(x^9+x^7+x+1)"], level=2)
    >>> [cell.exact for cell in sweep(code, 1000, error_degrees=range(2, 5))]
    [1.0, 0.5, 0.25]
    """
    _check_code(code)
    bound = code.max_error_degree
    if error_degrees is None:
        lowest = max(bound - _MARGIN, min(bound, 0))
        error_degrees = range(lowest, min(bound + _MARGIN + 1, max(m.degree for m in code.moduli)))
    if message_degrees is None:
        message_degrees = [code.dynamic_range - 1]
    errors, messages = (
        _axis(error_degrees, "error_degrees"),
        _axis(message_degrees, "message_degrees"),
    )
    if len(errors) * len(messages) > _MAX_CELLS:
        raise ValueError(f"the sweep is past the limit of {_MAX_CELLS} cells; give fewer degrees")
    cells = [(error, message) for message in messages for error in errors]
    results = _run(code, cells, trials, seed, threads, progress, executor)
    return SweepResult(results, bound, code.dynamic_range)


def _check_code(code: object) -> None:
    if not isinstance(code, RobustCRT):
        raise TypeError(f"code must be a RobustCRT, not {type(code).__name__}")


def _axis(degrees: Iterable[object], name: str) -> list[int]:
    given = _core.read_list(degrees, name, _MAX_CELLS)
    if given is None:
        raise ValueError(f"{name} is past the limit of {_MAX_CELLS} cells in a sweep")
    axis = [_core.read_degree(degree, f"{name}[{i}]") for i, degree in enumerate(given)]
    if not axis:
        raise ValueError(f"{name} is empty; give at least one degree, or leave it out")
    return axis


def _run(
    code: RobustCRT,
    cells: list[tuple[int, int]],
    trials: object,
    seed: object,
    threads: object,
    progress: bool | None,
    executor: Executor | None,
) -> tuple[SimulationResult, ...]:
    count = _core.read_count(trials, "trials")
    workers = None if threads is None else _core.read_count(threads, "threads")
    reported, word = _core.read_seed(seed)
    wanted = None if progress is None else _core.read_flag(progress, "progress")
    if executor is not None:
        _check_executor(executor)
    settings = [(error + 1, message + 1) for error, message in cells]
    runner = Runner(code, settings, count, word)

    recovered, detected = [0] * len(cells), [0] * len(cells)
    histograms: list[Counter[int]] = [Counter() for _ in cells]
    outcomes = runner.here(workers) if executor is None else runner.on(executor, workers)
    with progress_bar(count * len(cells), wanted) as advance, closing(outcomes):
        for outcome in outcomes:
            chunk = outcome.chunk
            recovered[chunk.setting] += outcome.recovered
            detected[chunk.setting] += outcome.detected
            histograms[chunk.setting].update(dict(outcome.histogram))
            advance(chunk.stop - chunk.start)
    return tuple(
        SimulationResult(
            error_degree=error,
            message_degree=message,
            trials=count,
            seed=reported,
            recovered=recovered[i],
            detected=detected[i],
            wrong=count - recovered[i] - detected[i],
            exact=float(code.q) ** -_core.success_rank(code, settings[i]),
            histogram=dict(sorted(histograms[i].items())),
        )
        for i, (error, message) in enumerate(cells)
    )


def _check_executor(executor: object) -> None:
    from concurrent.futures import Executor

    if not isinstance(executor, Executor):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}; "
            "for Dask, pass client.get_executor()"
        )
