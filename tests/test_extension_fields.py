"""What only GF(p^m) has: its irreducible, its elements, and other libraries' forms of both."""

import flint
import galois
import numpy as np
import pytest
from support import EXTENSIONS, vectors

from robust_crt import (
    ExtensionFieldPoly,
    GF2Poly,
    PrimeFieldPoly,
    RobustCRT,
    chinese_remainder,
    design_moduli,
)

# The field of AES. Its irreducible is not Conway's, which is the default.
AES = {"q": 256, "irreducible": 0x11B}
CODE = RobustCRT(design_moduli(9, 6, 0, seed=0))
ALPHA = "\N{GREEK SMALL LETTER ALPHA}"
LARGEST_ORDER = 2**16


def every_extension():
    """The characteristic and degree of each extension field up to the largest order."""
    fields = []
    for p in galois.primes(256):
        for degree in range(2, 17):
            if p**degree <= LARGEST_ORDER:
                fields.append((p, degree))
    return fields


def test_the_default_irreducible_is_conways_for_every_order():
    fields = every_extension()
    assert len(fields) == 93
    for p, degree in fields:
        f = ExtensionFieldPoly("x", p**degree)
        assert f.p == p
        assert f.q == p**degree
        conway = flint.fq_default_ctx(p, degree).modulus()
        assert f.field_polynomial.coeffs.tolist() == [int(coeff) for coeff in conway.coeffs()]

    # Polynomials are equal only if their fields are.
    for system in vectors("extension_fields"):
        by_default = ExtensionFieldPoly(1, system["q"])
        by_name = ExtensionFieldPoly(1, system["q"], irreducible=system["irreducible"])
        assert by_default == by_name


def test_every_way_to_name_an_irreducible():
    forms = [0x11B, "0x11B", "x^8+x^4+x^3+x+1", GF2Poly.from_int(0x11B), galois.Poly.Int(0x11B)]
    distinct = {ExtensionFieldPoly([0x53, 1], 256, irreducible=form) for form in forms}
    assert len(distinct) == 1
    f = distinct.pop()

    from_repr = eval(repr(f))
    assert f == from_repr
    assert from_repr != ExtensionFieldPoly([0x53, 1], 256)

    # In the field of AES, 0xCA is the inverse of the constant term, 0x53.
    product = f * 0xCA
    assert product(0) == 1

    # An irreducible is made monic.
    g = ExtensionFieldPoly("x", 9, irreducible="2x^2 + 2")
    assert g.field_polynomial == PrimeFieldPoly("x^2 + 1", 3)


def test_text_may_use_the_root_and_bytes_are_elements():
    # In GF(256) the root is the element 2, so its cube is 8. Its 255th power is 1, and so is -1.
    expected = ExtensionFieldPoly(bytes([1, 8]), 256)
    texts = [
        f"{ALPHA}^3 x + 1",
        f"x {ALPHA}^3 + 1",
        f"{ALPHA}*{ALPHA}^2*x - 1",
        f"8x + {ALPHA}^255",
        r"\alpha^{3} x + 1",
        f"({ALPHA}x){ALPHA}^2 + 1",
    ]
    for text in texts:
        assert ExtensionFieldPoly(text, 256) == expected

    # In GF(9) the root is the element 3, and -1 is 2.
    assert ExtensionFieldPoly(f"x^2 + {ALPHA}x - 1", 9).coeffs.tolist() == [2, 3, 1]
    # An exponent counts repeated sums: three 5s add up to 0, and two 7s to 5.
    assert ExtensionFieldPoly("5x^3 + 7x^2", 9).derivative() == ExtensionFieldPoly("5x", 9)

    code = RobustCRT(design_moduli(256, 4, 0, seed=0))
    message = b"\xfe\xffab"
    residues = code.encode_batch([message])
    assert code.reconstruct_batch(residues).tobytes() == message


@pytest.mark.usefixtures("interpreted_galois")
@pytest.mark.parametrize("field", [{"q": 9}, AES])
def test_other_libraries_there_and_back(field):
    f = ExtensionFieldPoly.random(9, seed=1, **field)
    square = f * f
    in_galois = f.to_galois()
    in_flint = f.to_flint()
    for theirs in (in_galois, in_flint):
        their_square = theirs * theirs
        assert ExtensionFieldPoly(their_square, **field) == square
        assert f * theirs == square
        assert RobustCRT([theirs, their_square]).moduli == (f, square)

    # galois lists the highest coefficient first.
    galois_coeffs = in_galois.coeffs[::-1]
    for coeffs in (galois_coeffs, list(galois_coeffs), in_flint.coeffs()):
        assert ExtensionFieldPoly(coeffs, **field) == f

    elements = in_galois.field.elements
    assert np.array_equal(f(elements), in_galois(elements))

    code = RobustCRT([f, f + 1])
    rows = in_galois.field.Random((5, 18), seed=0)
    residues = code.encode_batch(rows)
    assert np.array_equal(code.reconstruct_batch(residues), rows)

    with pytest.raises(TypeError, match="sympy has no"):
        f.to_sympy()


@pytest.mark.usefixtures("interpreted_galois")
def test_fields_never_mix():
    f = ExtensionFieldPoly("x + 7", 256)
    aes = ExtensionFieldPoly("x + 7", **AES)
    in_galois = aes.to_galois()
    in_flint = aes.to_flint()
    for form in [aes, in_galois, in_flint, in_galois.coeffs, in_flint.coeffs()]:
        with pytest.raises(ValueError, match=r"GF\(256\) with irreducible=283, not GF\(256\)"):
            ExtensionFieldPoly(form, 256)

    # The last of these is over the integers modulo 256, which are not GF(256).
    others = [aes, GF2Poly("x"), ExtensionFieldPoly("x", 16), flint.nmod_poly([0, 1], 256)]
    ways_to_mix = [
        f.gcd,
        f.__add__,
        lambda other: RobustCRT([f, other]),
        lambda other: chinese_remainder([other], [f]),
    ]
    for other in others:
        for mix in ways_to_mix:
            with pytest.raises(ValueError, match="use one field"):
                mix(other)

    with pytest.raises(ValueError, match="use one field"):
        GF2Poly(f.to_flint())


@pytest.mark.parametrize("bad", [9, -1, 300, 2**70])
def test_an_element_out_of_range_is_refused_everywhere(bad):
    f = ExtensionFieldPoly("x", 9)
    # In text a minus sign negates an element, so only a number that is too large is refused.
    too_large = abs(bad) + 8
    uses = [
        lambda: ExtensionFieldPoly([1, bad], 9),
        lambda: ExtensionFieldPoly(bad, 9),
        lambda: ExtensionFieldPoly(f"x + {too_large}", 9),
        lambda: f * bad,
        lambda: f(bad),
        lambda: f([bad]),
        lambda: CODE.reconstruct([[bad], 0]),
    ]
    for use in uses:
        with pytest.raises(ValueError, match="0 to 8"):
            use()

    # In a batch, the message names the row.
    dtype = np.int64 if bad < 2**63 else object
    rows = np.zeros((500, 6), dtype)
    rows[401, 2] = bad
    with pytest.raises(ValueError, match=r"\[401.*0 to 8"):
        CODE.encode_batch(rows)
    with pytest.raises(ValueError, match=r"\[401.*0 to 8"):
        CODE.reconstruct_batch([rows, rows])


@pytest.mark.parametrize(
    ("q", "irreducible", "cause"),
    [
        (6, None, "no prime power"),
        (1, None, "no prime power"),
        (-4, None, "positive"),
        (7, None, "PrimeFieldPoly"),
        (2**17, None, "limit"),
        (256, "x^8 + 1", "reducible over GF"),
        (9, "x^2 + 2", "reducible over GF"),
        (16, "(x^2 + x + 1)^2", "reducible over GF"),
        (256, 0x1B, "degree 8"),
        (9, 0, "degree 2"),
        (9, GF2Poly("x^2"), "use one field"),
    ],
)
def test_a_field_that_cannot_be_is_refused_with_its_cause(q, irreducible, cause):
    with pytest.raises(ValueError, match=cause):
        ExtensionFieldPoly("x", q, irreducible=irreducible)


@pytest.mark.parametrize("q", EXTENSIONS[:3])
def test_moduli_from_the_factors_of_a_cycle(q):
    cycle = ExtensionFieldPoly("x^35 - 1", q)
    # The characteristic does not divide 35, so no factor is repeated.
    _, factors = cycle.factor()
    code = RobustCRT([factor for factor, _multiplicity in factors])
    assert code.lcm == cycle
    assert code.dynamic_range == 35
    assert code.q == q
