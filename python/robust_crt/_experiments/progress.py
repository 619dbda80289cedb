"""A progress bar where someone is watching, and silence elsewhere."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from .._optional import require

# A run that ends sooner shows no bar, unless one was asked for.
_DELAY_SECONDS = 0.5


def _is_watched() -> bool:
    if "pytest" in sys.modules and "PYTEST_CURRENT_TEST" in os.environ:
        return False
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return hasattr(shell, "kernel") or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def progress_bar(total: int, wanted: bool | None) -> Iterator[Callable[[int], object]]:
    """Gives the function to call with each number of finished trials."""
    if not (wanted or (wanted is None and _is_watched() and find_spec("tqdm"))):
        yield lambda _: None
        return
    with warnings.catch_warnings():
        # Without ipywidgets, tqdm warns and then draws a text bar, which is fine.
        warnings.simplefilter("ignore")
        tqdm = require("tqdm.auto", "progress=True", "progress").tqdm
    delay = 0 if wanted else _DELAY_SECONDS
    with tqdm(total=total, unit="trial", unit_scale=True, delay=delay) as bar:
        yield bar.update
