"""Real moduli by the definitions: a walk over every fold, which shares nothing with the core."""

import itertools
import math
from fractions import Fraction

import numpy as np


def lcm(moduli):
    exact = [Fraction(m) for m in moduli]
    return Fraction(
        math.lcm(*(m.numerator for m in exact)), math.gcd(*(m.denominator for m in exact))
    )


def vectors(moduli):
    """For each multiple of a modulus up to the lcm, the multiples of all just below it."""
    exact, whole = [Fraction(m) for m in moduli], lcm(moduli)
    tops = sorted({k * m for m in exact for k in range(1, int(whole / m) + 1)})
    return [[top // m * m for m in exact] for top in tops]


def table(moduli, circular=True):
    records = []
    for y in vectors(moduli):
        if not records or max(y) - min(y) < records[-1][1]:
            records.append((max(y), max(y) - min(y)))
    rows = [
        (float(spread / 4), float(top - (spread / 2 if circular and rest else 0)))
        for (_, spread), (top, rest) in itertools.pairwise(records)
        if top > max(map(Fraction, moduli)) or not rest
    ]
    return rows[::-1]


def least_gap(moduli, errors):
    """The least gap that errors below a bound for each modulus can hide."""
    m, reach, whole = np.array(moduli), 2 * np.array(errors), float(lcm(moduli))
    for gap in sorted(
        k * m[j] - reach[j] for j in range(len(m)) for k in range(1, int(whole / m[j]) + 1)
    ):
        if (abs(wrapped(gap + 1e-7, m)) < reach).all() and gap < whole - reach.min() - 1e-6:
            return gap
    return whole


def wrapped(errors, moduli):
    return (errors + moduli / 2) % moduli - moduli / 2


def floats(moduli):
    return np.array([float(Fraction(m)) for m in moduli])


def foldings(moduli, residues, start, end):
    """The unfolded residues that are nearest to some value in the range, a row for each."""
    cuts = [
        np.arange((start - r) // m - 1, (end - r) // m + 2) * m + r + m / 2
        for r, m in zip(residues, moduli, strict=True)
    ]
    cuts = np.unique(np.clip(np.concatenate(cuts), start, end))
    points = (cuts[1:] + cuts[:-1])[:, None] / 2
    return points + wrapped(residues - points, moduli)


def least_squares(moduli, residues, sigma, start, end):
    """The values and costs of the local minima in the range, best first."""
    unfolded, weights = foldings(moduli, residues, start, end), sigma**-2.0
    values = np.clip(unfolded @ weights / weights.sum(), start, end)
    errors = unfolded - values[:, None]
    counts = (abs(errors) <= moduli / 2).all(axis=1)
    costs = errors[counts] ** 2 @ weights
    return values[counts][np.argsort(costs)], np.sort(costs)


def explanations(moduli, residues, bounds, start, end):
    """For each folding that a value in the range explains, the middle of all that do, clipped."""
    unfolded = foldings(moduli, residues, start, end)
    low, high = (unfolded - bounds).max(axis=1), (unfolded + bounds).min(axis=1)
    return np.clip((low + high) / 2, start, end)[np.maximum(low, start) < np.minimum(high, end)]


def random_moduli(rng, count):
    """Whole numbers and fractions whose lcm is small enough to walk."""
    while True:
        moduli = [
            Fraction(int(rng.integers(2, 90)), int(rng.choice([1, 1, 2, 5]))) for _ in range(count)
        ]
        if count > 4:
            moduli = [
                Fraction(int(m))
                for m in rng.choice([m for m in range(6, 200) if 5040 % m == 0], count)
            ]
        if lcm(moduli) <= 4000 * min(moduli):
            return moduli
