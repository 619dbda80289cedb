"""``correct`` on one Reed-Solomon word with 16 errors, against galois's own decoder."""

import galois
import numpy as np

from robust_crt import PrimeFieldPoly, RobustCRT

from .report import best_of, check, duration, table, times, verdict


def run() -> None:
    field = galois.GF(257)
    theirs = galois.ReedSolomon(256, 224, field=field)
    moduli = [PrimeFieldPoly([-int(theirs.alpha**j), 1], 257) for j in range(256)]
    code = RobustCRT(moduli, dynamic_range=224)
    sent = theirs.encode(field.Random(224, seed=0))
    received = sent.copy()
    received[np.random.default_rng(0).choice(256, 16, replace=False)] += field.Random(16, 1, seed=1)

    # Both start from the same array, which galois lists from the highest coefficient down.
    check(np.array_equal(theirs.decode(received, output="codeword"), sent), "galois")
    check(list(code.encode(code.correct(received[::-1])[0])) == sent[::-1].tolist(), "ours")
    slow, fast = best_of(lambda: theirs.decode(received), lambda: code.correct(received[::-1]))
    cells = [duration(slow), duration(fast), times(slow / fast), verdict(slow / fast, at_least=1)]
    header = ["workload", "galois", "ours", "ratio", "target"]
    table("Correction", header, [["RS(256, 224) over GF(257), 16 errors", *cells]])
