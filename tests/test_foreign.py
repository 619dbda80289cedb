"""Other libraries' objects are read as meant or refused, and ours go out to them whole."""

import array
import sys
import warnings

import dask.array as da
import flint
import galois
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sympy
import xarray
from support import BIGGEST, PAPER, poly

from robust_crt import GF2Poly, PrimeFieldPoly, RobustCRT, chinese_remainder

X = sympy.Symbol("x")
RS = RobustCRT(
    [PrimeFieldPoly([-i, 1], 251) for i in range(1, 6)], dynamic_range=3, max_error_degree=-1
)
WORD, MESSAGE = [24, 53, 96, 153, 224], PrimeFieldPoly("7x^2 + 8x + 9", 251)
DECODERS = [RS.reconstruct, lambda w: RS.correct(w)[0], lambda w: chinese_remainder(w, RS.moduli)]


class LikeJax:
    """Has an index whatever its shape, and iterates over something else than its items."""

    def __init__(self, items):
        self.items = np.array(items)
        self.shape, self.dtype = self.items.shape, self.items.dtype

    def __array__(self, dtype=None, copy=None):
        return self.items

    def __index__(self):
        return int(self.items)

    def __iter__(self):
        return iter(range(len(self.items)))


ARRAYS = {
    "pandas": lambda a: (
        pd.DataFrame(a) if np.ndim(a) == 2 else pd.Series(a, np.arange(len(a))[::-1])
    ),
    "nullable pandas": lambda a: (pd.DataFrame if np.ndim(a) == 2 else pd.Series)(a, dtype="Int64"),
    "dask": lambda a: da.from_array(np.array(a), chunks=2),
    "xarray": xarray.DataArray,
    "like JAX": LikeJax,
    "memoryview": lambda a: memoryview(np.array(a)),
    "long doubles": lambda a: np.array(a, np.longdouble),
    "half floats": lambda a: np.array(a, np.float16),
}


@pytest.mark.parametrize("library", ARRAYS)
def test_an_array_is_read_by_its_items(library):
    make = ARRAYS[library]
    assert PrimeFieldPoly(make([9, 8, 7]), 251) == MESSAGE
    assert MESSAGE(make([1, 2, 3, 4, 5])).tolist() == WORD
    for decode in DECODERS:
        assert decode(make(WORD)) == decode(make([[r] for r in WORD])) == MESSAGE
        with pytest.raises(ValueError, match=r"1 entries for 5 moduli|one axis"):
            decode(make([WORD]))
    residues = RS.encode_batch(make([[9, 8, 7], [1, 0, 0]]))
    assert np.hstack(residues).tolist() == [WORD, [1] * 5]


@pytest.mark.parametrize(
    "matrix",
    [
        lambda rows: flint.nmod_mat(rows, 251),
        flint.fmpz_mat,
        lambda rows: flint.fmpz_mod_mat(rows, flint.fmpz_mod_ctx(251)),
        sympy.Matrix,
        sympy.ImmutableMatrix,
    ],
)
def test_a_matrix_is_its_rows(matrix):
    rows = [[9, 8, 7], [1, 0, 0]]
    assert np.hstack(RS.encode_batch(matrix(rows))).tolist() == [WORD, [1] * 5]
    with pytest.raises(ValueError, match="one axis"):
        RS.encode(matrix(rows))


def test_what_has_a_shape_but_no_array_is_refused():
    class Table:
        shape = (1, 5)

        def __iter__(self):
            return iter(range(5))

    for call in [*DECODERS, RS.encode_batch, RS.encode]:
        with pytest.raises(TypeError, match="as a numpy array"):
            call(Table())
        with pytest.raises(TypeError, match=r"\.toarray\(\)"):
            call(scipy.sparse.csr_matrix([[1, 0, 1]]))


class Ring:
    def __init__(self, order):
        self.order, self.is_finite = lambda: order, lambda: order is not None


def like_sage(coefficients, order):
    members = {
        "__module__": "sage.rings.polynomial.polynomial_element",
        "base_ring": lambda _: Ring(order),
        "degree": lambda _: len(coefficients) - 1,
        "list": lambda _: coefficients,
        "__iter__": lambda _: iter(coefficients),
    }
    return type("Polynomial", (), members)()


def over(p):
    """Each is 7x^2 + 8x + 9, or its coefficients, and says that it is over GF(p)."""
    ring = sympy.ring("x", sympy.GF(p))[0]
    return [
        flint.fmpz_mod_poly_ctx(p)([9, 8, 7]).coeffs(),
        ring.from_list([7, 8, 9]),
        [sympy.GF(p)(c) for c in (9, 8, 7)],
        like_sage([9, 8, 7], p),
    ]


def test_a_declared_field_is_checked():
    plain = [7 * X**2 + 8 * X + 9, (7 * X + 8) * X + 9, like_sage([9, 8, 7], None)]
    for value in [*over(251), *plain, array.array("i", [9, 8, 7])]:
        assert PrimeFieldPoly(value, 251) == MESSAGE
    for value in over(257):
        with pytest.raises(ValueError, match=r"over GF\(257\)"):
            PrimeFieldPoly(value, 251)
    with pytest.raises(ValueError, match=r"over GF\(257\)"):
        RS.encode_batch(flint.nmod_mat([[1, 2, 3]], 257))


@pytest.mark.parametrize("expression", [1 / X + 1, X / 2, sympy.sin(X), X * sympy.Symbol("y")])
def test_an_expression_that_is_no_polynomial_is_refused(expression):
    with pytest.raises(ValueError, match="one variable"):
        GF2Poly(expression)


def test_sympy_never_takes_a_polynomial_for_its_bit_mask():
    f = GF2Poly("x^2 + 1")
    assert GF2Poly(X * f) == GF2Poly(f * X) == GF2Poly("x^3 + x")
    assert sympy.sympify(f) == sympy.Poly(X**2 + 1, modulus=2)
    factors = sympy.factor_list(GF2Poly("x^5 + 1"), modulus=2)[1]
    assert [GF2Poly(f) for f, _ in factors] == [GF2Poly("x + 1"), GF2Poly("0b11111")]


@pytest.mark.parametrize(("dtype", "bits"), [(np.float16, 11), (np.float32, 24), (np.float64, 53)])
def test_each_float_type_has_its_own_limit(dtype, bits):
    forms = [
        lambda n: np.array([n], dtype),
        lambda n: [dtype(n)],
        dtype,
        lambda n: np.array(n, dtype),
    ]
    for form in forms:
        assert PrimeFieldPoly(form(2**bits - 1), BIGGEST) == 2**bits - 1
        with pytest.raises((TypeError, ValueError), match=r"whole number|must be an integer"):
            PrimeFieldPoly(form(2**bits + 1), BIGGEST)


@pytest.mark.parametrize("make", [da.asarray, xarray.DataArray, LikeJax, np.array, np.longdouble])
def test_one_number_in_an_array_is_not_rounded(make):
    assert MESSAGE * make(2) == MESSAGE * make(2.0) == 2 * MESSAGE
    for call in [MESSAGE.__mul__, MESSAGE, GF2Poly.random, MESSAGE.gcd]:
        with pytest.raises(TypeError, match="must be an integer"):
            call(make(2.5))


def test_an_empty_file_is_not_the_zero_message(tmp_path):
    (tmp_path / "empty").write_text("")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        nothing = np.genfromtxt(tmp_path / "empty")
    with pytest.raises(ValueError, match="empty file"):
        RS.encode_batch(nothing)
    assert np.hstack(RS.encode_batch(GF2Poly(0).coeffs)).tolist() == [0] * 5


def test_nan_is_told_how_to_be_a_lost_residue():
    for word in [[np.nan, *WORD[1:]], np.array([np.nan, *WORD[1:]]), pd.Series([None, *WORD[1:]])]:
        with pytest.raises((TypeError, ValueError), match="lost residue, pass None"):
            RS.reconstruct(word)
    with pytest.raises(ValueError, match="None for a whole residue"):
        RS.reconstruct_batch([[[np.nan]], *[[[r]] for r in WORD[1:]]])


def test_a_numpy_polynomial_in_powers_is_not_converted(monkeypatch):
    assert PrimeFieldPoly(np.polynomial.Chebyshev([0, 0, 1]), 5) == PrimeFieldPoly("2x^2 - 1", 5)
    assert PrimeFieldPoly(np.polynomial.Polynomial([0, 1], domain=[0, 1]), 5) == poly("2x - 1", 5)
    monkeypatch.setattr(np.polynomial.Polynomial, "convert", None)
    assert GF2Poly(np.polynomial.Polynomial(np.ones(32_000))) == GF2Poly([1] * 32_000)


@pytest.mark.parametrize("packed", [False, True])
def test_polynomials_are_rows(packed):
    code = RobustCRT(PAPER)
    messages = [GF2Poly("x^16 + x"), GF2Poly(0), GF2Poly("x^3 + 1")]
    rows = np.array([f.to_numpy(17) for f in messages])
    rows = np.packbits(rows, axis=-1, bitorder="little") if packed else rows
    expected = [r.tolist() for r in code.encode_batch(rows, packed=packed)]
    forms = [messages, map(str, messages), [f.to_flint() for f in messages], pd.Series(messages)]
    for form in forms + [[row.tobytes() for row in rows]] * packed:
        assert [r.tolist() for r in code.encode_batch(form, packed=packed)] == expected
    residues = zip(*map(code.encode, messages), strict=True)
    assert np.array_equal(code.reconstruct_batch(residues, packed=packed), rows)
    with pytest.raises(ValueError, match=r"messages\[1\] has degree 17"):
        code.encode_batch(["x", "x^17"], packed=packed)
    with pytest.raises(TypeError, match="must be an integer"):
        code.encode_batch(["1", "0", "1"], packed=packed)


@pytest.mark.usefixtures("interpreted_galois")
@pytest.mark.parametrize("p", [2, 251])
@pytest.mark.parametrize("text", ["0", "1", "250x^30 - x^2 + 1"])
def test_the_ways_out_lead_back(p, text):
    f = poly(text, p)
    for other in [f.to_galois(), f.to_flint(), f.to_sympy(), f.to_latex(), f"{f}"]:
        assert poly(other, p) == f
    assert (f.to_galois().field, f.to_flint().modulus()) == (galois.GF(p), p)
    assert f.to_sympy().get_modulus() == p


def test_formats():
    f = GF2Poly("x^8 + x^4 + x^3 + x + 1")
    assert f"{f:#x} {f:X} {f:010b} {f:#o}" == "0x11b 11B 0100011011 0o433"
    assert f"{MESSAGE:>15}|" == "  7x^2 + 8x + 9|"
    assert GF2Poly([1] * 100).to_latex().count("+") == 99
    with pytest.raises(ValueError, match="format code"):
        format(MESSAGE, "x")


def test_a_missing_library_names_its_package(monkeypatch):
    monkeypatch.setitem(sys.modules, "flint", None)
    with pytest.raises(ImportError, match="pip install python-flint"):
        MESSAGE.to_flint()
