"""Runs that leave the process."""

import logging
import multiprocessing
import os
import pickle
from concurrent.futures import (
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from concurrent.futures.process import BrokenProcessPool
from typing import NamedTuple
from unittest.mock import Mock

import pytest
from distributed import Client, LocalCluster
from support import PAPER

from robust_crt import RobustCRT, simulate, sweep
from robust_crt._experiments import runner

CODE = RobustCRT(PAPER, level=2)
# The value of `executor` for a run that uses none.
IN_THIS_PROCESS = None
# A run of this many trials would take hours, so it can only end by being cut short.
ENDLESS = 10**12
# The number of tasks that a sabotaged executor passes on before it strikes.
TASKS_BEFORE_STRIKE = 10


def experiment(executor, trials=2_000_000):
    """A seeded sweep of two cells."""
    return sweep(CODE, trials, error_degrees=[3, 4], seed=11, executor=executor)


class Sabotaged(Executor):
    """Passes tasks on, and calls ``strike`` once the run is well under way."""

    def __init__(self, inner, strike):
        self.inner = inner
        self.strike = strike
        self.futures = []

    def submit(self, *task):
        future = self.inner.submit(*task)
        self.futures.append(future)
        if len(self.futures) == TASKS_BEFORE_STRIKE:
            self.strike()
        return future


@pytest.fixture
def process_pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.fixture
def client():
    """The client of a Dask cluster of two worker processes on this machine."""
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        silence_logs=logging.CRITICAL,
    )
    with cluster, Client(cluster) as client:
        yield client


def test_pools_give_the_local_counts(process_pool):
    local = experiment(IN_THIS_PROCESS)
    assert experiment(process_pool) == local
    with ThreadPoolExecutor(3) as thread_pool:
        assert experiment(thread_pool) == local


class Faulty(Executor):
    """Runs each task at once, but fails those whose numbers are in ``failing``."""

    def __init__(self, failing):
        self.failing = failing
        self.task_count = 0

    def submit(self, function, *arguments):
        future = Future()
        if self.task_count in self.failing:
            future.set_exception(OSError("the worker is gone"))
        else:
            future.set_result(function(*arguments))
        self.task_count += 1
        return future


def test_a_chunk_that_fails_is_sent_once_more():
    assert experiment(Faulty({0, 2})) == experiment(IN_THIS_PROCESS)
    with pytest.raises(OSError, match="the worker is gone"):
        experiment(Faulty(range(ENDLESS)))


def test_a_broken_pool_raises_instead_of_miscounting(process_pool):
    def end_a_worker():
        process_pool.submit(os._exit, 1)

    executor = Sabotaged(process_pool, end_a_worker)
    with pytest.raises(BrokenProcessPool):
        experiment(executor, 10**10)


def test_an_interrupted_run_leaves_no_work_queued():
    def interrupt():
        raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as pool:
        executor = Sabotaged(pool, interrupt)
        with pytest.raises(KeyboardInterrupt):
            simulate(CODE, ENDLESS, executor=executor)
    assert any(future.cancelled() for future in executor.futures)


# Dask leaves sockets and files to the garbage collector.
@pytest.mark.filterwarnings("ignore")
def test_dask_gives_the_local_counts_even_when_a_worker_is_lost(client, tmp_path):
    trials = 5 * 10**7
    assert experiment(client.get_executor()) == experiment(IN_THIS_PROCESS)

    pids = client.run(os.getpid)
    assert os.getpid() not in pids.values()

    def end_the_worker_once(function, *arguments):
        # Dask runs the task again on another worker, which then finds this file.
        mark = tmp_path / "struck"
        if not mark.exists():
            mark.touch()
            os._exit(1)
        return function(*arguments)

    class Fatal(Executor):
        """Passes tasks on to Dask. One of them ends the worker that first runs it."""

        inner = client.get_executor()
        task_count = 0

        def submit(self, *task):
            self.task_count += 1
            if self.task_count == TASKS_BEFORE_STRIKE:
                return self.inner.submit(end_the_worker_once, *task)
            return self.inner.submit(*task)

    executor = Fatal()
    assert experiment(executor, trials) == experiment(IN_THIS_PROCESS, trials)

    # The run went on after the strike, and the strike did end a worker.
    assert executor.task_count > TASKS_BEFORE_STRIKE
    assert client.run(os.getpid) != pids


def test_a_shutdown_that_cancels_the_queue_raises():
    with ThreadPoolExecutor(1) as pool:
        executor = Sabotaged(pool, lambda: pool.shutdown(wait=False, cancel_futures=True))
        # The run meets either a cancelled future or the pool's refusal of its next task.
        with pytest.raises((CancelledError, RuntimeError)):
            simulate(CODE, ENDLESS, executor=executor)


def test_futures_that_are_only_cancelled_raise():
    class Cancelling(Executor):
        def submit(self, *task):
            future = Future()
            future.cancel()
            return future

    with pytest.raises(CancelledError):
        simulate(CODE, 10, executor=Cancelling())


class Task(NamedTuple):
    """The arguments that a run sends to a worker."""

    run_name: bytes
    pickled_code: bytes | None
    chunk: tuple


class Recording(Executor):
    """Runs each task at once, and keeps it."""

    def __init__(self):
        self.tasks = []

    def submit(self, function, *arguments):
        self.tasks.append(Task(*arguments))
        future = Future()
        future.set_result(function(*arguments))
        return future


def test_equal_runs_share_no_task():
    # Dask merges equal tasks, so the tasks of two runs must differ.
    executor = Recording()
    first = experiment(executor, 100)
    second = experiment(executor, 100)
    assert first == second

    # Each of the two runs has one task for each of its two cells.
    assert len(executor.tasks) == 4
    assert len(set(executor.tasks)) == 4


def test_each_cell_finds_its_own_chunk_size():
    executor = Recording()
    sweep(CODE, 50, error_degrees=[2], message_degrees=[15, 10**5], executor=executor)
    chunks = [task.chunk for task in executor.tasks]
    first_sizes = {chunk.cell: chunk.stop for chunk in chunks if chunk.start == 0}
    # The cell of short messages runs all its trials at once. The other starts with very few.
    assert first_sizes == {0: 50, 1: 2}


def test_a_large_code_travels_with_few_tasks_and_again_when_a_worker_lacks_it(monkeypatch):
    # Every code counts as large, and the worker forgets its code in the middle of the run.
    monkeypatch.setattr(runner, "_MAX_CARRIED_BYTES", 1)
    recording = Recording()
    forgetful = Sabotaged(recording, runner._code_slot.cache_clear)
    assert experiment(forgetful, 10**7) == experiment(IN_THIS_PROCESS, 10**7)

    carriers = [task for task in recording.tasks if task.pickled_code is not None]
    assert len(carriers) < len(recording.tasks)


def test_two_runs_on_one_pool_each_build_their_code_once(monkeypatch):
    # A worker builds a code by unpickling it.
    loads = Mock(wraps=pickle.loads)
    monkeypatch.setattr(pickle, "loads", loads)

    # The two runs go on at once, so their tasks take turns on the one worker.
    codes = [CODE, RobustCRT(PAPER, level=3)]
    with ThreadPoolExecutor(1) as pool, ThreadPoolExecutor(2) as callers:
        runs = [callers.submit(simulate, code, 10**7, executor=pool) for code in codes]
        for run in runs:
            assert run.result().success_rate == 1
    assert loads.call_count == 2
