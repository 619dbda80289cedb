"""A bound for each residue."""

import itertools
import pickle

import numpy as np
import pytest
from support import (
    PAPER,
    all_polys,
    any_poly,
    as_arrays,
    poly,
    random_moduli,
    tangled_moduli,
    vectors,
)

from robust_crt import InconsistentResiduesError, RobustCRT, design_moduli


def test_the_vectors(each_backend):
    for system in vectors("unequal_bounds"):
        q, moduli = system["q"], [poly(m, system["q"]) for m in system["moduli"]]
        code = RobustCRT(moduli, max_error_degree=system["max_error_degree"])
        assert (code.dynamic_range, code.reference) == (
            system["dynamic_range"],
            system["reference"],
        )
        words = [[poly(r, q) for r in row["received"]] for row in system["rows"]]
        expected = [poly(row["reconstruction"], q) for row in system["rows"]]
        assert [code.reconstruct(word) for word in words] == expected
        batch = code.reconstruct_batch(as_arrays(words * 100, moduli))
        assert [poly(row, q) for row in batch] == expected * 100


def reference(moduli, bounds, among):
    clean = [j for j in among if moduli[j].degree > bounds[j] + 1]
    return max(clean or among, key=lambda j: (-bounds[j] if clean else 0, moduli[j].degree, j))


def best_range(moduli, bounds, among):
    """The least degree above the reference's bound of a polynomial that errors can hide."""
    first = reference(moduli, bounds, among)
    for degree in itertools.count(min(bounds[first] + 1, moduli[first].degree)):
        for w in (low + poly(f"x^{degree}", 2) for low in all_polys(2, degree)):
            if all((w % moduli[j]).degree <= bounds[j] for j in among):
                return degree


def send(rng, code):
    message = any_poly(rng, code.q, code.dynamic_range)
    sizes = np.minimum(np.add(code.max_error_degree, 1), [m.degree for m in code.moduli])
    errors = [any_poly(rng, code.q, size) for size in sizes]
    return message, [r + e for r, e in zip(code.encode(message), errors, strict=True)], errors


@pytest.mark.parametrize("seed", range(60))
def test_range_witness_losses_and_distance_against_brute_force(seed):
    rng = np.random.default_rng(seed)
    moduli, everyone = tangled_moduli(rng, 2, 3, degree=2), range(3)
    bounds = [int(rng.integers(-1, m.degree)) for m in moduli]
    best = RobustCRT(moduli, max_error_degree=bounds)
    assert best.dynamic_range == best_range(moduli, bounds, everyone) == best.witness().degree
    assert all(
        (best.witness() % m).degree <= bound for m, bound in zip(moduli, bounds, strict=True)
    )
    reach = int(rng.integers(min(max(bounds) + 2, best.dynamic_range), best.dynamic_range + 1))
    code, failing = RobustCRT(moduli, max_error_degree=bounds, dynamic_range=reach), [3]
    message, word, errors = send(rng, code)
    for kept in (kept for size in (1, 2, 3) for kept in itertools.combinations(everyone, size)):
        partial, first = (
            [word[j] if j in kept else None for j in everyone],
            reference(moduli, bounds, kept),
        )
        if bounds[first] + 1 >= reach:
            failing = []
        elif reach <= best_range(moduli, bounds, kept):
            assert code.reconstruct(partial) == message + errors[first]
        else:
            failing = failing and [*failing, 3 - len(kept)]
            with pytest.raises(ValueError, match="do not suffice"):
                code.reconstruct(partial)
    assert not failing or code.distance == min(failing)


@pytest.mark.parametrize("q", [2, 9, 251, 2**61 - 1])
@pytest.mark.parametrize("degrees", [(90, 100), (20, 100, 90), (7, 5, 9, 6)])
def test_one_clean_residue_makes_the_result_exact_and_checks_agree(q, degrees, each_backend):
    rng = np.random.default_rng(q)
    moduli, bounds = random_moduli(rng, q, degrees, 2), [-1, 3, 1, 2][: len(degrees)]
    reach = RobustCRT(moduli, max_error_degree=bounds).dynamic_range
    for spare in (0, 3):
        code = RobustCRT(moduli, max_error_degree=bounds, dynamic_range=reach - spare)
        message, word, _ = send(rng, code)
        assert code.reconstruct(word) == message
        words = [word] + [[r + any_poly(rng, q, 5) for r in word] for _ in range(20)]
        rows, valid = code.reconstruct_batch(as_arrays(words * 20, moduli), return_valid=True)
        for word, row, is_valid in zip(words, rows, valid, strict=False):
            try:
                assert (code.reconstruct(word), True) == (poly(row, q), is_valid)
            except InconsistentResiduesError:
                assert not is_valid


@pytest.mark.parametrize(
    "bounds", [[2, -1, 0, 2, 1, 2, -1], [3, 0, 4, 3, -1, 3, 2]], ids=["classical", "search"]
)
def test_correction_is_right_above_the_largest_bound_singly_and_in_batches(bounds):
    rng, moduli = np.random.default_rng(0), design_moduli(5, 15, 2, 7, seed=1, distance=5)
    code = RobustCRT(moduli, max_error_degree=bounds, dynamic_range=10)
    assert code.distance >= 5
    words, results = [], []
    for wrong in itertools.chain(*(itertools.combinations(range(7), t) for t in (0, 1, 1, 1, 2))):
        message, word, _ = send(rng, code)
        for j in wrong:
            word[j] += any_poly(rng, 5, rng.integers(1, moduli[j].degree + 1))
        result, blamed = code.correct(word)
        assert (result - message).degree <= max(bounds)
        assert len(blamed) <= len(wrong)
        words.append(word)
        results.append((result, blamed))
    messages, valid, wrong = code.correct_batch(as_arrays(words, moduli))
    assert valid.all()
    assert [
        (poly(m, 5), tuple(np.flatnonzero(w))) for m, w in zip(messages, wrong, strict=True)
    ] == results


def test_the_property_the_pickle_and_the_refusals():
    code = RobustCRT(PAPER, max_error_degree=np.array([5, -1]))
    assert (code.max_error_degree, code.level, code.levels) == (
        (5, -1),
        None,
        RobustCRT(PAPER).levels,
    )
    assert pickle.loads(pickle.dumps(code)) == code != RobustCRT(PAPER, max_error_degree=[-1, 5])
    assert pickle.dumps(RobustCRT(PAPER, max_error_degree=[2, 2])) == pickle.dumps(
        RobustCRT(PAPER, level=2)
    )
    for call, cause in [
        (lambda: code.trace([0, 0]), "one max_error_degree"),
        (lambda: RobustCRT(PAPER, max_error_degree=[1, 2, 3]), "one for each"),
        (lambda: RobustCRT(PAPER, max_error_degree=[1, -2]), "at least -1"),
        (lambda: RobustCRT(PAPER, max_error_degree=[1, 10**12]), "limit"),
        (lambda: RobustCRT(PAPER, max_error_degree=[5, -1], dynamic_range=14), "dynamic_range=13"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()
