"""Single calls of ``reconstruct`` against the peers' Algorithm 1, and the cost of importing."""

import os
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from robust_crt import RobustCRT
from robust_crt._core import Polynomial

from . import ntl, peers, systems
from .batches import workloads
from .report import best_of, check, duration, in_turns, table, times, verdict

WORDS = 20


def _loop(
    decode: Callable[..., Any], words: list[Any], expected: list[Any], name: str
) -> Callable[[], object]:
    check([decode(*word) for word in words] == expected, name)
    return lambda: [decode(*word) for word in words]


def compare(code: RobustCRT, count: int, libraries: list[str]) -> dict[str, float | None]:
    """The seconds per word for us, NTL and the named Python libraries."""
    words, expected = zip(*(systems.noisy_word(code, seed) for seed in range(count)), strict=True)
    loops = {"ours": _loop(code.reconstruct, [(word,) for word in words], list(expected), "ours")}
    for name in libraries:
        convert = {"galois": Polynomial.to_galois, "python-flint": Polynomial.to_flint}[name]
        theirs = [[convert(residue) for residue in word] for word in words]
        loops[name] = _loop(
            peers.algorithm_1(code, convert), theirs, [convert(f) for f in expected], name
        )
    inputs = [*code.moduli, *(residue for word in words for residue in word)]
    seconds = in_turns(
        lambda: [total / count for total in best_of(*loops.values())],
        lambda: [ntl.seconds("decode", inputs, expected, code.max_error_degree)],
    )
    return dict(zip([*loops, "NTL"], seconds, strict=True))


def _import_seconds() -> float:
    script = "import numpy; from time import time; t = time(); import robust_crt; print(time() - t)"
    # pip compiles an installed package to bytecode; here the first run does.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-c", script]
    return min(float(subprocess.check_output(command, env=environment)) for _ in range(7))


def run() -> None:
    contenders, rows = ["galois", "python-flint", "NTL", "ours"], []
    for index, (name, code, _) in enumerate(
        w for w in workloads() if len(w[1].moduli) == 2 and w[1].p == w[1].q
    ):
        seconds = compare(code, WORDS, ["python-flint", *["galois"] * (code.p < 2**32)])
        ratio = (seconds["python-flint"] or 0) / (seconds["ours"] or 1)
        target = verdict(ratio, at_least=10) if index == 0 else ""
        rows.append([name, *(duration(seconds.get(c)) for c in contenders), times(ratio), target])
    table(
        "One call of reconstruct", ["workload", *contenders, "against python-flint", "target"], rows
    )
    added = _import_seconds()
    table(
        "Import",
        ["after numpy's own", "target, in ms"],
        [[duration(added), verdict(added * 1e3, at_most=20)]],
    )
