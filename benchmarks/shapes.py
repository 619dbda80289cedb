"""Batches of awkward shapes, and a sweep of every degree, in multiples of the copy floor."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from robust_crt import PrimeFieldPoly, RobustCRT

from . import systems
from .batches import BATCH_BYTES
from .report import best_of, check, copier, duration, save, table, times, verdict

DEGREES = [round(4 * 2048 ** (step / 19)) for step in range(20)]
FIELDS = [(2, True), *((q, False) for q in (2, 3, 251, 256, 65521, 2**31 - 1))]
# A sweep has hundreds of batches, so each is small, but never of fewer rows than this.
SWEEP_BYTES, SWEEP_ROWS = 2 << 20, 128
# Past these total degrees, of wide elements and of narrow ones, no code builds a matrix.
WARMED_DEGREES = 5000, 12_000


class Times(NamedTuple):
    """The seconds for each row."""

    copy: float
    decode: float
    encode: float


def measure(code: RobustCRT, size: int, packed: bool = False, order: str = "C") -> Times:
    """Times a batch with about ``size`` bytes of residues."""
    lane = 1 / 8 if packed else np.min_scalar_type(code.q - 1).itemsize
    total = sum(m.degree for m in code.moduli)
    rows = max(SWEEP_ROWS, int(size / max(lane * total, len(code.moduli))))
    # Packed rows repeat, since all of them unpacked would take gigabytes.
    residues, expected = systems.noisy_batch(code, -(-rows // 8) if packed else rows)
    if packed:
        *residues, expected = (
            np.tile(np.packbits(a, -1, "little"), (8, 1)) for a in (*residues, expected)
        )
    out, rows = np.zeros_like(expected), len(expected)
    if order == "F":
        *residues, expected = map(np.asfortranarray, (*residues, expected))
    decode = partial(code.reconstruct_batch, residues, out=out, packed=packed, threads=1)
    encode = partial(code.encode_batch, expected, packed=packed, threads=1)
    # A code builds its matrices once it has seen enough rows, and we time a code that is in use.
    for _ in range(-(-2 * total // rows) if total <= WARMED_DEGREES[lane < 2] else 0):
        decode(), encode()
    check(np.array_equal(decode(), expected), "ours")
    check(np.array_equal(code.reconstruct_batch(encode(), packed=packed), expected), "ours")
    floor = copier(sum(r.nbytes for r in residues) + out.nbytes)
    return Times(*(seconds / rows for seconds in best_of(floor, decode, encode)))


def _linear(count: int, reach: int) -> RobustCRT:
    return RobustCRT([PrimeFieldPoly([a, 1], 251) for a in range(count)], dynamic_range=reach)


def _row(
    name: str, make: Callable[[], RobustCRT], goal: float, packed: bool = False, order: str = "C"
) -> list[str]:
    copy, decode, encode = measure(make(), BATCH_BYTES, packed, order)
    cells = [
        f"{duration(ours)}, {times(ours / copy)} ({verdict(ours / copy, at_most=most)})"
        for ours, most in [(decode, goal), (encode, 1.5 * goal)]
    ]
    return [name, duration(copy), *cells]


def targets() -> None:
    sized = [(2, 128, 3), (2, 512, 5), (2, 2048, 15), (3, 4, 3), (251, 128, 4), (251, 2048, 70)]
    rows = [
        _row("GF(2), the paper's, packed", systems.paper, 3, packed=True),
        _row("GF(2), the paper's, in Fortran order", systems.paper, 3, order="F"),
        *(
            _row(
                f"{systems.field_name(q)}, degree {n:,}" + ", packed" * (q == 2),
                partial(systems.of_degree, q, n),
                goal,
                q == 2,
            )
            for q, n, goal in sized
        ),
        _row("p = 251, 14 linear moduli, range 10", partial(_linear, 14, 10), 4),
        _row("p = 251, 250 linear moduli, range 218", partial(_linear, 250, 218), 30),
    ]
    table("Shapes: time per row, and in copies", ["workload", "copy", "decode", "encode"], rows)


def _single_seconds(code: RobustCRT) -> list[float]:
    """A turn of a loop over the rows, from arrays to arrays."""
    residues, messages = systems.noisy_batch(code, 1)
    word, reach = [residue[0] for residue in residues], code.dynamic_range
    return best_of(
        lambda: code.reconstruct(word).to_numpy(reach),
        lambda: [residue.to_numpy(len(word[0])) for residue in code.encode(messages[0])],
    )


def series(q: int, packed: bool, between: bool) -> tuple[list[Times], float]:
    """The times at each degree, and the most that a row takes in single calls' worth."""
    found, worst = [], 0.0
    for degree in DEGREES:
        code = systems.of_degree(q, degree)
        if between:
            bounds = code.max_error_degree, code.dynamic_range - max(1, degree // 8)
            code = RobustCRT(code.moduli, max_error_degree=bounds[0], dynamic_range=bounds[1])
        found.append(measure(code, SWEEP_BYTES, packed))
        worst = max(worst, *np.divide(found[-1][1:], _single_seconds(code)))
    return found, worst


def sweep() -> None:
    figure, rows = Figure(figsize=(10, 4), layout="constrained"), []
    axes = figure.subplots(1, 2, sharey=True)
    for index, (q, packed) in enumerate(FIELDS):
        name = systems.field_name(q) + ", packed" * packed
        for between in (False, True):
            found, worst = series(q, packed, between)
            seconds = np.array(found)
            step = (seconds[1:, 1:] / seconds[:-1, 1:]).max(axis=1)
            steepest = f"{times(step.max())} at {DEGREES[step.argmax() + 1]:,} ({verdict(step.max(), at_most=3)})"
            rows.append(
                [
                    name,
                    "between" if between else "on",
                    steepest,
                    f"{times(worst)} ({verdict(worst, at_most=1)})",
                ]
            )
            for column, ax in enumerate(axes, start=1):
                line, label = ("--", None) if between else ("-", name)
                ax.loglog(
                    DEGREES,
                    seconds[:, column] / seconds[:, 0],
                    line,
                    color=f"C{index}",
                    label=label,
                )
    for ax, title in zip(axes, ["reconstruct_batch", "encode_batch"], strict=True):
        ax.set(xlabel="degree of the two moduli (dashed: between levels)", title=title)
        ax.grid(alpha=0.3)
    axes[0].set_ylabel("time, in copies")
    axes[0].legend(fontsize="small")
    table(
        "Every degree",
        ["field", "levels", "steepest step", "a row against a single call, at worst"],
        rows,
    )
    save(figure, "shapes.png")


def run() -> None:
    targets()
    sweep()
