"""Python's exact numbers, and lists of numbers, as the core takes them."""

from .arrays import floats, warn_of_a_square_table
from .periods import in_units

__all__ = ["floats", "in_units", "warn_of_a_square_table"]
