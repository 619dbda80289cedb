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


def _shown(rows: Sequence[Sequence[object]]) -> list[list[str]]:
    if len(rows) > _MAX_ROWS:
        rows = [*rows[: _MAX_ROWS // 2], ["..."] * len(rows[0]), *rows[-_MAX_ROWS // 2 :]]
    return [[str(cell) for cell in row] for row in rows]


def text_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [list(header), *_shown(rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)


def html_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """The cells are our own numbers and words, so they need no escaping."""

    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", row) for row in _shown(rows))
    return f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
