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


def records(moduli):
    """Each multiple of a modulus whose spread is the least so far, with that spread, up to the lcm.

    The spread of a number is how far below it one must go to meet a multiple of every modulus.
    """
    exact = [Fraction(m) for m in moduli]
    # The walk counts in a unit that makes every modulus whole, since fractions are slow.
    unit = Fraction(1, math.lcm(*(m.denominator for m in exact)))
    steps = [int(m / unit) for m in exact]
    end = math.lcm(*steps)
    tops = sorted({top for step in steps for top in range(step, end + 1, step)})
    found = []
    least = math.inf
    for top in tops:
        spread = max(top % step for step in steps)
        if spread < least:
            least = spread
            found.append((top * unit, spread * unit))
    return found


def table(moduli, circular=True):
    rows = [
        (float(spread / 4), float(top - (spread / 2 if circular and rest else 0)))
        for (_, spread), (top, rest) in itertools.pairwise(records(moduli))
        if top > max(map(Fraction, moduli)) or not rest
    ]
    return rows[::-1]


def least_gap(moduli, errors):
    """The least gap that errors below a bound for each modulus can hide."""
    periods = floats(moduli)
    reach = 2 * np.array(errors)
    whole = float(lcm(moduli))
    counts = [int(lcm(moduli) / Fraction(m)) for m in moduli]
    gaps = np.concatenate(
        [np.arange(1, count + 1) * periods[j] - reach[j] for j, count in enumerate(counts)]
    )
    is_hidden = (abs(wrapped(gaps[:, None] + 1e-7, periods)) < reach).all(axis=1)
    is_short = gaps < whole - reach.min() - 1e-6
    return gaps[is_hidden & is_short].min(initial=whole)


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
    points = (cuts[1:] + cuts[:-1]) / 2
    # Each modulus has a contiguous column, over which numpy is much quicker than over short rows.
    columns = [r + np.rint((points - r) / m) * m for r, m in zip(residues, moduli, strict=True)]
    return np.array(columns).T


def least_squares(moduli, residues, sigma, start, end):
    """The values and costs of the local minima in the range, best first."""
    unfolded, weights = foldings(moduli, residues, start, end), sigma**-2.0
    values = np.clip(unfolded @ weights / weights.sum(), start, end)
    errors = unfolded - values[:, None]
    is_minimum = (abs(errors) <= moduli / 2).all(axis=1)
    costs = (errors**2 @ weights)[is_minimum]
    order = np.argsort(costs)
    return values[is_minimum][order], costs[order]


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
