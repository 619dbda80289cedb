"""Uses every public name of the first release by keyword, and prints what it gets.

``release_program.txt`` is what that release printed. Never change either file.
"""

from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import numpy as np

import robust_crt as rc


def show(*values):
    print(*map(repr, values))


class Named(rc.RobustCRT):
    def __init__(self, moduli, **bounds):
        self.name = "mine"

    def encode(self, a):
        return super().encode(a=a)[::-1]


def polynomials(f, g):
    show(f, f.p, f.degree, f.coeffs, f.to_numpy(length=12, order="desc"), f.monic(), str(f))
    show(f.derivative(), f.gcd(g=g), f.lcm(g=g), f.xgcd(g=g), f.inverse_mod(m=g))
    show(f.is_irreducible(), f + g, f - 1, 1 - f, f * g, f // g, f % g, divmod(f, g), -f)
    show(f**3, pow(f, -5, g), f(x=1), f(x=[0, 1]), f == g, bool(f), f._repr_latex_())


def codes(code, message):
    word = code.encode(a=message)
    show(code, code.moduli, code.p, code.max_error_degree, code.dynamic_range, code.redundancy)
    show(code.distance, code.witness(), word, code.reconstruct(residues=word), list(code.levels))
    show(code.correct(residues=word), rc.chinese_remainder(residues=word, moduli=code.moduli))
    show(rc.bounds.pairwise_gcd(moduli=code.moduli), rc.bounds.cascade(moduli=code.moduli))
    rows = code.encode_batch(messages=[message.to_numpy()], packed=False, threads=1)
    out = np.empty((1, code.dynamic_range), np.int64)
    options = {"out": out, "packed": False, "threads": 1, "return_valid": True}
    show(rows, code.reconstruct_batch(residues=rows, **options))


def counts(cell):
    show(cell.error_degree, cell.message_degree, cell.trials, cell.seed, cell.recovered)
    show(cell.detected, cell.wrong, cell.exact, cell.histogram, cell.success_rate)
    show([round(end, 9) for end in cell.interval])


def experiments(code):
    with ThreadPoolExecutor(2) as pool:
        options = {"code": code, "trials": 3000, "threads": 1, "progress": False, "executor": pool}
        past = code.max_error_degree + 1
        counts(rc.simulate(error_degree=past, message_degree=5, seed=2**70, **options))
        degrees = {"error_degrees": [past - 1, past], "message_degrees": [code.dynamic_range]}
        grid = rc.sweep(**degrees, seed=3, **options)
    counts(rc.simulate(code=code, trials=2000, seed=4))
    for cell in grid.cells:
        counts(cell)
    show(grid.max_error_degree, grid.dynamic_range, grid.seed, grid.to_dict()["recovered"])
    return grid


def main():
    f = rc.GF2Poly(value=[1, 0, 1, 1, 0, 0, 0, 1], order="desc")
    polynomials(f, rc.GF2Poly.from_int(value=0x11B))
    polynomials(
        rc.PrimeFieldPoly(value="3x^4 - x + 2", p=251, order="asc"),
        rc.PrimeFieldPoly("x^2 + 1", 251),
    )
    show(int(f), rc.GF2Poly.random(degree=70, seed=1), rc.GF2Poly.random(degree=9, seed=2**70))
    paper = [rc.GF2Poly("(x^2+1)(x^6+x^3+1)"), "(x^2+1)(x^9+x^7+x+1)"]
    code = rc.RobustCRT(moduli=paper, level=2)
    codes(code, f)
    grid = experiments(code)
    show(code.trace(residues=["x^7", "x^5 + x^4 + 1"])._asdict(), code.levels)
    show(code.encode_batch(messages=np.uint8([[7, 9]]), packed=True))
    for p in (2, 3, 251, 65521, 2**61 - 1):
        for count in (2, 5):
            bounds = {"dynamic_range": 33, "max_error_degree": 2}
            moduli = rc.design_moduli(p=p, **bounds, count=count, seed=7)
            designed = rc.RobustCRT(moduli=moduli, max_error_degree=2, dynamic_range=20)
            codes(designed, rc.PrimeFieldPoly.random(degree=19, p=p, seed=1))
            experiments(designed)
    show(rc.design_moduli(p=2, dynamic_range=12, max_error_degree=-1, count=3, seed=7))

    table = rc.LevelTable(max_error_degrees=[1, 2], dynamic_ranges=[9, 8], sigma_chain=True)
    show(table[1] == rc.Level(level=2, max_error_degree=2, dynamic_range=8, sigma_degree=1))
    show(rc.Trace(case=3, q21=f, remainders=(), k2=f, reconstruction=f).k2)
    setting = {"error_degree": 1, "message_degree": 2, "trials": 4, "seed": 0, "exact": 0.5}
    cell = rc.SimulationResult(**setting, recovered=2, detected=1, wrong=1, histogram={0: 3})
    counts(rc.SweepResult(cells=(cell,), max_error_degree=1, dynamic_range=3)[0])
    ax = plt.subplots()[1]
    show(table.plot(ax=ax) is ax, grid.plot(ax=ax, kind="curve") is ax)
    show(grid.plot(ax=ax, kind="map") is ax, isinstance(rc.backend(), str), type(rc.__version__))
    mine = Named(paper, level=2)
    show(mine.name, mine.encode(a=f), mine == code, hash(mine) == hash(code))
    try:
        rc.RobustCRT(moduli=paper, max_error_degree=0, dynamic_range=9).reconstruct(["x^7", "x"])
    except rc.InconsistentResiduesError as error:
        show(isinstance(error, ValueError))


if __name__ == "__main__":
    main()
