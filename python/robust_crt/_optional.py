"""Packages that only some features need."""

from importlib import import_module
from types import ModuleType

# The packages that pip knows by another name than ``import`` does.
_PIP_NAMES = {"flint": "python-flint"}


def require(module: str, feature: str, extra: str | None = None) -> ModuleType:
    """Imports ``module``, or says that ``feature`` needs it and how to install it.

    ``extra`` names the optional dependencies of this project that include it, if any do.
    """
    try:
        return import_module(module)
    except ImportError as error:
        top_level = module.partition(".")[0]
        package = _PIP_NAMES.get(top_level, top_level)
        advice = f"run `pip install {package}`"
        if extra:
            advice += f', or `pip install ".[{extra}]"` in a clone of robust-crt'
        raise ImportError(f"{feature} needs {package}: {advice}") from error
