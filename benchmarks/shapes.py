"""Batches of awkward shapes, and a sweep of every degree, in multiples of the copy floor."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from robust_crt import PrimeFieldPoly, RobustCRT

from . import systems
from .batches import BATCH_BYTES
from .report import best_of, check, copier, duration, save, table, times, verdict

DEGREES = [round(4 * 2048 ** (step / 19)) for step in range(20)]
FIELDS = [(2, True), *((q, False) for q in (2, 3, 251, 256, 65521, 2**31 - 1))]
# A sweep has hundreds of batches, so each is small, but never of fewer rows than this.
SWEEP_BYTES, SWEEP_ROWS = 2 << 20, 128
# Past this degree, a code over the field builds no matrix, so there is nothing to warm up.
MATRIX_DEGREES = {2: 9000, 3: 4000, 251: 4000, 256: 4000, 65521: 2500, 2**31 - 1: 1200}

Task = Callable[[], object]


def _tasks(code: RobustCRT, size: int, packed: bool, order: str = "C") -> tuple[list[Task], int]:
    """The copy, decoding and encoding of about ``size`` bytes of residues, and the rows."""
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
    # A code builds its matrices once it has enough rows, and we time a code that is in use.
    if rows < 2 * total <= 4 * MATRIX_DEGREES[code.q]:
        many = [np.broadcast_to(a[:1], (2 * total, a.shape[1])) for a in (*residues, expected)]
        code.reconstruct_batch(many[:-1], packed=packed)
        code.encode_batch(many[-1], packed=packed)
    check(np.array_equal(decode(), expected), "ours")
    check(np.array_equal(code.reconstruct_batch(encode(), packed=packed), expected), "ours")
    return [copier(sum(r.nbytes for r in residues) + out.nbytes), decode, encode], rows


def _linear(count: int, reach: int) -> RobustCRT:
    return RobustCRT([PrimeFieldPoly([a, 1], 251) for a in range(count)], dynamic_range=reach)


def _row(
    name: str, make: Callable[[], RobustCRT], goal: float, packed: bool = False, order: str = "C"
) -> list[str]:
    tasks, rows = _tasks(make(), BATCH_BYTES, packed, order)
    copy, decode, encode = (seconds / rows for seconds in best_of(*tasks))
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


def _single_calls(code: RobustCRT) -> list[Task]:
    """A turn of a loop over the rows, from arrays to arrays."""
    residues, messages = systems.noisy_batch(code, 1)
    word, reach = [residue[0] for residue in residues], code.dynamic_range
    return [
        lambda: code.reconstruct(word).to_numpy(reach),
        lambda: [residue.to_numpy(len(word[0])) for residue in code.encode(messages[0])],
    ]


def series(q: int, packed: bool, between: bool) -> NDArray[np.float64]:
    """For each degree, a row's seconds in the copy, both batches and both single calls."""
    tasks, counts = [], []
    for degree in DEGREES:
        code = systems.of_degree(q, degree)
        if between:
            bounds = code.max_error_degree, code.dynamic_range - max(1, degree // 8)
            code = RobustCRT(code.moduli, max_error_degree=bounds[0], dynamic_range=bounds[1])
        batches, rows = _tasks(code, SWEEP_BYTES, packed)
        tasks += [*batches, *_single_calls(code)]
        counts.append([rows, rows, rows, 1, 1])
    # Degrees are compared with one another, so all take turns.
    return np.asarray(np.reshape(best_of(*tasks), (-1, 5)) / counts)


def _verdicts(seconds: NDArray[np.float64]) -> list[str]:
    steps = (seconds[1:, 1:3] / seconds[:-1, 1:3]).max(axis=1)
    step, worst = steps.max(), (seconds[:, 1:3] / seconds[:, 3:]).max()
    return [
        f"{times(step)} at {DEGREES[steps.argmax() + 1]:,} ({verdict(step, at_most=3)})",
        f"{times(worst)} ({verdict(worst, at_most=1)})",
    ]


def sweep() -> None:
    figure, rows = Figure(figsize=(10, 4), layout="constrained"), []
    axes = figure.subplots(1, 2, sharey=True)
    for index, (q, packed) in enumerate(FIELDS):
        name = systems.field_name(q) + ", packed" * packed
        for between in (False, True):
            seconds = series(q, packed, between)
            rows.append([name, "between" if between else "on", *_verdicts(seconds)])
            line, label = ("--", None) if between else ("-", name)
            for column, ax in enumerate(axes, start=1):
                copies = seconds[:, column] / seconds[:, 0]
                ax.loglog(DEGREES, copies, line, color=f"C{index}", label=label)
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
