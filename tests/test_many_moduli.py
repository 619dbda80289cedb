"""The optimal table, detection and lost residues."""

import itertools

import numpy as np
import pytest
from support import (
    FIELDS,
    PAPER,
    TRIPLE,
    all_polys,
    any_poly,
    as_arrays,
    each_level,
    poly,
    random_moduli,
    reference,
    sampled,
    table,
    tangled_moduli,
    transmit,
)

from robust_crt import GF2Poly, InconsistentResiduesError, PrimeFieldPoly, RobustCRT, bounds


def test_three_moduli_beat_proposition_1():
    code = RobustCRT(TRIPLE)
    assert table(code) == [(1, 15), (3, 13), (4, 12)]
    assert bounds.pairwise_gcd(TRIPLE) == 0
    assert {level.sigma_degree for level in code.levels} == {None}
    with pytest.raises(ValueError, match="2 moduli"):
        code.trace([0, 0, 0])


@sampled("systems", sample=3, whole=15)
@pytest.mark.parametrize(("p", "largest"), [(2, 11), (3, 7), (5, 5)])
def test_brute_force_confirms_the_table(p, largest, systems):
    rng, everything, tried = np.random.default_rng(p), all_polys(p, largest + 1), 0
    while tried < systems:
        moduli = tangled_moduli(rng, p, rng.integers(2, 6), factors=5, degree=2 + (p == 2))
        full, top = RobustCRT(moduli).dynamic_range, max(m.degree for m in moduli)
        if full > largest:
            continue
        tried += 1
        sizes = {(f.degree, max((f % m).degree for m in moduli)) for f in everything}
        best = {tau: min(n for n, worst in sizes if n > tau >= worst) for tau in range(-1, top)}
        corners = [(tau, n) for tau, n in best.items() if n > top and best[tau + 1] < n]
        assert table(RobustCRT(moduli)) == (corners or [(top - 1, top)])
        for tau, n in best.items():
            code = RobustCRT(moduli, max_error_degree=tau)
            assert code.dynamic_range == code.witness().degree == n


@pytest.mark.parametrize("p", FIELDS)
def test_levels_decode_witnesses_are_tight_and_published_bounds_are_no_better(p):
    rng = np.random.default_rng(p)
    for count in [2, 3, 3, 4, 5, 7, 8]:
        moduli = tangled_moduli(rng, p, count, degree=5)
        codes = each_level(moduli)
        for code in codes:
            message, word, errors = transmit(rng, code)
            assert code.reconstruct(word) == message + errors[reference(moduli)]
            witness = code.witness()
            assert witness.degree == code.dynamic_range
            assert max((witness % m).degree for m in moduli) <= code.max_error_degree
        assert bounds.pairwise_gcd(moduli) <= codes[0].max_error_degree
        for tau, size in bounds.cascade(moduli):
            assert any(tau <= c.max_error_degree and size <= c.dynamic_range for c in codes)


@sampled("stride", sample=7, whole=1)
@pytest.mark.parametrize("p", [2, 3])
def test_exactly_the_words_of_the_model_pass_the_checks(p, stride, each_backend):
    moduli = [poly(m, p) for m in ["x^3 + x + 1", "x^2 + x", "x^3 + x^2", "x + 1"]]
    code = RobustCRT(moduli, max_error_degree=0, dynamic_range=4)
    possible = {
        tuple(r + e for r, e in zip(code.encode(a), errors, strict=True)): a + errors[2]
        for a in all_polys(p, 4)
        for errors in itertools.product(range(p), repeat=4)
    }
    words = list(itertools.product(*(all_polys(p, m.degree) for m in moduli)))
    assert len(words) == len(possible) * p**code.redundancy
    words = words[::stride]
    rows, valid = code.reconstruct_batch(as_arrays(words, moduli), return_valid=True)
    for word, row, passed in zip(words, rows, valid, strict=True):
        assert (poly(row, p), passed) == (possible.get(word, 0), word in possible)
        if passed:
            assert code.reconstruct(word) == possible[word]
        else:
            with pytest.raises(InconsistentResiduesError):
                code.reconstruct(word)


@pytest.mark.parametrize("p", [2, 251, 2**61 - 1])
def test_lost_residues_leave_the_code_of_the_others(p, each_backend):
    rng = np.random.default_rng(p)
    moduli = random_moduli(rng, p, [9, 12, 7, 12, 3], common=2)
    code, outcomes = RobustCRT(moduli, max_error_degree=2, dynamic_range=14), set()
    for kept in itertools.chain(*(itertools.combinations(range(5), n) for n in (2, 3, 4))):
        message, word, errors = transmit(rng, code)
        arrays = as_arrays([word] * 50, moduli)
        word, arrays = ([r if j in kept else None for j, r in enumerate(x)] for x in (word, arrays))
        best = RobustCRT([moduli[j] for j in kept], max_error_degree=2).dynamic_range
        outcomes.add(best >= 14)
        if best >= 14:
            assert code.reconstruct(word) == message + errors[reference(moduli, kept)]
            assert poly(code.reconstruct_batch(arrays)[-1], p) == code.reconstruct(word)
            continue
        for call, residues in [(code.reconstruct, word), (code.reconstruct_batch, arrays)]:
            with pytest.raises(
                ValueError, match=f"support .max_error_degree=2, dynamic_range={best}"
            ):
                call(residues)
    assert outcomes == {True, False}


def test_one_residue_suffices_for_a_short_message_and_none_never_does():
    code = RobustCRT(PAPER, max_error_degree=1, dynamic_range=7)
    assert code.reconstruct(["x^6 + 1", None]) == GF2Poly("x^6 + 1")
    with pytest.raises(InconsistentResiduesError):
        code.reconstruct(["x^7", None])
    for call in (code.reconstruct, code.reconstruct_batch):
        with pytest.raises(ValueError, match="every residue is None"):
            call([None, None])


@sampled("rows", sample=20, whole=1100)
def test_the_most_moduli(rows):
    p, rng = 65537, np.random.default_rng(0)
    code = RobustCRT([PrimeFieldPoly([-point, 1], p) for point in range(1024)], dynamic_range=40)
    assert (table(code), code.redundancy) == ([(-1, 1024)], 984)
    message = any_poly(rng, p, 40)
    assert code.reconstruct(code.encode(message)) == message
    messages = rng.integers(0, p, (rows, 40))
    assert np.array_equal(code.reconstruct_batch(code.encode_batch(messages)), messages)
