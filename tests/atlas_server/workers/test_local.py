"""The local pool: threads first, then processes, which are replaced when they die."""

import math
import operator
import os

import pytest

from atlas_server.errors import ShutdownError, WorkerError
from atlas_server.workers import kernels, local
from atlas_server.workers.local import LocalPool
from linksynth.errors import InputError
from tests.serving import wait_for


def runner(pool):
    """The id of the process that runs the pool's next job."""
    return pool.submit(operator.call, os.getpid).result()


@pytest.fixture
def pool(monkeypatch):
    """Its workers load no kernels, which these jobs do not need."""
    monkeypatch.setattr(kernels, "load_compiled", os.getpid)
    opened = LocalPool(2)
    yield opened
    opened.close()


@pytest.fixture
def started(pool):
    pool.start()
    wait_for(lambda: len({runner(pool) for _ in range(4)} - {os.getpid()}) == 2)
    return pool


def test_processes_start_only_for_work_that_is_worth_them(pool, monkeypatch):
    assert (runner(pool), pool.running) == (os.getpid(), 0)
    monkeypatch.setattr(local, "_WORTH_PROCESSES", 0)
    wait_for(lambda: runner(pool) != os.getpid())


def test_outcomes_and_errors_come_back(started):
    assert [started.submit(math.isqrt, n * n).result() for n in range(5)] == list(range(5))
    with pytest.raises(ValueError, match="nonnegative"):
        started.submit(math.isqrt, -1).result()


def test_a_job_that_kills_every_worker_fails_alone(started):
    with pytest.raises(WorkerError, match="died 3 times"):
        started.submit(os._exit, 1).result()
    assert started.submit(math.isqrt, 49).result() == 7
    assert started.running == 2


def test_a_closed_pool_refuses_work(started):
    started.close()
    assert started.running == 0
    with pytest.raises(ShutdownError):
        runner(started)


def test_there_is_at_least_one_worker():
    with pytest.raises(InputError, match="workers"):
        LocalPool(0)
