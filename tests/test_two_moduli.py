"""Choosing bounds, and the agreement of the three decoders."""

import numpy as np
import pytest
from support import (
    FIELDS,
    PAPER,
    any_poly,
    as_arrays,
    each_level,
    poly,
    random_moduli,
    reference,
    sampled,
    table,
    transmit,
)

from robust_crt import GF2Poly, InconsistentResiduesError, RobustCRT

SHAPES = {
    "common factor": ([7, 10], 2),
    "coprime": ([6, 8], 0),
    "equal degrees": ([9, 9], 1),
    "swapped": ([11, 5], 1),
    "past a word": ([66, 70], 50),
}


@sampled("stride", sample=6, whole=2)
@pytest.mark.parametrize("p", FIELDS)
@pytest.mark.parametrize("shape", SHAPES)
def test_trace_reconstruct_and_batch_agree_on_arbitrary_residues(p, shape, stride, each_backend):
    rng = np.random.default_rng(p)
    moduli = random_moduli(rng, p, *SHAPES[shape])
    for code in each_level(moduli)[::stride]:
        assert code.redundancy == 0
        words = [[any_poly(rng, p, m.degree) for m in moduli] for _ in range(10)]
        expected = [code.trace(word).reconstruction for word in words]
        assert [code.reconstruct(word) for word in words] == expected
        batch = code.reconstruct_batch(as_arrays(words * 20, moduli))
        assert [poly(row, p) for row in batch[-10:]] == expected


@pytest.mark.parametrize("p", FIELDS)
@pytest.mark.parametrize("shape", SHAPES)
def test_each_level_decodes_and_one_degree_past_either_bound_fails(p, shape):
    rng = np.random.default_rng(p + 1)
    moduli = random_moduli(rng, p, *SHAPES[shape])
    ref = reference(moduli)
    for code in each_level(moduli):
        message, word, errors = transmit(rng, code)
        assert code.reconstruct(word) == message + errors[ref]

        word[1 - ref] += poly("x", p) ** (code.max_error_degree + 1)
        assert (code.reconstruct(word) - message).degree > code.max_error_degree

        witness = code.witness()
        assert witness.degree == code.dynamic_range
        assert code.reconstruct([witness % m for m in moduli]).degree <= code.max_error_degree
        with pytest.raises(ValueError, match="dynamic_range"):
            code.encode(witness)


def test_coprime_moduli_allow_no_error_at_full_range():
    assert table(RobustCRT([GF2Poly("x^3 + x + 1"), GF2Poly("x^2")])) == [(-1, 5), (0, 4)]


@pytest.mark.parametrize("p", [2, 7])
@pytest.mark.parametrize("cofactor", ["x^3 + x + 1", "-1"])
def test_a_modulus_that_is_the_lcm_carries_the_message(p, cofactor):
    small = poly("x^2 + 1", p)
    large = small * poly(cofactor, p)
    code = RobustCRT([small, large])
    assert [tuple(level) for level in code.levels] == [(1, large.degree - 1, large.degree, None)]
    assert code.reconstruct(["1", "x"]) == code.trace(["1", "x"]).reconstruction == poly("x", p)
    assert code.witness() == large.monic()


@pytest.mark.parametrize(
    ("given", "bounds", "redundancy"),
    [
        ({}, (1, 17), 0),
        ({"level": np.int8(3)}, (4, 14), 0),
        ({"max_error_degree": -1}, (-1, 17), 2),
        ({"max_error_degree": 3}, (3, 14), 1),
        ({"max_error_degree": 6}, (6, 11), 1),
        ({"max_error_degree": 10}, (10, 11), 0),
        ({"dynamic_range": 15}, (2, 15), 1),
        ({"dynamic_range": 12}, (5, 12), 1),
        ({"dynamic_range": 11}, (10, 11), 0),
        ({"dynamic_range": 4}, (3, 4), 11),
        ({"max_error_degree": 0, "dynamic_range": 9}, (0, 9), 9),
    ],
)
def test_given_bounds_are_kept_and_what_is_left_over_checks(given, bounds, redundancy):
    code = RobustCRT(PAPER, **given)
    assert ((code.max_error_degree, code.dynamic_range), code.redundancy) == (bounds, redundancy)
    assert eval(repr(code)) == code
    rng = np.random.default_rng(0)
    for _ in range(20):
        message, word, errors = transmit(rng, code)
        assert code.reconstruct(word) == code.trace(word).reconstruction == message + errors[1]

    every = (np.arange(2**19)[:, None] >> np.arange(19) & 1).astype(np.uint8)
    _, valid = code.reconstruct_batch([every[:, :8], every[:, 8:]], return_valid=True)
    assert valid.sum() == 2 ** (19 - redundancy)
    for row in every[~valid][:: 2**13]:
        with pytest.raises(InconsistentResiduesError):
            code.reconstruct([row[:8], row[8:]])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"level": 0}, "levels 1 to 4"),
        ({"level": 5}, "levels 1 to 4"),
        ({"level": 1, "dynamic_range": 9}, "either level"),
        ({"max_error_degree": -2}, "at least -1"),
        ({"max_error_degree": 11}, "max_error_degree=10, dynamic_range=11"),
        ({"max_error_degree": 10**30}, "past its limit"),
        ({"dynamic_range": 0}, "at least 1"),
        ({"dynamic_range": 18}, "max_error_degree=1, dynamic_range=17"),
        (
            {"max_error_degree": 3, "dynamic_range": 16},
            "=3, dynamic_range=14.*=2, dynamic_range=16",
        ),
        ({"max_error_degree": 5, "dynamic_range": 5}, "max_error_degree=4, dynamic_range=5"),
    ],
)
def test_infeasible_bounds_are_refused_with_the_nearest_feasible(given, message):
    with pytest.raises(ValueError, match=message):
        RobustCRT(PAPER, **given)


def test_the_level_table_is_a_sequence_that_prints():
    levels = RobustCRT(PAPER).levels
    assert (len(levels), levels[-1].level, levels[1:3]) == (4, 4, (levels[1], levels[2]))
    assert str(levels).splitlines()[2].split() == ["2", "2", "16", "1"]
    assert levels._repr_html_().count("<tr>") == 5
    with pytest.raises(IndexError):
        levels[4]
