"""Arbitrary text and arrays give the right value or a clear exception.

The suite runs a quick seeded version. ``make fuzz`` runs the same tests on fresh examples.
"""

import math
from fractions import Fraction

import flint
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from support import BIGGEST, poly, random_moduli, to_flint

from robust_crt import ExtensionFieldPoly, RealCRT, RobustCRT

FIELDS = [2, 5, 65521, BIGGEST]
CODES = [RobustCRT(random_moduli(np.random.default_rng(0), p, [3, 4], 1)) for p in FIELDS]
PIECES = [*"xXy0129+-*^(){}$ ._,\n\\\0\N{MINUS SIGN}\N{SUPERSCRIPT TWO}", "**", "0x", "0b", "x^3"]
EXTENSIONS = [9, 256, 2**16]
EXTENDED = [RobustCRT(random_moduli(np.random.default_rng(0), q, [3, 4], 1)) for q in EXTENSIONS]
ALPHA = "\N{GREEK SMALL LETTER ALPHA}"


def combined(parts):
    """Expressions as text, beside their value over the integers."""
    minus = st.sampled_from(["-", " - ", "\N{MINUS SIGN}"])
    times = st.sampled_from(["", " ", "*", "\N{MIDDLE DOT}", r" \cdot "])
    power = st.sampled_from(["({})^{}", "({})**{}", "({})^{{{}}}"])
    return st.one_of(
        st.builds(lambda a, b: (f"{a[0]} + {b[0]}", a[1] + b[1]), parts, parts),
        st.builds(lambda a, s, b: (f"{a[0]}{s}({b[0]})", a[1] - b[1]), parts, minus, parts),
        st.builds(lambda a, s, b: (f"({a[0]}){s}({b[0]})", a[1] * b[1]), parts, times, parts),
        st.builds(lambda a, s, e: (s.format(a[0], e), a[1] ** e), parts, power, st.integers(0, 3)),
    )


MONOMIALS = st.builds(
    lambda c, e: (f"{c}x^{e}", flint.fmpz_poly([0] * e + [c])), st.integers(), st.integers(0, 70)
)


@given(st.recursive(MONOMIALS, combined, max_leaves=8), st.sampled_from(FIELDS))
def test_text_that_is_well_formed_has_its_value(expression, p):
    text, value = expression
    assert to_flint(poly(text, p)) == flint.nmod_poly(value, p)


@given(st.text() | st.lists(st.sampled_from(PIECES)).map("".join), st.sampled_from(FIELDS))
def test_text_of_any_kind_is_refused_or_reads_back(text, p):
    try:
        f = poly(text, p)
    except ValueError:
        return
    assert f.degree > 10_000 or poly(str(f), p) == f


@st.composite
def any_array(draw):
    numbers = arrays.integer_dtypes() | arrays.unsigned_integer_dtypes() | arrays.floating_dtypes()
    dtype = draw(numbers | arrays.scalar_dtypes() | arrays.byte_string_dtypes())
    array = draw(arrays.arrays(dtype, arrays.array_shapes(min_dims=0, min_side=0, max_side=7)))
    if draw(st.booleans()):
        array = np.frombuffer(b"\0" + array.tobytes(), dtype, offset=1).reshape(array.shape)
    array = np.asarray(array[draw(arrays.basic_indices(array.shape, allow_newaxis=True))])
    return array.transpose(draw(st.permutations(range(array.ndim))))


def integers_in(array, p):
    """The array as reduced Python integers, or ``None`` if it holds anything else."""
    items = array.ravel().tolist()
    if array.dtype.kind not in "biuf":
        return None
    limit = array.dtype.kind == "f" and 2 ** min(53, np.finfo(array.dtype).nmant + 1)
    if limit and not all(abs(x) < limit and x == math.floor(x) for x in items):
        return None
    return np.array([int(x) % p for x in items], object).reshape(array.shape)


@pytest.mark.filterwarnings("ignore:.*(holds bytes|are exponents)")
@given(any_array(), st.sampled_from(CODES))
def test_arrays_of_any_kind_are_refused_or_read_exactly(array, code):
    exact, before = integers_in(array, code.p), array.tobytes()
    like_an_empty_file = array.dtype.kind == "f" and array.shape == (0,)
    if (
        exact is None
        or like_an_empty_file
        or array.ndim == 0
        or (exact[..., code.dynamic_range :] != 0).any()
    ):
        with pytest.raises((TypeError, ValueError)):
            code.encode_batch(array)
        return
    residues = code.encode_batch(array)
    for index in np.ndindex(array.shape[:-1]):
        assert poly(array[index], code.p) == poly(exact[index].tolist(), code.p)
        assert tuple(poly(r[index], code.p) for r in residues) == code.encode(exact[index].tolist())
    if array.shape[-1] >= 4 and not (exact[..., 3:] != 0).any():
        decoded = code.reconstruct_batch([array, array])
        assert np.array_equal(decoded[..., :3].astype(object), exact[..., :3])
    assert array.tobytes() == before


ITEMS = st.integers() | st.booleans() | st.floats() | st.none() | st.text(max_size=1)


@given(st.recursive(ITEMS, st.lists, max_leaves=12), st.sampled_from(CODES))
def test_arrays_as_nested_lists_are_refused_or_read_exactly(value, code):
    try:
        values = poly("x", code.p)([value])
    except (TypeError, ValueError):
        return
    items = np.array([value], object).ravel().tolist()
    assert all(item == int(item) for item in items)
    assert values.ravel().tolist() == [int(item) % code.p for item in items]


@given(
    st.lists(st.tuples(st.integers(0, 10**6), st.integers(0, 8), st.integers(0, 9)), min_size=1),
    st.sampled_from([ALPHA, r"\alpha"]),
    st.sampled_from(EXTENSIONS),
)
def test_text_over_an_extension_has_its_value(terms, name, q):
    root, x = poly([poly("x", q).p], q), poly("x", q)
    text = " - ".join(f"{name}^{{{power}}} ({c}) x^{e}" for power, c, e in terms)
    first, *rest = (pow(root, power, x) * c * x**e for power, c, e in terms)
    assert poly(text, q) == first - sum(rest)


@given(
    st.lists(st.sampled_from([*PIECES, ALPHA, "a", "255", r"\alpha"])).map("".join),
    st.sampled_from(EXTENSIONS),
)
def test_text_over_an_extension_is_refused_or_reads_back(text, q):
    try:
        f = ExtensionFieldPoly(text, q)
    except ValueError:
        return
    assert f.degree > 10_000 or poly(str(f), q) == f


@given(st.text() | st.lists(st.sampled_from([*"0179./e-+_ ,", "inf", "nan"])).map("".join))
def test_text_as_a_real_modulus_is_refused_or_exact(text):
    try:
        code = RealCRT([text, text])
    except ValueError:
        return
    above, _, below = "".join(text.split()).replace("_", "").partition("/")
    assert Fraction(str(code.moduli[0])) == Fraction(above) / Fraction(below or 1)


@given(any_array(), st.sampled_from(EXTENDED))
def test_arrays_over_an_extension_are_refused_or_read_exactly(array, code):
    exact = integers_in(array, 2**65)
    is_fit = (
        exact is not None
        and array.ndim > 0
        and not (array.dtype.kind == "f" and array.shape == (0,))
        and (exact < code.q).all()
        and not (exact[..., code.dynamic_range :] != 0).any()
    )
    if not is_fit:
        with pytest.raises((TypeError, ValueError)):
            code.encode_batch(array)
        return
    residues = code.encode_batch(array)
    for index in np.ndindex(array.shape[:-1]):
        assert tuple(poly(r[index], code.q) for r in residues) == code.encode(exact[index].tolist())


CAMERA = RealCRT([42, 45, 48], dynamic_range=1920)


@given(any_array(), st.sampled_from([None, 0.5]), st.booleans())
def test_arrays_of_real_residues_are_refused_or_read_as_their_floats(array, sigma, radians):
    def unwrap(first):
        return CAMERA.reconstruct([first, 10.0, first], sigma=sigma, radians=radians)

    if array.dtype.kind not in "biuf":
        with pytest.raises((TypeError, ValueError)):
            unwrap(array)
        return
    with np.errstate(all="ignore"):
        floats = np.array(array, float, order="C")
    if array.dtype.kind in "iu":
        floats[np.array(abs(array.astype(object)) > 2**53, bool)] = np.inf
        if array.ndim == 0 and np.isinf(floats):
            with pytest.raises(ValueError, match="past 2"):
                unwrap(array)
            return
    found = np.asarray(unwrap(array))
    np.testing.assert_array_equal(found, unwrap(floats))
    assert (np.isnan(found) | ((found >= 0) & (found <= 1920))).all()
