"""The local pool: threads first, then processes, which are replaced when they die."""

import math
import operator
import os
import threading

import pytest

from atlas_server.errors import ShutdownError, WorkerError
from atlas_server.workers import kernels, local
from atlas_server.workers.local import LocalPool
from linksynth.errors import InputError
from tests.serving import wait_for, workers_of


def runner(pool):
    """The id of the process that runs the pool's next job."""
    return pool.submit(operator.call, os.getpid).result()


@pytest.fixture
def pool(monkeypatch):
    """Its workers load no kernels, which these jobs do not need."""
    monkeypatch.setattr(kernels, "load", os.getpid)
    monkeypatch.setattr(kernels, "must_compile", lambda: False)
    opened = LocalPool(2)
    yield opened
    opened.close()


@pytest.fixture
def started(pool):
    pool.start()
    wait_for(lambda: len({runner(pool) for _ in range(4)} - {os.getpid()}) == 2)
    return pool


def test_processes_start_only_for_work_that_is_worth_them(pool, monkeypatch):
    pool.prepare().result()
    assert (runner(pool), pool.running) == (os.getpid(), 0)
    monkeypatch.setattr(local, "_WORTH_PROCESSES", 0)
    wait_for(lambda: runner(pool) != os.getpid())


def test_one_process_compiles_before_the_others_start(pool, monkeypatch, tmp_path):
    gate = tmp_path / "gate"
    os.mkfifo(gate)
    monkeypatch.setattr(kernels, "must_compile", lambda: True)
    monkeypatch.setattr(kernels, "load", gate.read_text)
    others = set(workers_of(os.getpid()))
    threading.Thread(target=pool.start, daemon=True).start()
    with gate.open("w"):
        assert len(set(workers_of(os.getpid())) - others) == 1
        assert (pool.ready, pool.running) == (False, 0)
    wait_for(lambda: pool.ready and pool.running == 2)


def test_outcomes_and_errors_come_back(started):
    assert [started.submit(math.isqrt, n * n).result() for n in range(5)] == list(range(5))
    assert started.submit(print, "this must stay out of the pipe").result() is None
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
