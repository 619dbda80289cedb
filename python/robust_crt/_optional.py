"""Packages that only some features need."""

from importlib import import_module
from types import ModuleType


def require(module: str, feature: str, extra: str | None = None) -> ModuleType:
    """Imports ``module``, or says how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0].replace("flint", "python-flint")
        in_clone = f', or `pip install ".[{extra}]"` in a clone of robust-crt' if extra else ""
        raise ImportError(
            f"{feature} needs {package}: run `pip install {package}`{in_clone}"
        ) from error
