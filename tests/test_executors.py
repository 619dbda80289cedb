"""Runs that leave the process."""

import multiprocessing
import os
import signal
import time
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool

import pytest
from distributed import Client, LocalCluster
from support import PAPER

from robust_crt import RobustCRT, simulate, sweep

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
def test_dask_gives_the_local_counts_even_when_a_worker_is_lost(client):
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
    assert experiment(executor, 5 * 10**7) == experiment(None, 5 * 10**7)
    assert len(executor.futures) > 10
    assert client.run(os.getpid) != pids
