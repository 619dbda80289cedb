"""Uses every public name that the second release added, by keyword, and prints what it gets.

``release_program_2.txt`` is what that release printed. Never change either file.
"""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import matplotlib.pyplot as plt
import numpy as np

import robust_crt as rc

PAPER = [rc.GF2Poly("(x^2+1)(x^6+x^3+1)"), rc.GF2Poly("(x^2+1)(x^9+x^7+x+1)")]
AES = "x^8 + x^4 + x^3 + x + 1"


def plain(value):
    """``value`` with arrays as lists, and without the last digits of floats."""
    if isinstance(value, np.ndarray):
        return str(value.dtype), plain(value.tolist())
    if isinstance(value, float):
        return float(f"{value:.9g}")
    if type(value) in (list, tuple):
        return type(value)(map(plain, value))
    if isinstance(value, dict):
        return {key: plain(entry) for key, entry in value.items()}
    return value


def show(*values):
    print(*(repr(plain(value)) for value in values))


def polynomial_methods(f):
    show(f, f.p, f.q, f.factor(), f.roots(), f.to_latex(), format(f), f"{f!s:>40}")
    show(f.to_galois().coeffs.tolist(), f.to_flint().degree())


def polynomials():
    f = rc.GF2Poly.from_exponents(exponents=[9, 4, 3, 0])
    polynomial_methods(f)
    show(f.to_sympy().all_coeffs(), format(f, "x"), format(f, "b"))
    polynomial_methods(rc.PrimeFieldPoly(value="3(x - 2)^2 (x^2 + 1)", p=251))
    show(rc.GF2Poly.irreducible(degree=17, seed=1))
    show(rc.PrimeFieldPoly.irreducible(degree=5, p=251, seed=2))
    show(rc.GF2Poly.random(degree=20, seed=np.random.SeedSequence(5)))
    show(rc.PrimeFieldPoly.random(degree=4, p=7, seed=np.random.default_rng(5)))


def extension_fields():
    f = rc.ExtensionFieldPoly(value=[3, 0, 83, 1], q=256, irreducible=AES, order="desc")
    g = rc.ExtensionFieldPoly(value=b"\x57\x01", q=256, irreducible=0x11B)
    polynomial_methods(f)
    show(f.field_polynomial, f.degree, f.coeffs, f.to_numpy(length=6, order="desc"), str(f))
    show(f + g, f - 1, f * g, divmod(f, g), -f, f**3, pow(f, -5, g), f(x=2), f(x=[0, 200]))
    show(f.monic(), f.derivative(), f.gcd(g=g), f.lcm(g=g), f.xgcd(g=g), f.inverse_mod(m=g))
    polynomial_methods(rc.ExtensionFieldPoly(value="\N{GREEK SMALL LETTER ALPHA} x^4 + 2", q=9))
    for q, irreducible in [(4, None), (9, "x^2 + 1"), (256, AES), (3**10, None), (2**16, None)]:
        field = {"q": q, "irreducible": irreducible}
        show(rc.ExtensionFieldPoly.random(degree=4, seed=3, **field))
        drawn = rc.ExtensionFieldPoly.irreducible(degree=3, seed=4, **field)
        show(drawn, drawn.is_irreducible(), drawn.field_polynomial)


def properties_of_codes():
    code = rc.RobustCRT(moduli=PAPER, level=2)
    show(code.q, code.level, code.reference, code.gcd, code.lcm, code.sigma, code.levels.to_dict())
    unequal = rc.RobustCRT(moduli=PAPER, max_error_degree=[0, 3])
    show(unequal, unequal.max_error_degree, unequal.level, unequal.reference, unequal.witness())
    first, second = unequal.encode(a="x^12 + x^5")
    show(unequal.reconstruct(residues=[first + 1, second + rc.GF2Poly("x^3 + x")]))
    show(rc.chinese_remainder(residues=[2, 3, 2], moduli=[3, 5, 7]))
    table = rc.LevelTable(
        max_error_degrees=[1, 2], dynamic_ranges=[9, 8], sigma_chain=True, reference_degree=6
    )
    ax = plt.subplots()[1]
    show(list(table), table.plot(ax=ax, label="ours") is ax)


def correction(q):
    bounds = {"dynamic_range": 12, "max_error_degree": 1}
    moduli = rc.design_moduli(p=q, **bounds, count=6, seed=7, distance=5)
    code = rc.RobustCRT(moduli=moduli, **bounds)
    messages = np.arange(36).reshape(3, 12) ** 2 % min(q, 251)
    word = [residue.astype(np.int64) for residue in code.encode_batch(messages=messages)]
    word[1][0, -1] = word[1][0, -1] == 0
    word[4][2] = 1
    word[0][2] = 1
    lost = np.zeros((3, 6), bool)
    lost[1, 2] = True
    options = {"lost": lost, "packed": False, "threads": 1}
    out = np.empty((3, 12), np.int64)
    result = code.correct_batch(residues=word, radius=1, out=out, **options)
    show(moduli, code.distance, result.messages, result.valid, result.wrong)
    show(code.reconstruct_batch(residues=word, return_valid=True, **options))
    show(code.correct(residues=[residue[2] for residue in word], radius=2))
    show(code.multiply_batch(a=word, b=[None, *word[1:]], packed=False, threads=1))
    show(rc.CorrectedBatch(messages=out, valid=result.valid, wrong=lost)._fields)
    return code


def counts(cell):
    show(cell.error_degree, cell.message_degree, cell.symbol_error_rate, cell.loss_rate)
    show(cell.fault_rate, cell.decoder, cell.sigma, cell.max_error, cell.trials, cell.seed)
    show(cell.recovered, cell.detected, cell.wrong, cell.within_bound, cell.histogram)
    show(cell.exact, cell.rms_error)


def channels(code):
    common = {"code": code, "trials": 1500, "seed": 8, "threads": 1}
    rates = {"symbol_error_rate": 0.01, "loss_rate": [0.1, 0, 0, 0.2, 0, 0], "fault_rate": 0.05}
    for decoder in ("reconstruct", "correct"):
        cell = rc.simulate(error_degree=[1, 0, 1, 1, -1, 1], decoder=decoder, **rates, **common)
        counts(cell)
        show(cell.guaranteed)
    axes = {"symbol_error_rates": [0, 0.02], "loss_rates": [0.1], "fault_rates": [0, 0.1]}
    grid = rc.sweep(decoders=["reconstruct", "correct"], **axes, **common)
    show([(cell.recovered, cell.detected, cell.within_bound, cell.guaranteed) for cell in grid])
    rates = {"symbol_error_rate": 0.01, "loss_rate": 0.02, "fault_rate": 0.03}
    show(rc.sweep(decoder="correct", **rates, **common).to_dict()["within_bound"])
    ax = plt.subplots()[1]
    show(grid.plot(ax=ax, kind="failure", label="ours") is ax, grid.max_error)


class NamedPeriods(rc.RealCRT):
    def __init__(self, moduli, **bounds):
        self.name = "mine"


def real_codes():
    camera = rc.RealCRT(moduli=[42, 45, 48], dynamic_range=1920)
    exact = rc.RealCRT(moduli=["1920/70", Fraction(30), 2.5], level=2, start=-10, circular=False)
    unequal = rc.RealCRT(moduli=[40, 48, 56], max_error=[1, 2, 1.5])
    for code in (camera, exact, unequal):
        show(code.moduli, code.start, code.circular, code.max_error, code.dynamic_range)
        show(repr(code), code.level, code.witness(), code.levels.to_dict())
        show(code.encode(x=17.25), code.encode(x=[1.5, 20], radians=True))
        word = [residue + 0.125 for residue in code.encode(x=17.25)]
        show(code.reconstruct(residues=word), code.reconstruct(residues=word, sigma=[1, 2, 1]))
    phases = np.array(camera.encode(x=[5.0, 1000.0, 1900.5], radians=True))
    phases += np.array([[0.01], [-0.02], [0.015]])
    options = {"sigma": 0.02, "radians": True, "threads": 1}
    show(camera.reconstruct(residues=phases, out=np.empty(3), **options))
    show(camera.candidates(residues=phases, count=3, **options))
    show(camera.reconstruct(residues=[34.4, None, 40.2], sigma=0.3))
    mine = NamedPeriods([42, 45, 48], dynamic_range=1920)
    show(mine.name, mine == camera, hash(mine) == hash(camera), camera == unequal)

    table = rc.RealLevelTable(max_errors=[2.0, 4.0], dynamic_ranges=[680.0, 272.0])
    level = rc.RealLevel(level=2, max_error=4.0, dynamic_range=272.0)
    show(table[1] == level, table == rc.RealCRT([40, 136]).levels, level._asdict())
    ax = plt.subplots()[1]
    show(table.plot(ax=ax, label="ours") is ax)
    return camera


def real_experiments(code):
    with ThreadPoolExecutor(2) as pool:
        common = {"code": code, "trials": 3000, "seed": 9, "progress": False, "executor": pool}
        counts(rc.simulate(sigma=[0.5, 0.6, 0.7], loss_rate=0.01, fault_rate=0.02, **common))
        counts(rc.simulate(max_error=0.9, **common))
        grids = [
            rc.sweep(sigmas=[0.3, 0.8], **common),
            rc.sweep(max_errors=[0.5, 1.0], **common),
            rc.sweep(sigma=0.4, loss_rates=[0, 0.1], **common),
            rc.sweep(max_error=0.7, fault_rates=[0, 0.1], **common),
        ]
    for grid in grids:
        show(grid.max_error, grid.dynamic_range, grid.max_error_degree)
        for cell in grid:
            counts(cell)


def results_by_hand():
    setting = {"symbol_error_rate": 0.1, "loss_rate": 0.2, "fault_rate": 0.3, "decoder": "correct"}
    outcome = {"recovered": 2, "detected": 1, "wrong": 1, "within_bound": 3, "histogram": {}}
    chances = {"exact": None, "guaranteed": 0.25, "rms_error": 1.5}
    cell = rc.SimulationResult(
        sigma=0.5, max_error=None, trials=4, seed=0, **setting, **outcome, **chances
    )
    grid = rc.SweepResult(cells=(cell,), max_error_degree=None, dynamic_range=3, max_error=0.75)
    counts(grid[0])
    show(cell.guaranteed, grid.max_error)


def main():
    polynomials()
    extension_fields()
    properties_of_codes()
    for q in (2, 9, 251, 256):
        channels(correction(q))
    real_experiments(real_codes())
    results_by_hand()


if __name__ == "__main__":
    main()
