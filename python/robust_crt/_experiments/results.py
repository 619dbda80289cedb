"""What experiments return. A pickle holds the fields by name, so new fields need defaults."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, overload

from .._records import Tabular, public
from . import plots
from .channel import DEFAULTS, Channel, for_each

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The normal quantile of a two-sided 95% interval.
_Z = 1.959963984540054
_COUNTS = ("trials", "recovered", "detected", "wrong", "within_bound")
_MEANINGS = {
    False: "success: the result is the message plus the reference's error, however large\n"
    "within_bound: it differs from the message only up to the code's error bound",
    True: "success: every fold is right\nwithin_bound: the result is within the code's error bound",
}


def _wilson_lower(successes: int, trials: int) -> float:
    # The other root's formula has no cancellation, and the product of the two roots is known.
    spread = _Z * math.sqrt(_Z**2 + 4 * successes * (trials - successes) / trials)
    return 2 * successes**2 / trials / (2 * successes + _Z**2 + spread)


def _wilson(successes: int, trials: int) -> tuple[float, float]:
    return _wilson_lower(successes, trials), 1 - _wilson_lower(trials - successes, trials)


def _probability(value: float) -> str:
    """Four digits, or as many more as it takes not to look certain. Rounding errors do not show."""
    value, rest = float(f"{value:.15g}"), float(f"{1 - value:.1g}")
    return f"{value:.{4 if value == 1 else max(4, 2 + int(-math.log10(rest)))}g}"


def _shown(value: object) -> object:
    if isinstance(value, tuple):
        return "(" + ", ".join(str(_shown(part)) for part in value) + ")"
    return f"{value:.4g}" if isinstance(value, float) else value


def _columns(cells: Sequence[SimulationResult]) -> tuple[list[str], list[list[object]]]:
    """The names and the rows of a table, without the columns that say nothing."""
    rows = [cell._entries() for cell in cells]
    names = [
        n for n in rows[0] if any(row[n] not in (None, _shown(DEFAULTS.get(n))) for row in rows)
    ]
    return names, [["" if row[name] is None else row[name] for name in names] for row in rows]


@public
@dataclass(frozen=True, repr=False, kw_only=True)
class SimulationResult(Channel, Tabular):
    """The setting and the counts of ``simulate``.

    A trial is ``detected`` if the decoder refuses. It is ``recovered`` if the result is the message
    plus the reference residue's error, however large that is, and otherwise ``wrong``.
    ``within_bound`` counts the results that differ from the message only up to the code's error
    bound. For a ``RealCRT``, ``recovered`` means that every fold is right, and ``rms_error`` is
    over the trials that were not detected.

    ``exact`` is the true probability of ``recovered``, where a formula is known. ``guaranteed`` is
    that of a draw inside the decoder's guarantee. ``histogram`` counts the trials that were not
    detected by the degree of result minus message, which is -1 where they agree.

    >>> result = simulate(RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]), 1000, seed=0)
    >>> result.recovered, result.detected, result.wrong, list(result.histogram)
    (1000, 0, 0, [-1, 0])
    """

    trials: int
    seed: int
    recovered: int
    detected: int
    wrong: int
    exact: float | Any
    histogram: dict[int, int] = field(hash=False)
    within_bound: int | None = None
    guaranteed: float | None = None
    rms_error: float | None = None

    @property
    def success_rate(self) -> float:
        """The share that were ``recovered``: the message plus the reference's error, however large.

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
        return _wilson(self.recovered, self.trials)

    def _entries(self) -> dict[str, object]:
        chances = {"exact": self.exact, "guaranteed": self.guaranteed}
        return {
            **{name: _shown(getattr(self, name)) for name in (*DEFAULTS, *_COUNTS)},
            "success_rate": _probability(self.success_rate),
            "95% interval": " to ".join(map(_probability, self.interval)),
            **{name: None if p is None else _probability(p) for name, p in chances.items()},
            "rms_error": _shown(self.rms_error),
        }

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        names, (row,) = _columns([self])
        return ("quantity", "value"), [*zip(names, row, strict=True), ("seed", self.seed)]

    def _note(self) -> str:
        return _MEANINGS[self.message_degree is None]


@public
@dataclass(frozen=True, repr=False)
class SweepResult(Tabular, Sequence[SimulationResult]):
    """The cells of ``sweep``, as a sequence. The axes vary in the order of ``sweep``'s arguments,
    the error degree fastest.

    ``max_error_degree``, or for a ``RealCRT`` ``max_error``, and ``dynamic_range`` are the code's.

    >>> result = sweep(RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]), 1000, seed=0)
    >>> [(cell.error_degree, cell.exact) for cell in result]
    [(0, 1.0), (1, 0.5), (2, 0.25), (3, 0.25)]
    """

    cells: tuple[SimulationResult, ...]
    max_error_degree: int | Any
    dynamic_range: int | Any
    max_error: float | Any = None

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
        used = [n for n, default in DEFAULTS.items() if any(getattr(c, n) != default for c in self)]
        names = [*used, *_COUNTS, "success_rate", "exact", "guaranteed", "seed"]
        names += ["rms_error"] * (self.max_error is not None)
        return {name: [getattr(cell, name) for cell in self] for name in names} | {
            "within_bound": [self._within_bound(cell) for cell in self],
            "interval_low": [cell.interval[0] for cell in self],
            "interval_high": [cell.interval[1] for cell in self],
        }

    def _within_bound(self, cell: SimulationResult) -> int:
        """A cell of the first pickle format has only its histogram."""
        if cell.within_bound is not None:
            return cell.within_bound
        return sum(n for degree, n in cell.histogram.items() if degree <= self.max_error_degree)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        kind: Literal["curve", "map", "failure"] | None = None,
        label: str | None = None,
    ) -> Axes:
        """Draws the cells on ``ax``, or on a new figure, and returns the axes. Needs matplotlib.

        A ``"curve"`` shows the success rate with its interval and exact value, and the share
        ``within_bound`` in hollow marks. A ``"map"`` shows it over both degrees, and is the default
        where the message degree is the only other axis. ``"failure"`` shows the share
        that is not ``within_bound``, or for a ``RealCRT`` not ``recovered``, on a log axis. Its
        dashed line is the guarantee, and a cell without failures is drawn as an upper limit.

        Each curve has one legend entry, which starts with ``label``, so sweeps can share axes.

        >>> code = RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"])
        >>> sweep(code, 1000, symbol_error_rates=[0.01, 0.1]).plot(kind="failure").get_yscale()
        'log'
        """
        columns = self.to_dict()
        varied = [name for name in DEFAULTS if len(set(columns.get(name, ()))) > 1]
        fits_a_map = set(varied) <= {"error_degree", "message_degree"} and self.max_error is None
        kind = kind or ("map" if fits_a_map and "message_degree" in varied else "curve")
        bound = self.max_error_degree if self.max_error is None else self.max_error
        if kind == "curve":
            return plots.success_curve(columns, varied, bound, ax, label)
        if kind == "failure":
            right = columns["within_bound" if self.max_error is None else "recovered"]
            failures = [n - count for n, count in zip(columns["trials"], right, strict=True)]
            intervals = list(map(_wilson, failures, columns["trials"]))
            columns |= {"failures": failures, "interval": intervals}
            return plots.failure_curve(columns, varied, ax, label)
        if kind != "map":
            raise ValueError(f"kind must be 'curve', 'map' or 'failure', not {kind!r}")
        if not fits_a_map:
            raise ValueError("a map needs a sweep of only error and message degrees")
        return plots.success_map(columns, min(for_each(bound, 1)), self.dynamic_range, ax, label)

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        return _columns(self.cells)

    def _note(self) -> str:
        return _MEANINGS[self.max_error is not None]
