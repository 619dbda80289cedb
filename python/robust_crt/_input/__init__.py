"""The one conversion layer: what users bring, turned into what the core reads, or refused.

The compiled module calls these functions by name for anything but its own types, plain integers
and text. So nothing here may import the rest of the package.
"""

from .arrays import integer_array, is_sequence, place, points, result_dtype
from .foreign import check_field, is_foreign_polynomial
from .polynomials import coefficients, entries, field_of_moduli, word
from .scalars import at_least, degree, element, flag, integer, is_number, seed_word, thread_count

__all__ = [
    "at_least",
    "check_field",
    "coefficients",
    "degree",
    "element",
    "entries",
    "field_of_moduli",
    "flag",
    "integer",
    "integer_array",
    "is_foreign_polynomial",
    "is_number",
    "is_sequence",
    "place",
    "points",
    "result_dtype",
    "seed_word",
    "thread_count",
    "word",
]
