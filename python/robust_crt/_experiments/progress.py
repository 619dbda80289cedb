"""A progress bar where someone is watching, and silence elsewhere."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from .._optional import require

# A run that ends sooner shows no bar, unless one was asked for.
_DELAY_SECONDS = 0.5


def _in_notebook() -> bool:
    return hasattr(getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)(), "kernel")


def _is_watched() -> bool:
    if "pytest" in sys.modules and "PYTEST_CURRENT_TEST" in os.environ:
        return False
    try:
        return _in_notebook() or sys.stderr.isatty()
    except (AttributeError, ValueError):
        # A logger, a closed file or `None` stands in for the stream.
        return False


@contextmanager
def progress_bar(total: int, wanted: bool | None) -> Iterator[Callable[[int], object]]:
    """Gives the function to call with each number of finished trials."""
    shown = wanted or (wanted is None and _is_watched() and find_spec("tqdm"))
    if not shown or not hasattr(sys.stderr, "write"):
        yield lambda _: None
        return
    # `tqdm.auto` would make this choice with a warning, which no thread can silence for itself.
    module = "tqdm.notebook" if _in_notebook() and find_spec("ipywidgets") else "tqdm"
    tqdm = require(module, "progress=True", "progress").tqdm
    delay = 0 if wanted else _DELAY_SECONDS
    with tqdm(total=total, unit="trial", unit_scale=True, delay=delay) as bar:
        yield bar.update
