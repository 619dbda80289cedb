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
        """The header and the rows that are shown, as text."""
        header, rows = self._table()
        if len(rows) > _MAX_ROWS:
            at_each_end = _MAX_ROWS // 2
            rows = [*rows[:at_each_end], ["..."] * len(header), *rows[-at_each_end:]]
        return [[str(cell) for cell in row] for row in [header, *rows]]

    def __repr__(self) -> str:
        lines = self._lines()
        widths = [max(len(cell) for cell in column) for column in zip(*lines, strict=True)]
        text = []
        for line in lines:
            cells = [cell.rjust(width) for cell, width in zip(line, widths, strict=True)]
            text.append("  ".join(cells))
        return "\n".join(text + self._note().splitlines())

    def _repr_html_(self) -> str:
        header, *rows = self._lines()
        head = _html_row("th", header)
        body = "".join(_html_row("td", row) for row in rows)
        note = "".join(f"<div><small>{line}</small></div>" for line in self._note().splitlines())
        return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>{note}"


def _html_row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"
