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

AES = {"q": 256, "irreducible": 0x11B}
CODE = RobustCRT(design_moduli(9, 6, 0, seed=0))


def test_the_default_irreducible_is_conways_for_every_order():
    orders = [(p, m) for p in galois.primes(256) for m in range(2, 17) if p**m <= 2**16]
    assert len(orders) == 93
    for p, m in orders:
        f = ExtensionFieldPoly("x", p**m)
        expected = [int(c) for c in flint.fq_default_ctx(p, m).modulus().coeffs()]
        assert (f.p, f.q, f.field_polynomial.coeffs.tolist()) == (p, p**m, expected)
    for system in vectors("extension_fields"):
        assert ExtensionFieldPoly(1, system["q"]) == ExtensionFieldPoly(
            1, system["q"], irreducible=system["irreducible"]
        )


def test_every_way_to_name_an_irreducible():
    forms = [0x11B, "0x11B", "x^8+x^4+x^3+x+1", GF2Poly.from_int(0x11B), galois.Poly.Int(0x11B)]
    (f,) = {ExtensionFieldPoly([0x53, 1], 256, irreducible=form) for form in forms}
    assert f == eval(repr(f)) != ExtensionFieldPoly([0x53, 1], 256)
    assert (f * 0xCA)(0) == 1
    assert ExtensionFieldPoly("x", 9, irreducible="2x^2 + 2").field_polynomial == PrimeFieldPoly(
        "x^2 + 1", 3
    )


def test_text_may_use_the_root_and_bytes_are_elements():
    alpha = "\N{GREEK SMALL LETTER ALPHA}"
    for text in [
        "@^3 x + 1",
        "x @^3 + 1",
        "@*@^2*x - 1",
        "8x + @^255",
        r"\alpha^{3} x + 1",
        "(@x)@^2 + 1",
    ]:
        assert ExtensionFieldPoly(text.replace("@", alpha), 256) == ExtensionFieldPoly(
            b"\1\10", 256
        )
    assert ExtensionFieldPoly(f"x^2 + {alpha}x - 1", 9).coeffs.tolist() == [2, 3, 1]
    assert ExtensionFieldPoly("5x^3 + 7x^2", 9).derivative() == ExtensionFieldPoly("5x", 9)
    code = RobustCRT(design_moduli(256, 4, 0, seed=0))
    assert code.reconstruct_batch(code.encode_batch([b"\xfe\xffab"])).tobytes() == b"\xfe\xffab"


@pytest.mark.usefixtures("interpreted_galois")
@pytest.mark.parametrize("field", [{"q": 9}, AES])
def test_other_libraries_there_and_back(field):
    f = ExtensionFieldPoly.random(9, seed=1, **field)
    in_galois, in_flint = f.to_galois(), f.to_flint()
    for theirs in (in_galois, in_flint):
        assert ExtensionFieldPoly(theirs * theirs, **field) == f * f == f * theirs
        assert RobustCRT([theirs, theirs * theirs]).moduli == (f, f * f)
    for coeffs in (in_galois.coeffs[::-1], list(in_galois.coeffs[::-1]), in_flint.coeffs()):
        assert ExtensionFieldPoly(coeffs, **field) == f
    assert np.array_equal(f(in_galois.field.elements), in_galois(in_galois.field.elements))
    code = RobustCRT([f, f + 1])
    rows = in_galois.field.Random((5, 18), seed=0)
    assert np.array_equal(code.reconstruct_batch(code.encode_batch(rows)), rows)
    with pytest.raises(TypeError, match="sympy has no"):
        f.to_sympy()


@pytest.mark.usefixtures("interpreted_galois")
def test_fields_never_mix():
    f, aes = ExtensionFieldPoly("x + 7", 256), ExtensionFieldPoly("x + 7", **AES)
    others = [aes, aes.to_galois(), aes.to_flint(), aes.to_galois().coeffs, aes.to_flint().coeffs()]
    for other in others:
        with pytest.raises(ValueError, match=r"GF\(256\) with irreducible=283, not GF\(256\)"):
            ExtensionFieldPoly(other, 256)
    for other in (aes, GF2Poly("x"), ExtensionFieldPoly("x", 16), flint.nmod_poly([0, 1], 256)):
        for mix in (
            f.gcd,
            f.__add__,
            lambda g: RobustCRT([f, g]),
            lambda g: chinese_remainder([g], [f]),
        ):
            with pytest.raises(ValueError, match="use one field"):
                mix(other)
    with pytest.raises(ValueError, match="use one field"):
        GF2Poly(f.to_flint())


@pytest.mark.parametrize("bad", [9, -1, 300, 2**70])
def test_an_element_out_of_range_is_refused_everywhere(bad):
    f, rows = ExtensionFieldPoly("x", 9), np.zeros((500, 6), np.int64 if bad < 2**63 else object)
    rows[401, 2] = bad
    for use in (
        lambda: ExtensionFieldPoly([1, bad], 9),
        lambda: ExtensionFieldPoly(bad, 9),
        lambda: ExtensionFieldPoly(f"x + {abs(bad) + 8}", 9),
        lambda: f * bad,
        lambda: f(bad),
        lambda: f([bad]),
        lambda: CODE.reconstruct([[bad], 0]),
    ):
        with pytest.raises(ValueError, match="0 to 8"):
            use()
    for use in (CODE.encode_batch, lambda rows: CODE.reconstruct_batch([rows, rows])):
        with pytest.raises(ValueError, match=r"\[401.*0 to 8"):
            use(rows)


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
    code = RobustCRT([factor for factor, _ in cycle.factor()[1]])
    assert (code.lcm, code.dynamic_range, code.q) == (cycle, 35, q)
