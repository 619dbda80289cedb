"""Times this build against another, task by task and in turns.

Each build runs the same sections in a process of its own. Whenever both reach ``best_of``, this
process lets them time their rounds alternately, so that a busy spell of the machine slows them
alike. The peers' tasks are listed too. They are the same in both builds, so they show the noise.
"""

import argparse
import contextlib
import inspect
import multiprocessing
import os
import statistics
import sys
from collections.abc import Callable
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path

from .sections import SECTIONS, use_one_thread

# A task is marked if it takes this many times as long as in the other build.
SLOWER = 1.2


def _callers() -> str:
    """The benchmark's own functions on the stack, with the arguments that tell its rows apart."""
    callers = []
    for frame in inspect.stack(0):
        path = Path(frame.filename)
        if path.parent.name != "benchmarks" or path.stem in ("against", "report"):
            continue
        if frame.function == "run" or frame.function.startswith("<"):
            continue
        names, _, _, values = inspect.getargvalues(frame.frame)
        shown = [str(values[name]) for name in names if isinstance(values[name], str | int | float)]
        callers.append(f"{path.stem}.{frame.function}({', '.join(shown)})")
    return " in ".join(callers)


def _serve(package: str | None, sections: list[str], parent: Connection) -> None:
    """Runs ``sections`` on the build in the folder ``package``, and times only when told to."""
    if package is not None:
        sys.path.insert(0, package)
    report = import_module("benchmarks.report")

    def in_step(*tasks: Callable[[], object]) -> list[float]:
        parent.send(_callers())
        parent.recv()
        stopwatch = report.Stopwatch(tasks)
        parent.send(stopwatch.rounds)
        while parent.recv():
            stopwatch.run_round()
            parent.send(stopwatch.best)
        return list(stopwatch.best)

    vars(report).update(best_of=in_step, PASSES=1)
    with open(os.devnull, "w") as nowhere, contextlib.redirect_stdout(nowhere):
        for section in sections:
            import_module(f"benchmarks.{section}").run()
    parent.send(None)


def _take_turns(children: list[Connection]) -> list[list[float]]:
    """The best seconds of each task in each build, once both wait at the same ``best_of``."""
    rounds = []
    for child in children:
        child.send(True)
        rounds.append(child.recv())
    best: list[list[float]] = [[] for _ in children]
    for _ in range(min(rounds)):
        for index, child in enumerate(children):
            child.send(True)
            best[index] = child.recv()
    for child in children:
        child.send(False)
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", help="a folder that holds the other build's robust_crt")
    parser.add_argument("sections", nargs="*", help="the sections to time; all by default")
    options = parser.parse_args()
    if not (Path(options.other) / "robust_crt").is_dir():
        parser.error(f"{options.other} has no folder robust_crt")
    use_one_thread()
    if hasattr(os, "sched_setaffinity"):
        # The cores of a shared machine can differ in speed for minutes, so both builds get one.
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

    context = multiprocessing.get_context("spawn")
    children: list[Connection] = []
    for package in (options.other, None):
        ours, theirs = context.Pipe()
        arguments = (package, options.sections or SECTIONS, theirs)
        context.Process(target=_serve, args=arguments, daemon=True).start()
        theirs.close()
        children.append(ours)

    ratios = []
    print("| task | the other build | this one | ratio |\n| --- | --- | --- | --- |")
    while True:
        # Both builds send the same label, which is None after the last section.
        label, _ = (child.recv() for child in children)
        if label is None:
            break
        for index, (other, own) in enumerate(zip(*_take_turns(children), strict=True)):
            ratios.append(own / other)
            mark = " SLOWER" * (own / other > SLOWER)
            cells = [f"{label}, task {index}", f"{other:.3g} s", f"{own:.3g} s"]
            print(f"| {' | '.join(cells)} | {own / other:.2f}{mark} |", flush=True)
    print(f"\nThe median of {len(ratios)} ratios is {statistics.median(ratios):.3f}.")


if __name__ == "__main__":
    main()
