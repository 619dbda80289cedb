"""Runs that leave the process."""

import multiprocessing
import os
import pickle
import signal
import time
from concurrent.futures import (
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from concurrent.futures.process import BrokenProcessPool
from unittest.mock import Mock

import pytest
from distributed import Client, LocalCluster
from support import PAPER, sampled

from robust_crt import RobustCRT, simulate, sweep
from robust_crt._experiments import runner

CODE = RobustCRT(PAPER, level=2)


def experiment(executor, trials=2_000_000):
    return sweep(CODE, trials, error_degrees=[3, 4], seed=11, executor=executor)


class Sabotaged(Executor):
    """Passes tasks on, and calls ``strike`` just after the tenth."""

    def __init__(self, inner, strike):
        self.inner, self.strike, self.futures = inner, strike, []

    def submit(self, *task):
        self.futures.append(self.inner.submit(*task))
        if len(self.futures) == 10:
            self.strike()
        return self.futures[-1]


@pytest.fixture
def process_pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.fixture
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_pools_give_the_local_counts(process_pool):
    with ThreadPoolExecutor(3) as threads:
        assert experiment(process_pool) == experiment(threads) == experiment(None)


def test_a_broken_pool_raises_instead_of_miscounting(process_pool):
    with pytest.raises(BrokenProcessPool):
        experiment(Sabotaged(process_pool, lambda: process_pool.submit(os._exit, 1)), 10**10)


def test_an_interrupted_run_leaves_no_work_queued():
    def interrupt():
        raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as pool:
        executor = Sabotaged(pool, interrupt)
        with pytest.raises(KeyboardInterrupt):
            simulate(CODE, 10**12, executor=executor)
    assert any(future.cancelled() for future in executor.futures)


# Dask leaves sockets and files to the garbage collector.
@pytest.mark.filterwarnings("ignore")
@sampled("trials", sample=10**7, whole=5 * 10**7)
def test_dask_gives_the_local_counts_even_when_a_worker_is_lost(trials, client):
    assert experiment(client.get_executor()) == experiment(None)

    pids = client.run(os.getpid)
    assert os.getpid() not in pids.values()

    def kill_a_busy_worker():
        for _ in range(1000):
            if busy := [worker for worker, tasks in client.processing().items() if tasks]:
                return os.kill(pids[busy[0]], signal.SIGKILL)
            time.sleep(0.002)
        raise AssertionError("no worker was ever busy")

    executor = Sabotaged(client.get_executor(), kill_a_busy_worker)
    assert experiment(executor, trials) == experiment(None, trials)
    assert len(executor.futures) > 10
    assert client.run(os.getpid) != pids


def test_a_shutdown_that_cancels_the_queue_raises():
    with ThreadPoolExecutor(1) as pool:
        executor = Sabotaged(pool, lambda: pool.shutdown(wait=False, cancel_futures=True))
        with pytest.raises((CancelledError, RuntimeError)):
            simulate(CODE, 10**12, executor=executor)


def test_futures_that_are_only_cancelled_raise():
    class Cancelling(Executor):
        def submit(self, *task):
            future = Future()
            future.cancel()
            return future

    with pytest.raises(CancelledError):
        simulate(CODE, 10, executor=Cancelling())


class Recording(Executor):
    """Runs each task at once, and keeps it."""

    def __init__(self):
        self.tasks = []

    def submit(self, function, *arguments):
        self.tasks.append(arguments)
        future = Future()
        future.set_result(function(*arguments))
        return future


def test_equal_runs_share_no_task():
    executor = Recording()
    assert experiment(executor, 100) == experiment(executor, 100)
    assert len(set(executor.tasks)) == len(executor.tasks) == 4


def test_each_cell_finds_its_own_chunk_size():
    executor = Recording()
    sweep(CODE, 50, error_degrees=[2], message_degrees=[15, 10**5], executor=executor)
    first = {task[-1].cell: task[-1].stop for task in executor.tasks if task[-1].start == 0}
    assert first == {0: 50, 1: 2}


def test_a_large_code_travels_with_few_tasks_and_again_when_a_worker_lacks_it(monkeypatch):
    monkeypatch.setattr(runner, "_MAX_CARRIED", 1)
    executor = Recording()
    assert experiment(Sabotaged(executor, runner._shelf.cache_clear), 10**7) == experiment(
        None, 10**7
    )
    assert sum(task[1] is not None for task in executor.tasks) < len(executor.tasks)


def test_two_runs_on_one_pool_each_build_their_code_once(monkeypatch):
    loads = Mock(wraps=pickle.loads)
    monkeypatch.setattr(pickle, "loads", loads)
    with ThreadPoolExecutor(1) as pool, ThreadPoolExecutor(2) as callers:
        codes = [CODE, RobustCRT(PAPER, level=3)]
        results = callers.map(lambda code: simulate(code, 10**7, executor=pool), codes)
        assert [result.success_rate for result in results] == [1, 1]
    assert loads.call_count == 2
