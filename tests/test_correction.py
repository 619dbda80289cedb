"""``distance`` and ``correct``: errors of any size."""

import itertools

import galois
import numpy as np
import pytest
from interpreted_galois import GF257
from support import (
    FIELDS,
    PAPER,
    TRIPLE,
    all_polys,
    any_poly,
    of_degree,
    poly,
    random_moduli,
    reference,
    sampled,
    tangled_moduli,
    transmit,
)

from robust_crt import GF2Poly, InconsistentResiduesError, PrimeFieldPoly, RobustCRT, design_moduli

# One for each decoder: votes, that for values at points, Gao's, and the search.
SMALL = [
    [GF2Poly(m) for m in ["x(x+1)", "x(x^2+x+1)", "(x+1)(x^2+x+1)", "x^2+x", "x^3+1", "x^3+x^2+x"]],
    [PrimeFieldPoly([point, 1], 5) for point in range(5)],
    [GF2Poly(f"x({m})") for m in ["1", "x", "x+1", "x^2+x+1", "x^3+x+1"]],
    [GF2Poly(m) for m in ["x^3+x+1", "x^3+x^2+1", "x^3", "x^3+1", "x^2+1"]],
]


def every_code(moduli, longest):
    for degree in range(-1, max(m.degree for m in moduli)):
        best = RobustCRT(moduli, max_error_degree=degree).dynamic_range
        for size in range(max(1, degree + 1), min(best, longest) + 1):
            yield RobustCRT(moduli, max_error_degree=degree, dynamic_range=size)


def high_parts(polys, code):
    """The coefficients of each polynomial that no small error can touch."""
    return [tuple(f.coeffs[code.max_error_degree + 1 :].tolist()) for f in polys]


def damage(rng, code, word, wrong, lost):
    """Loses some residues, and changes others above the error degree. Returns which it changed."""
    noisy, order = code.max_error_degree + 1, rng.permutation(len(word)).tolist()
    changed = sorted([j for j in order[lost:] if code.moduli[j].degree > noisy][:wrong])
    for j in changed:
        word[j] += of_degree(rng, code.q, rng.integers(noisy, code.moduli[j].degree))
    for j in order[:lost]:
        word[j] = None
    return tuple(changed)


def assert_corrects(rng, code, lost):
    message, word, errors = transmit(rng, code)
    wrong = damage(rng, code, word, (code.distance - 1 - lost) // 2, lost)
    good = [j for j, residue in enumerate(word) if residue is not None and j not in wrong]
    assert code.correct(word) == (message + errors[reference(code.moduli, good)], wrong)


@pytest.mark.parametrize("p", [2, 3])
def test_the_distance_is_the_least_weight_of_a_message(p):
    rng = np.random.default_rng(p)
    systems = [tangled_moduli(rng, p, rng.integers(2, 7), 4, 2) for _ in range(12)]
    for moduli in systems + [moduli for moduli in SMALL if moduli[0].q == p]:
        messages = all_polys(p, 8 if p == 2 else 5)
        degrees = np.array([[f.degree, *((f % m).degree for m in moduli)] for f in messages])
        for code in every_code(moduli, 8 if p == 2 else 5):
            seen = degrees > code.max_error_degree
            weights = seen[seen[:, 0] & (degrees[:, 0] < code.dynamic_range), 1:].sum(axis=1)
            assert code.distance == min(weights, default=len(moduli))


def high_choices(code):
    """For each residue, every value that it can have if its noisy coefficients are zero."""
    noisy = code.max_error_degree + 1
    shift = poly(f"x^{noisy}", code.q)
    return [[f * shift for f in all_polys(code.q, max(0, m.degree - noisy))] for m in code.moduli]


def check_every_word(code):
    """Returns how many words had a wrong residue and were corrected."""
    noisy = code.max_error_degree + 1
    shift = poly(f"x^{noisy}", code.q)
    words = list(itertools.product(*([*choice, None] for choice in high_choices(code))))
    distance = code.distance

    expected = {}
    for message in (f * shift for f in all_polys(code.q, code.dynamic_range - noisy)):
        sent = [r - r % shift for r in code.encode(message)]
        for word in words:
            wrong = tuple(j for j, r in enumerate(word) if r is not None and r != sent[j])
            if 2 * len(wrong) + word.count(None) < distance:
                assert word not in expected
                expected[word] = (high_parts([message], code), wrong)

    corrected = 0
    for word in words:
        try:
            result, wrong = code.correct(word)
        except InconsistentResiduesError:
            assert word not in expected
        else:
            assert (high_parts([result], code), wrong) == expected[word]
            corrected += bool(wrong)
    return corrected


@pytest.mark.parametrize("moduli", SMALL[1:], ids=["points", "several degrees", "search"])
def test_every_word_is_corrected_within_the_radius_and_refused_outside_it(moduli):
    corrected = 0
    for code in every_code(moduli, 2 if moduli[0].q > 2 else 4):
        if np.prod([len(choice) + 1 for choice in high_choices(code)]) <= 8000:
            corrected += check_every_word(code)
    assert corrected > 20


@pytest.mark.parametrize(
    ("p", "cofactors", "dynamic_range", "distance"),
    [
        (2, ["x^3", "(x + 1)^3", "x^3 + x + 1", "x^3 + x^2 + 1"], 3, 4),
        (2, ["x^3", "(x + 1)^3", "x^3 + x + 1", "x^3 + x^2 + 1"], 5, 3),
        (3, ["x^2 + 1", "x^2 + x + 2", "x^2 + 2x + 2", "x^2 + 2"], 3, 4),
    ],
)
def test_gaos_decoder_on_every_word_for_cofactors_of_one_degree(
    p, cofactors, dynamic_range, distance
):
    common = poly("x", p)
    cofactors = [poly(text, p) for text in cofactors]
    code = RobustCRT(
        [common * f for f in cofactors], max_error_degree=0, dynamic_range=dynamic_range
    )

    # A code takes Gao's decoder only if all of these hold.
    assert all(f.gcd(g) == 1 for f, g in itertools.combinations(cofactors, 2))
    assert any(f.degree > 1 for f in cofactors)
    assert code.max_error_degree < code.gcd.degree < code.dynamic_range

    assert code.distance == distance
    assert check_every_word(code) > 20


def test_votes_correct_every_pattern_within_the_radius():
    code = RobustCRT(SMALL[0], max_error_degree=-1)
    assert (code.dynamic_range, code.distance) == (4, 4)
    for message in all_polys(2, 4):
        for bad, lost in itertools.permutations(range(6), 2):
            for error in all_polys(2, code.moduli[bad].degree)[1:]:
                word = list(code.encode(message))
                word[bad], word[lost] = word[bad] + error, None
                assert code.correct(word) == (message, (bad,))


@pytest.mark.parametrize("p", FIELDS)
def test_small_and_gross_errors_and_losses_at_once(p):
    rng = np.random.default_rng(p)
    codes = [
        RobustCRT(random_moduli(rng, p, [9, 8, 9, 10, 9, 7, 9], 1), **bounds)
        for bounds in [
            {"max_error_degree": 2, "dynamic_range": 12},
            {"max_error_degree": 0, "dynamic_range": 16},
        ]
    ]
    codes.append(RobustCRT(design_moduli(p, 79, 3, 9, 1), max_error_degree=3, dynamic_range=24))
    for code in codes:
        assert code.distance >= 3
        for lost in range(code.distance):
            assert_corrects(rng, code, lost)


def test_many_moduli_at_full_range_take_no_search():
    rng = np.random.default_rng(0)
    factors = [PrimeFieldPoly([point, 1], 257) ** (1 + point % 3) for point in range(60)]
    moduli = [np.prod([factors[(j + i) % 60] for i in range(21)]) for j in range(60)]
    code = RobustCRT(moduli, max_error_degree=-1)
    assert code.distance == 21
    for lost in (0, 5, 20):
        assert_corrects(rng, code, lost)


@pytest.mark.parametrize("p", [2, 65521])
def test_many_designed_moduli_take_no_search(p):
    moduli = design_moduli(p, 4 + 80 * 12, 3, count=80, seed=0)
    code = RobustCRT(moduli, max_error_degree=3, dynamic_range=4 + 50 * 12)
    assert code.distance == 31
    for lost in (0, 7, 30):
        assert_corrects(np.random.default_rng(lost), code, lost)


def test_reed_solomon_is_a_special_case():
    rng = np.random.default_rng(0)
    theirs = galois.ReedSolomon(256, 224, field=GF257)
    moduli = [PrimeFieldPoly([-int(theirs.alpha**j), 1], 257) for j in range(256)]
    code = RobustCRT(moduli, dynamic_range=224)
    assert code.distance == theirs.d == 33

    # galois lists a codeword from its highest coefficient down.
    sent = theirs.encode(GF257.Random(224, seed=0))[::-1]
    received, wrong = sent.copy(), np.sort(rng.choice(256, 17, replace=False))
    received[wrong[:16]] += GF257.Random(16, low=1, seed=1)
    message, found = code.correct(received)
    assert found == tuple(wrong[:16])
    assert list(code.encode(message)) == sent.tolist()

    received[wrong[16]] += GF257(1)
    with pytest.raises(InconsistentResiduesError, match="more than 16 of the residues"):
        code.correct(received)


def test_without_gross_errors_it_is_reconstruct():
    rng = np.random.default_rng(0)
    for code in [RobustCRT(PAPER, level=2), RobustCRT(TRIPLE, level=2)]:
        _, word, _ = transmit(rng, code)
        assert code.correct(word) == (code.reconstruct(word), ())


def test_as_many_losses_as_the_distance_are_refused():
    with pytest.raises(InconsistentResiduesError, match="fewer lost residues than the distance, 1"):
        RobustCRT(PAPER).correct([None, "x"])


def test_a_search_past_the_limit_is_refused_with_the_radius_that_works():
    rng = np.random.default_rng(0)
    code = RobustCRT(random_moduli(rng, 251, [3] * 40), max_error_degree=0, dynamic_range=30)
    word = [any_poly(rng, 251, 3) for _ in code.moduli]
    with pytest.raises(ValueError, match="distance of this code needs a search"):
        _ = code.distance
    code = RobustCRT(random_moduli(rng, 251, [6] * 90), max_error_degree=1, dynamic_range=30)
    word = [any_poly(rng, 251, 6) for _ in code.moduli]
    with pytest.raises(ValueError, match=r"past the limit on work; radius=0 would work"):
        code.correct(word)
    with pytest.raises(InconsistentResiduesError, match="more than 0"):
        code.correct(word, radius=0)


def test_cofactors_of_unequal_degrees_need_no_search():
    code = RobustCRT(
        design_moduli(65521, 79, 3, count=50, seed=1), max_error_degree=3, dynamic_range=20
    )
    assert (code.distance, code.correct([0] * 35 + ["x^5"] * 15)) == (35, (0, tuple(range(35, 50))))
    code = RobustCRT(
        design_moduli(65521, 184, 3, count=40, seed=1), max_error_degree=3, dynamic_range=50
    )
    rng = np.random.default_rng(0)
    with pytest.raises(InconsistentResiduesError, match="radius"):
        code.correct([any_poly(rng, 65521, m.degree) for m in code.moduli])


@sampled("stride", sample=11, whole=1)
@pytest.mark.parametrize(
    "degrees", [(1, 1, 1, 1, 1, 3, 3, 4), (1, 1, 2, 2, 2, 3, 5, 5, 6), (1, 2, 3, 4, 5, 6, 7)]
)
@pytest.mark.parametrize("reach", [1, 2, 3, 5])
def test_every_pattern_within_the_radius_for_cofactors_of_mixed_degrees(degrees, reach, stride):
    rng, common = np.random.default_rng(reach), poly("x^2 + 1", 11)
    cofactors = [poly([j, 1], 11) ** degree for j, degree in enumerate(degrees)]
    code = RobustCRT([common * f for f in cofactors], max_error_degree=1, dynamic_range=2 + reach)
    patterns = itertools.product(range(3), repeat=len(degrees))
    for states in itertools.islice(patterns, 0, None, stride):
        if code.distance - 2 <= sum(states) < code.distance:
            message = any_poly(rng, 11, code.dynamic_range)
            wrong = tuple(j for j, state in enumerate(states) if state == 2)
            word = [
                r if state != 1 else None
                for r, state in zip(code.encode(message), states, strict=True)
            ]
            for j in wrong:
                word[j] += common * of_degree(rng, 11, rng.integers(degrees[j]))
            assert code.correct(word) == (message, wrong)


def test_the_cost_follows_the_word_where_the_distance_is_out_of_reach():
    code = RobustCRT(
        design_moduli(65521, 164, 3, count=20, seed=1), max_error_degree=4, dynamic_range=82
    )
    assert code.correct([0] * 20) == (0, ())
    assert code.correct([0] * 7 + ["x^9"] + [0] * 12) == (0, (7,))
    quartics = [of_degree(np.random.default_rng(j), 65521, 4) for j in range(200)]
    ring = RobustCRT(
        [quartics[j - 1] * quartics[j] for j in range(200)], max_error_degree=0, dynamic_range=700
    )
    assert ring.correct([0] * 200) == (0, ())
    with pytest.raises(ValueError, match="past the limit on work"):
        ring.correct([None] * 3 + [0] * 197)
