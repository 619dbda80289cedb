"""Cutting a run into chunks, here or on an executor. The counts do not depend on the cuts."""

from __future__ import annotations

import pickle
import time
from collections.abc import Generator, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from .._core import Code, run_trials

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

# A chunk should take about this long: enough to hide its overhead, and little to lose or wait for.
_CHUNK_SECONDS = 0.15
_FIRST_CHUNK = 2048
_MAX_GROWTH = 64
# The most chunks that an executor holds at once, and so the most workers that it can keep busy.
_MAX_PENDING = 256


class Chunk(NamedTuple):
    setting: int
    # The coefficients drawn for each error, and for the message.
    sizes: tuple[int, int]
    seed: int
    start: int
    stop: int
    threads: int | None


class Outcome(NamedTuple):
    chunk: Chunk
    recovered: int
    detected: int
    histogram: list[tuple[int, int]]
    seconds: float


def _run(code: Code, chunk: Chunk) -> Outcome:
    began = time.perf_counter()
    counts = run_trials(code, chunk.sizes, chunk.seed, (chunk.start, chunk.stop), chunk.threads)
    return Outcome(chunk, *counts, time.perf_counter() - began)


@lru_cache(maxsize=1)
def _unpickled(pickled: bytes) -> Code:
    """A worker builds the code and its matrices once, however many chunks it gets."""
    code: Code = pickle.loads(pickled)
    return code


def _run_on_worker(pickled: bytes, chunk: Chunk) -> Outcome:
    return _run(_unpickled(pickled), chunk)


class Runner:
    """``trials`` trials of ``code`` for each of ``settings``, in chunks sized by their pace."""

    def __init__(
        self, code: Code, settings: Sequence[tuple[int, int]], trials: int, seed: int
    ) -> None:
        self._code, self._settings, self._trials, self._seed = code, settings, trials, seed
        # The first chunk is small for a large code, whose trials are slow.
        self._size = max(1, min(_FIRST_CHUNK, 2**18 // code.dynamic_range))

    def _chunks(self, threads: int | None) -> Iterator[Chunk]:
        for setting, sizes in enumerate(self._settings):
            start = 0
            while start < self._trials:
                stop = min(self._trials, start + self._size)
                yield Chunk(setting, sizes, self._seed, start, stop, threads)
                start = stop

    def _paced(self, outcome: Outcome) -> Outcome:
        done = outcome.chunk.stop - outcome.chunk.start
        growth = _CHUNK_SECONDS / max(outcome.seconds, _CHUNK_SECONDS / _MAX_GROWTH)
        size = max(1, int(done * growth))
        # A quick chunk may be a short last one, or an old one, and is no reason to shrink.
        self._size = max(size, self._size) if growth > 1 else size
        return outcome

    def here(self, threads: int | None) -> Generator[Outcome]:
        for chunk in self._chunks(threads):
            yield self._paced(_run(self._code, chunk))

    def on(self, executor: Executor, threads: int | None) -> Generator[Outcome]:
        from concurrent.futures import FIRST_COMPLETED, wait

        pickled, chunks = pickle.dumps(self._code), self._chunks(threads or 1)
        pending: set[Future[Outcome]] = set()
        window = 4
        try:
            while True:
                for chunk in islice(chunks, window - len(pending)):
                    pending.add(executor.submit(_run_on_worker, pickled, chunk))
                if not pending:
                    return
                # The timeout lets Ctrl-C through on platforms where a plain wait does not.
                for future in wait(pending, timeout=0.2, return_when=FIRST_COMPLETED).done:
                    pending.remove(future)
                    yield self._paced(future.result())
                    window = min(window + 1, _MAX_PENDING)
        finally:
            for future in pending:
                future.cancel()
