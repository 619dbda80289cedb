"""The table of trade-offs between the size of errors and the size of messages."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, overload

from . import _plots
from ._records import Tabular, public

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@public
class Level(NamedTuple):
    """One corner of the trade-off: neither bound can grow unless the other shrinks.

    ``sigma_degree`` is the degree of the paper's sigma_i, or ``None`` without a sigma chain.

    >>> RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]).levels[0]
    Level(level=1, max_error_degree=0, dynamic_range=6, sigma_degree=0)
    """

    level: int
    max_error_degree: int
    dynamic_range: int
    sigma_degree: int | None


@public
class RealLevel(NamedTuple):
    """One corner of the trade-off for real moduli. Errors are strictly below ``max_error``.

    >>> RealCRT([42, 45, 48]).levels[1]
    RealLevel(level=2, max_error=1.5, dynamic_range=672.0)
    """

    level: int
    max_error: float
    dynamic_range: float


_Row = TypeVar("_Row", Level, RealLevel)


class _Levels(Tabular, Sequence[_Row]):
    """A sequence of levels. A level's row is made only when it is asked for."""

    __slots__ = ("_errors", "_ranges")
    _errors: tuple[Any, ...]
    _ranges: tuple[Any, ...]

    def _identity(self) -> tuple[object, ...]:
        """What equality and the hash depend on."""
        return self._errors, self._ranges

    def _level(self, index: int) -> _Row:
        raise NotImplementedError

    def __len__(self) -> int:
        return len(self._errors)

    @overload
    def __getitem__(self, index: int) -> _Row: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[_Row, ...]: ...
    def __getitem__(self, index: int | slice) -> _Row | tuple[_Row, ...]:
        indexes = range(len(self))
        if isinstance(index, slice):
            return tuple(self[i] for i in indexes[index])
        if not -len(self) <= index < len(self):
            raise IndexError(f"there are {len(self)} levels, and level 1 is at index 0")
        return self._level(indexes[index])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Levels):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def to_dict(self) -> dict[str, list[object]]:
        """A column for each field of the levels, as ``pandas.DataFrame`` takes them.

        >>> RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^3 + x"]).levels.to_dict()["dynamic_range"]
        [6, 5]
        """
        return {name: [getattr(row, name) for row in self] for name in self[0]._fields}


@public
class LevelTable(_Levels[Level]):
    """The sequence of a code's levels, level 1 first, as ``RobustCRT.levels`` gives it.

    >>> RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^3 + x"]).levels
    level  max_error_degree  dynamic_range  sigma_degree
        1                 0              6             0
        2                 1              5             1
    """

    __slots__ = ("_has_sigma_chain", "_reference_degree")

    def __init__(
        self,
        max_error_degrees: Iterable[int],
        dynamic_ranges: Iterable[int],
        sigma_chain: bool,
        reference_degree: int | None = None,
    ) -> None:
        self._errors = tuple(max_error_degrees)
        self._ranges = tuple(dynamic_ranges)
        self._has_sigma_chain = sigma_chain
        # Only the plot needs this, and the first pickle format lacks it.
        self._reference_degree = reference_degree

    def _identity(self) -> tuple[object, ...]:
        return self._errors, self._ranges, self._has_sigma_chain

    def __reduce__(self) -> tuple[object, ...]:
        arguments = (self._errors, self._ranges, self._has_sigma_chain, self._reference_degree)
        return LevelTable, arguments

    def _level(self, index: int) -> Level:
        # A level gives up as much of the full range as its sigma has degrees.
        sigma_degree = self._ranges[0] - self._ranges[index] if self._has_sigma_chain else None
        return Level(index + 1, self._errors[index], self._ranges[index], sigma_degree)

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        # The last column is the degree of sigma.
        shown = len(Level._fields) if self._has_sigma_chain else len(Level._fields) - 1
        return Level._fields[:shown], [level[:shown] for level in self]

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draws the staircase on ``ax``, or on a new figure, and returns the axes.

        All that is feasible is shaded. Needs matplotlib.

        >>> RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]).levels.plot().get_ylabel()
        'dynamic range'
        """
        return _plots.staircase(self._errors, self._ranges, self._reference_degree, ax, label)


@public
class RealLevelTable(_Levels[RealLevel]):
    """The sequence of the levels of real moduli, level 1 first, as ``RealCRT.levels`` gives it.

    >>> RealCRT([40, 136]).levels
    level  max_error  dynamic_range
        1          2            680
        2          4            272
    """

    __slots__ = ()

    def __init__(self, max_errors: Iterable[float], dynamic_ranges: Iterable[float]) -> None:
        self._errors = tuple(max_errors)
        self._ranges = tuple(dynamic_ranges)

    def __reduce__(self) -> tuple[object, ...]:
        return RealLevelTable, (self._errors, self._ranges)

    def _level(self, index: int) -> RealLevel:
        return RealLevel(index + 1, self._errors[index], self._ranges[index])

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        rows = [(row.level, f"{row.max_error:.10g}", f"{row.dynamic_range:.15g}") for row in self]
        return RealLevel._fields, rows

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draws the staircase on ``ax``, or on a new figure, and returns the axes.

        A new figure has log axes if the ranges differ widely. Needs matplotlib.

        >>> RealCRT([234, 377]).levels.plot().get_xlabel()
        'error bound'
        """
        return _plots.real_staircase(self._errors, self._ranges, ax, label)
