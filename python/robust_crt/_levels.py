"""The table of trade-offs between the size of errors and the size of messages."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, overload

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
class LevelTable(Tabular, Sequence[Level]):
    """The sequence of a code's levels, level 1 first, as ``RobustCRT.levels`` gives it.

    >>> RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^3 + x"]).levels
    level  max_error_degree  dynamic_range  sigma_degree
        1                 0              6             0
        2                 1              5             1
    """

    __slots__ = ("_columns",)

    def __init__(
        self, max_error_degrees: Iterable[int], dynamic_ranges: Iterable[int], sigma_chain: bool
    ) -> None:
        self._columns = (tuple(max_error_degrees), tuple(dynamic_ranges), sigma_chain)

    def __len__(self) -> int:
        return len(self._columns[0])

    @overload
    def __getitem__(self, index: int) -> Level: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Level, ...]: ...
    def __getitem__(self, index: int | slice) -> Level | tuple[Level, ...]:
        if isinstance(index, slice):
            return tuple(self[i] for i in range(len(self))[index])
        if not -len(self) <= index < len(self):
            raise IndexError(f"there are {len(self)} levels, and level 1 is at index 0")
        i = range(len(self))[index]
        degrees, ranges, sigma_chain = self._columns
        return Level(i + 1, degrees[i], ranges[i], ranges[0] - ranges[i] if sigma_chain else None)

    def __eq__(self, other: object) -> bool:
        return self._columns == other._columns if isinstance(other, LevelTable) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._columns)

    def __reduce__(self) -> tuple[object, ...]:
        return LevelTable, self._columns

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        shown = 4 if self._columns[2] else 3
        return Level._fields[:shown], [level[:shown] for level in self]

    def to_dict(self) -> dict[str, list[object]]:
        """A column for each field of the levels, as ``pandas.DataFrame`` takes them.

        >>> RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^3 + x"]).levels.to_dict()["dynamic_range"]
        [6, 5]
        """
        return {name: [level[i] for level in self] for i, name in enumerate(Level._fields)}

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the staircase on ``ax``, or on a new figure, and returns the axes.

        Needs matplotlib.

        >>> RobustCRT([GF2Poly("x^3 + x"), "x^4 + x^2 + x"]).levels.plot().get_ylabel()
        'dynamic range'
        """
        return _plots.staircase(*self._columns[:2], ax)
