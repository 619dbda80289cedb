"""Unwrapping real residues, against the copy floor, the heterodyne formula and ``fringes``."""

import logging
import os
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robust_crt import RealCRT

from .backends import each_backend
from .report import best_of, check, copier, duration, table, times, verdict

SAMPLES = 1 << 21
PERIODS, WIDTH = [42, 45, 48], 1920
# In radians: about what a camera gives from a few phase steps.
PHASE_NOISE = 0.05
# The option --fringes sets it.
SCENE_VARIABLE = "BENCH_FRINGES"


def heterodyne(turns: NDArray[Any]) -> NDArray[Any]:
    """Beats of neighbouring periods, then of the beats, each unwrapping the one before."""
    first, second = (turns[0] - turns[1]) % 1, (turns[1] - turns[2]) % 1
    beats = [a * b / (b - a) for a, b in [PERIODS[:2], PERIODS[1:]]]
    column = (first - second) % 1 * (beats[0] * beats[1] / (beats[1] - beats[0]))
    for turn, period in [(first, beats[0]), (turns[0], PERIODS[0])]:
        column = (np.round(column / period - turn) + turn) * period
    return np.asarray(column)


def _seconds(code: RealCRT, noise: float, kind: str) -> tuple[list[float], float]:
    """For each sample: our time on each back end, and the copy floor."""
    rng, count = np.random.default_rng(0), len(code.moduli)
    x, out = rng.uniform(0.001, 0.999, SAMPLES) * code.dynamic_range, np.empty(SAMPLES)
    sigmas = noise * (
        rng.uniform(0.7, 1.3, (count, SAMPLES)) if kind == "each" else np.ones((count, 1))
    )
    errors = rng.standard_normal((count, SAMPLES)) * sigmas
    word = (code.encode(x) + errors) % np.array(code.moduli, float)[:, None]
    sigma = {"none": None, "one": noise, "each": sigmas}[kind]
    copy, seconds = copier(word.nbytes + out.nbytes), []
    for backend in each_backend():
        floor, ours = best_of(
            copy, partial(code.reconstruct, word, sigma=sigma, out=out, threads=1)
        )
        check(np.mean(abs(out - x) < 4 * noise) > 0.5, backend)
        seconds.append(ours / SAMPLES)
    return seconds, floor / SAMPLES


def _speed() -> float:
    camera, pixel = RealCRT(PERIODS, dynamic_range=WIDTH), PHASE_NOISE * 45 / (2 * np.pi)
    long = RealCRT([1021, 1024, 1031], dynamic_range=1e9)
    rows, usual = [], 0.0
    for code, noise, kind, goal in [
        (camera, pixel, "one", 8),
        (camera, pixel, "none", 8),
        (camera, pixel / 2, "one", 8),
        (camera, pixel * 2, "one", 0),
        (RealCRT([40, 41], dynamic_range=1280), 0.1, "one", 8),
        (RealCRT([70, 75, 80, 90], dynamic_range=WIDTH), 1, "one", 8),
        (camera, pixel, "each", -4),
        (long, 0.1, "one", -10),
        (long, 0.1, "none", -10),
        (RealCRT([1021, 1024, 1031], dynamic_range=1e8), 0.2, "one", -10),
    ]:
        seconds, floor = _seconds(code, noise, kind)
        usual = usual or seconds[-1]
        # A negative goal is in multiples of the first row.
        ratio, unit = (
            (seconds[-1] / floor, "copies") if goal >= 0 else (seconds[-1] / usual, "of the first")
        )
        target = f"{times(ratio)} {unit} {verdict(ratio, at_most=abs(goal)) if goal else ''}"
        name = f"{code.moduli} over {code.dynamic_range:,.0f}"
        rows.append([name, f"{noise:.2g}", kind, duration(floor), *map(duration, seconds), target])
    table(
        "Real moduli: time per sample",
        ["periods", "noise", "sigma", "copy", *each_backend(), "target"],
        rows,
    )
    return usual


def _fringes_seconds() -> float | None:
    """Its decoder with unwrapping less the same without, since it has no entry for phases."""
    if not find_spec("fringes"):
        print("\nfringes is skipped: it is under the GPL, so `pip install fringes` yourself.")
        return None
    logging.disable(logging.WARNING)
    fringes, rows = __import__("fringes"), 64
    peer = fringes.Fringes(X=WIDTH, Y=rows, axes=[1], K=3)
    peer.l = PERIODS
    frames = peer.encode()
    frames = np.clip(frames + np.random.default_rng(0).normal(0, 9, frames.shape), 0, 255).astype(
        np.uint8
    )
    columns = peer.decode(frames, threads=1).x.reshape(rows, WIDTH)
    check(np.mean(abs(columns - np.arange(WIDTH)) < 2) > 0.5, "fringes")
    whole, phases = best_of(
        *(partial(peer.decode, frames, unwrap=on, threads=1) for on in (True, False))
    )
    return (whole - phases) / columns.size  # type: ignore[no-any-return]


def _peers(ours: float) -> None:
    x = np.random.default_rng(0).uniform(1, WIDTH, SAMPLES)
    turns = x / np.array(PERIODS)[:, None] % 1
    check(np.allclose(heterodyne(turns), x), "the heterodyne formula")
    formula, theirs = best_of(partial(heterodyne, turns))[0] / SAMPLES, _fringes_seconds()
    rows = [["heterodyne formula in numpy", duration(formula), times(formula / ours), ""]]
    if theirs:
        rows.append(
            [
                "fringes",
                duration(theirs),
                times(theirs / ours),
                verdict(theirs / ours, at_least=100),
            ]
        )
    table("Peers on the first row", ["peer", "time per sample", "against ours", "target"], rows)


def _tables() -> None:
    near = [991, 997, 1009, 1013, 1019, 1021, 1031, 1033, 1039, 1049, 1051, 1061]
    rows = []
    for count in (3, 6, 8, 12):
        (seconds,) = best_of(partial(RealCRT, near[:count]))
        levels = len(RealCRT(near[:count]).levels)
        rows.append([str(count), str(levels), duration(seconds), verdict(seconds, at_most=1)])
    table("The table of moduli near 1,000", ["moduli", "levels", "time", "target, in s"], rows)


def _scene(path: str) -> None:
    """Camera images shaped (3 periods, 12 phase steps, rows, columns), under the key ``images``."""
    images, code = np.load(path)["images"], RealCRT(PERIODS, dynamic_range=WIDTH)

    def fringe(steps: range) -> NDArray[Any]:
        waves = np.exp(-2j * np.pi * np.array(steps) / 12)
        return np.asarray(np.tensordot(waves, images[:, steps], (0, 1)) * 2 / len(steps))

    lit = (abs(fringe(range(12))) > 15).all(axis=0)
    reference, rows = code.reconstruct(np.angle(fringe(range(12))), sigma=1, radians=True), []
    for steps in (range(0, 12, 4), range(0, 12, 3)):
        phases = np.angle(fringe(steps))
        found = (
            code.reconstruct(phases, sigma=1, radians=True),
            heterodyne(phases / (2 * np.pi) % 1),
        )
        shares = [f"{np.mean(abs(column - reference)[lit] > 21):.3%}" for column in found]
        rows.append([", ".join(map(str, steps)), *shares])
    title = f"Camera images: the share of {lit.sum():,} lit pixels over 21 from the 12-step result"
    table(title, ["steps", "most likely value", "heterodyne formula"], rows)


def run() -> None:
    _peers(_speed())
    _tables()
    if path := os.environ.get(SCENE_VARIABLE):
        _scene(path)
