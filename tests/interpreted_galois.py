"""The fields of galois that the tests use, set to run as plain Python.

By default galois has numba compile each operation for each field. That takes seconds, and the tests
do too little arithmetic to win them back. galois keeps one class for each field, so once this
module is imported, ``galois.GF`` and ``to_galois`` return these classes too.
"""

import galois


def interpreted(order, **options):
    """The galois class for the field of this order, with its compiling turned off."""
    return galois.GF(order, compile="python-calculate", **options)


# An extension does arithmetic in its prime field as it is built, so the prime fields come first.
GF2 = interpreted(2)
GF3 = interpreted(3)
GF5 = interpreted(5)
GF7 = interpreted(7)
GF251 = interpreted(251)
GF257 = interpreted(257)

GF4 = interpreted(4)
GF9 = interpreted(9)
GF256 = interpreted(256)
AES_FIELD = interpreted(256, irreducible_poly=0x11B)
