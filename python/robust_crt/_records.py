"""What the result types share: a public name, and tables in text and HTML."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

_Named = TypeVar("_Named", bound=Callable[..., object])

# A longer table shows half this many rows at each end.
_MAX_ROWS = 60


def public(definition: _Named) -> _Named:
    """Makes pickles and help name the package, so that private modules are free to move."""
    definition.__module__ = "robust_crt"
    return definition


class Tabular:
    """Prints as a table: in text, and in HTML in notebooks."""

    __slots__ = ()

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        """The header and the rows. They are our own numbers and words, and need no escaping."""
        raise NotImplementedError

    def _note(self) -> str:
        """Lines that say what the columns mean."""
        return ""

    def _lines(self) -> list[list[str]]:
        header, rows = self._table()
        if len(rows) > _MAX_ROWS:
            rows = [*rows[: _MAX_ROWS // 2], ["..."] * len(header), *rows[-_MAX_ROWS // 2 :]]
        return [[str(cell) for cell in row] for row in [header, *rows]]

    def __repr__(self) -> str:
        lines = self._lines()
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        rows = ["  ".join(map(str.rjust, line, widths)) for line in lines]
        return "\n".join(rows + self._note().splitlines())

    def _repr_html_(self) -> str:
        def row(tag: str, cells: Sequence[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"

        header, *lines = self._lines()
        body = "".join(row("td", line) for line in lines)
        note = "".join(f"<div><small>{line}</small></div>" for line in self._note().splitlines())
        return f"<table><thead>{row('th', header)}</thead><tbody>{body}</tbody></table>{note}"
