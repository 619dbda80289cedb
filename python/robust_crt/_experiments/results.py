"""What experiments return. A pickle holds the fields by name, so new fields need defaults."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, overload

from .. import _plots
from .._records import Tabular, public

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The normal quantile of a two-sided 95% interval.
_Z = 1.959963984540054
_COUNTS = ("error_degree", "message_degree", "trials", "recovered", "detected", "wrong")
_HEADER = (*_COUNTS, "success_rate", "95% interval", "exact")


def _wilson_lower(successes: int, trials: int) -> float:
    # The other root's formula has no cancellation, and the product of the two roots is known.
    spread = _Z * math.sqrt(_Z**2 + 4 * successes * (trials - successes) / trials)
    return 2 * successes**2 / trials / (2 * successes + _Z**2 + spread)


def _probability(value: float) -> str:
    """Four digits, or as many more as it takes not to look certain."""
    digits = 4 if value == 1 else max(4, 2 + int(-math.log10(1 - value)))
    return f"{value:.{digits}g}"


@public
@dataclass(frozen=True, repr=False, kw_only=True)
class SimulationResult(Tabular):
    """The counts of ``simulate``.

    A trial is ``recovered`` if the checks pass and the result is the message plus the reference
    residue's error, ``detected`` if a check fails, and otherwise ``wrong``. ``exact`` is the true
    probability of ``recovered``, computed apart from the trials. ``histogram`` counts the trials
    that were not detected by the degree of result minus message, which is -1 where they agree.

    >>> result = simulate(RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]), 1000, seed=0)
    >>> result.recovered, result.detected, result.wrong, list(result.histogram)
    (1000, 0, 0, [-1, 0])
    """

    error_degree: int
    message_degree: int
    trials: int
    seed: int
    recovered: int
    detected: int
    wrong: int
    exact: float
    histogram: dict[int, int] = field(hash=False)

    @property
    def success_rate(self) -> float:
        """The share of the trials that were recovered.

        >>> simulate(RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]), 1000).success_rate
        1.0
        """
        return self.recovered / self.trials

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval for the success rate, which keeps its width at 0 and at 1.

        >>> low, high = simulate(RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]), 1000).interval
        >>> round(low, 4), high
        (0.9962, 1.0)
        """
        failed = self.trials - self.recovered
        return _wilson_lower(self.recovered, self.trials), 1 - _wilson_lower(failed, self.trials)

    def _row(self) -> list[object]:
        interval = " to ".join(map(_probability, self.interval))
        counts = [getattr(self, name) for name in _COUNTS]
        return [*counts, _probability(self.success_rate), interval, _probability(self.exact)]

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        rows = [*zip(_HEADER, self._row(), strict=True), ("seed", self.seed)]
        return ("quantity", "value"), rows


@public
@dataclass(frozen=True, repr=False)
class SweepResult(Tabular, Sequence[SimulationResult]):
    """The cells of ``sweep``, as a sequence in which the error degree varies fastest.

    ``max_error_degree`` and ``dynamic_range`` are those of the code.

    >>> result = sweep(RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]), 1000, seed=0)
    >>> [(cell.error_degree, cell.exact) for cell in result]
    [(0, 1.0), (1, 0.5), (2, 0.25), (3, 0.25)]
    """

    cells: tuple[SimulationResult, ...]
    max_error_degree: int
    dynamic_range: int

    @property
    def seed(self) -> int:
        """The seed that repeats the sweep.

        >>> sweep(RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]), 10, seed=7).seed
        7
        """
        return self.cells[0].seed

    def __len__(self) -> int:
        return len(self.cells)

    def __iter__(self) -> Iterator[SimulationResult]:
        return iter(self.cells)

    @overload
    def __getitem__(self, index: int) -> SimulationResult: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[SimulationResult, ...]: ...
    def __getitem__(self, index: int | slice) -> SimulationResult | tuple[SimulationResult, ...]:
        return self.cells[index]

    def to_dict(self) -> dict[str, list[Any]]:
        """A column for each quantity and a row for each cell, as ``pandas.DataFrame`` takes them.

        >>> sweep(RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]), 10).to_dict()["exact"]
        [1.0, 0.5, 0.25, 0.25]
        """
        names = (*_COUNTS, "success_rate", "exact", "seed")
        return {name: [getattr(cell, name) for cell in self] for name in names} | {
            "interval_low": [cell.interval[0] for cell in self],
            "interval_high": [cell.interval[1] for cell in self],
        }

    def plot(self, ax: Axes | None = None, *, kind: Literal["curve", "map"] | None = None) -> Axes:
        """Draws the success rate on ``ax``, or on a new figure, and returns the axes.

        A ``"curve"`` shows it against the error degree, with intervals, the exact probability and
        the bound. A ``"map"`` shows it over both degrees, with the guaranteed region outlined, and
        is the default where there are several message degrees. Needs matplotlib.

        >>> sweep(RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]), 1000).plot().get_ylabel()
        'success rate'
        """
        if kind is None:
            kind = "map" if len({cell.message_degree for cell in self}) > 1 else "curve"
        if kind == "curve":
            return _plots.success_curve(self.to_dict(), self.max_error_degree, ax)
        if kind == "map":
            return _plots.success_map(self.to_dict(), self.max_error_degree, self.dynamic_range, ax)
        raise ValueError(f"kind must be 'curve' or 'map', not {kind!r}")

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        return _HEADER, [cell._row() for cell in self]
