"""A pool of worker processes on this machine, which replaces those that die."""

import contextlib
import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from atlas_server.errors import ShutdownError, WorkerError
from atlas_server.workers import kernels
from atlas_server.workers.process import ProcessLostError, WorkerProcess, give_way
from linksynth.errors import InputError
from linksynth.synthesis.search.workers import Argument, Outcome
from linksynth.task.model import Task

_ATTEMPTS = 3
_MOST_BY_DEFAULT = 16
_WORTH_PROCESSES = 2.0
"""Seconds of sizing in threads after which the processes are started."""


class LocalPool:
    """Runs jobs in `count` processes.

    A process takes about a second to load the kernels. Until it has, a thread of the caller stands in for
    it, since the kernels release the interpreter's lock. A small task ends before any process is started.
    """

    def __init__(self, count: int | None = None) -> None:
        if count is not None and count < 1:
            raise InputError(f"workers must be at least 1, not {count}.")
        self.count = count or min(kernels.usable_cores(), _MOST_BY_DEFAULT)
        self._threads = ThreadPoolExecutor(self.count, "sizing")
        self._idle: queue.SimpleQueue[WorkerProcess] = queue.SimpleQueue()
        self._processes: list[WorkerProcess] = []
        self._compilers = kernels.Compilers(self.count)
        self._unstarted = self.count
        self._seconds_in_threads = 0.0
        self._closed = False
        self._lock = threading.Lock()

    @property
    def ready(self) -> bool:
        return self._compilers.ready

    @property
    def running(self) -> int:
        return sum(process.alive for process in self._processes)

    def prepare(self, task: Task | None) -> kernels.Preparation:
        return self._compilers.prepare(task)

    def start(self) -> None:
        with self._lock:
            count, self._unstarted = self._unstarted, 0
        for _ in range(count):
            threading.Thread(target=self._start_one, daemon=True).start()

    def check(self) -> None:
        """Never fails: a thread stands in for a process that is missing."""

    def submit(self, function: Callable[[Argument], Outcome], job: Argument, /) -> Future[Outcome]:
        with self._lock:
            self._check_open()
            return self._threads.submit(self._run, function, job)

    def close(self) -> None:
        with self._lock:
            self._closed = True
        self._threads.shutdown(wait=False)
        self._compilers.close()
        for process in self._processes:
            process.close()

    def _start_one(self) -> None:
        with contextlib.suppress(ShutdownError, OSError):  # Without processes, the threads go on.
            self._idle.put(self._spawn())

    def _spawn(self) -> WorkerProcess:
        with self._lock:
            self._check_open()
            process = WorkerProcess()
            self._processes = [*(other for other in self._processes if other.alive), process]
        with contextlib.suppress(ProcessLostError):  # Its first job will find it dead, and replace it.
            process.run(kernels.load_compiled)
            process.run(give_way)
        return process

    def _run(self, function: Callable[[Argument], Outcome], job: Argument) -> Outcome:
        self._check_open()
        try:
            process = self._idle.get_nowait()
        except queue.Empty:
            return self._run_in_thread(function, job)
        try:
            for _ in range(_ATTEMPTS):
                try:
                    outcome: Outcome = process.run(function, job)
                    return outcome
                except ProcessLostError:
                    process = self._spawn()  # Jobs are pure, so this one is simply run again.
        finally:
            self._idle.put(process)
        raise WorkerError(f"A sizing worker died {_ATTEMPTS} times on one job. Is the machine out of memory?")

    def _run_in_thread(self, function: Callable[[Argument], Outcome], job: Argument) -> Outcome:
        if self._unstarted and self._seconds_in_threads > _WORTH_PROCESSES * self.count:
            self.start()
        begun = time.monotonic()
        try:
            return function(job)
        finally:
            self._seconds_in_threads += time.monotonic() - begun

    def _check_open(self) -> None:
        if self._closed:
            raise ShutdownError("The sizing workers have been stopped.")
