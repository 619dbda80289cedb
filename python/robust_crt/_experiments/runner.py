"""Cutting a run into chunks, here or on an executor. The counts do not depend on the cuts."""

from __future__ import annotations

import os
import pickle
import time
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from .. import _core
from .._core import RealCRT, RobustCRT
from .channel import Channel, Code
from .tallies import PolynomialTally, RealTally, Tally, exact_sum

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

# A chunk should take about this long: enough to hide its overhead, and little to lose or wait for.
_CHUNK_SECONDS = 0.15
_FIRST_CHUNK = 2048
_FIRST_CORRECTED = 64
_MAX_GROWTH = 64
# The most chunks that an executor holds at once, and so the most workers that it can keep busy.
_MAX_PENDING = 256
# The most bytes of pickled code among those chunks.
_MAX_CARRIED = 16 << 20
# The runs whose codes a worker keeps.
_CACHED_CODES = 8


class Chunk(NamedTuple):
    cell: int
    channel: Channel
    seed: int
    start: int
    stop: int
    threads: int | None


class Outcome(NamedTuple):
    chunk: Chunk
    tally: Tally
    seconds: float


def _count(code: Code, chunk: Chunk) -> Tally:
    """Runs the trials of ``chunk`` in the core."""
    arguments = (chunk.channel, chunk.seed, chunk.start, chunk.stop, chunk.threads)
    trials = chunk.stop - chunk.start
    if isinstance(code, RealCRT):
        outcomes, squares = _core.run_real_trials(code, *arguments)
        return RealTally(trials=trials, **outcomes, squared_errors=exact_sum(squares))
    outcomes, degrees = _core.run_polynomial_trials(code, *arguments)
    return PolynomialTally(trials=trials, **outcomes, degrees=Counter(dict(degrees)))


def _run(code: Code, chunk: Chunk) -> Outcome:
    began = time.perf_counter()
    tally = _count(code, chunk)
    return Outcome(chunk, tally, time.perf_counter() - began)


@lru_cache(maxsize=_CACHED_CODES)
def _shelf(run: bytes) -> list[Code]:
    """Where a worker keeps the code of a run, so that it builds its matrices once."""
    return []


def _run_on_worker(run: bytes, pickled: bytes | None, chunk: Chunk) -> Outcome | None:
    """``None`` asks for the chunk to be sent again, with the code."""
    shelf = _shelf(run)
    if not shelf and pickled is not None:
        shelf.append(pickle.loads(pickled))
    return _run(shelf[0], chunk) if shelf else None


class Runner:
    """``trials`` trials of ``code`` for each of ``channels``, in chunks sized by their pace."""

    def __init__(self, code: Code, channels: Sequence[Channel], trials: int, seed: int) -> None:
        self._code, self._channels, self._trials, self._seed = code, channels, trials, seed
        # The first chunk is small where trials are large, and each cell finds its own pace.
        reach = code.dynamic_range if isinstance(code, RobustCRT) else 1
        widths = [max(reach, channel.message_degree or 0) for channel in channels]
        # A trial that is corrected may take a search.
        first = [_FIRST_CHUNK if s.decoder == "reconstruct" else _FIRST_CORRECTED for s in channels]
        self._sizes = [max(1, min(n, 2**18 // w)) for n, w in zip(first, widths, strict=True)]

    def _chunks(self, threads: int | None) -> Iterator[Chunk]:
        for cell, channel in enumerate(self._channels):
            start = 0
            while start < self._trials:
                stop = min(self._trials, start + self._sizes[cell])
                yield Chunk(cell, channel, self._seed, start, stop, threads)
                start = stop

    def _paced(self, outcome: Outcome) -> Outcome:
        cell, done = outcome.chunk.cell, outcome.chunk.stop - outcome.chunk.start
        growth = _CHUNK_SECONDS / max(outcome.seconds, _CHUNK_SECONDS / _MAX_GROWTH)
        size = max(1, int(done * growth))
        # A quick chunk may be a short last one, or an old one, and is no reason to shrink.
        self._sizes[cell] = max(size, self._sizes[cell]) if growth > 1 else size
        return outcome

    def here(self, threads: int | None) -> Generator[Outcome]:
        for chunk in self._chunks(threads):
            yield self._paced(_run(self._code, chunk))

    def on(self, executor: Executor, threads: int | None) -> Generator[Outcome]:
        from concurrent.futures import FIRST_COMPLETED, wait

        # Dask shares equal tasks, even cancelled ones, so those of two runs must differ.
        run, pickled = os.urandom(16), pickle.dumps(self._code)
        chunks = self._chunks(threads or 1)
        pending: dict[Future[Outcome | None], tuple[Chunk, bool]] = {}
        returned: deque[Chunk] = deque()
        window, most_carriers = 4, max(1, _MAX_CARRIED // len(pickled))
        try:
            while True:
                carriers = sum(carries for _, carries in pending.values())
                while len(pending) < window and not (returned and carriers >= most_carriers):
                    chunk = returned.popleft() if returned else next(chunks, None)
                    if chunk is None:
                        break
                    carries = carriers < most_carriers
                    carriers += carries
                    task = run, pickled if carries else None, chunk
                    pending[executor.submit(_run_on_worker, *task)] = chunk, carries
                if not pending:
                    return
                # `wait` misses Ctrl-C on some platforms, and futures that a shutdown cancels.
                wait(pending, timeout=0.2, return_when=FIRST_COMPLETED)
                for future in [future for future in pending if future.done()]:
                    chunk, _ = pending.pop(future)
                    if (outcome := future.result()) is None:
                        returned.append(chunk)
                    else:
                        yield self._paced(outcome)
                        window = min(window + 1, _MAX_PENDING)
        finally:
            for future in pending:
                future.cancel()
