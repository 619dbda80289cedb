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
    """Levels, kept as the arguments of the table's class: error bounds first, then ranges."""

    __slots__ = ("_columns",)
    _columns: tuple[Any, ...]

    def _level(self, index: int) -> _Row:
        raise NotImplementedError

    def __len__(self) -> int:
        return len(self._columns[0])

    @overload
    def __getitem__(self, index: int) -> _Row: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[_Row, ...]: ...
    def __getitem__(self, index: int | slice) -> _Row | tuple[_Row, ...]:
        if isinstance(index, slice):
            return tuple(self[i] for i in range(len(self))[index])
        if not -len(self) <= index < len(self):
            raise IndexError(f"there are {len(self)} levels, and level 1 is at index 0")
        return self._level(range(len(self))[index])

    def __eq__(self, other: object) -> bool:
        return self._columns == other._columns if isinstance(other, _Levels) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._columns)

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

    __slots__ = ("_top",)

    def __init__(
        self,
        max_error_degrees: Iterable[int],
        dynamic_ranges: Iterable[int],
        sigma_chain: bool,
        reference_degree: int | None = None,
    ) -> None:
        # Only the plot needs this, and the first pickle format lacks it.
        self._top = reference_degree
        self._columns = (tuple(max_error_degrees), tuple(dynamic_ranges), sigma_chain)

    def __reduce__(self) -> tuple[object, ...]:
        return LevelTable, (*self._columns, self._top)

    def _level(self, index: int) -> Level:
        degrees, ranges, sigma_chain = self._columns
        sigma_degree = ranges[0] - ranges[index] if sigma_chain else None
        return Level(index + 1, degrees[index], ranges[index], sigma_degree)

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        shown = 4 if self._columns[2] else 3
        return Level._fields[:shown], [level[:shown] for level in self]

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draws the staircase on ``ax``, or on a new figure, and returns the axes.

        All that is feasible is shaded. Needs matplotlib.

        >>> RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]).levels.plot().get_ylabel()
        'dynamic range'
        """
        return _plots.staircase(self._columns[0], self._columns[1], self._top, ax, label)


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
        self._columns = (tuple(max_errors), tuple(dynamic_ranges))

    def __reduce__(self) -> tuple[object, ...]:
        return RealLevelTable, self._columns

    def _level(self, index: int) -> RealLevel:
        return RealLevel(index + 1, self._columns[0][index], self._columns[1][index])

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        rows = [(level, f"{error:.10g}", f"{reach:.15g}") for level, error, reach in self]
        return RealLevel._fields, rows

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draws the staircase on ``ax``, or on a new figure, and returns the axes.

        A new figure has log axes if the ranges differ widely. Needs matplotlib.

        >>> RealCRT([234, 377]).levels.plot().get_xlabel()
        'error bound'
        """
        return _plots.real_staircase(self._columns[0], self._columns[1], ax, label)
