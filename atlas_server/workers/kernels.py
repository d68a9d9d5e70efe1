"""Getting the kernels that a request needs onto the disk, on several cores, and into a process.

They are compiled in processes that then end. So the caller stays free to answer and to be interrupted,
and the compiler's memory is given back.
"""

import contextlib
import gc
import os
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent import futures
from concurrent.futures import Future
from typing import TYPE_CHECKING

from atlas_server.errors import SHUTTING_DOWN, ShutdownError
from atlas_server.workers.process import ProcessLostError, WorkerProcess
from linksynth.synthesis.results import Progress
from linksynth.task.model import Task

if TYPE_CHECKING:
    from linksynth.synthesis.warmup import Unit

_MOST_COMPILERS = 6
"""More would gain nothing, since the largest kernel takes about a quarter of the whole time."""
_POLL = 0.05


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Preparation:
    """What a request waits for before its clock starts."""

    def __init__(self, task: Task | None, steps: Sequence[Future[None]]) -> None:
        self.task, self.steps = task, steps

    @property
    def done(self) -> bool:
        return all(step.done() for step in self.steps)

    def wait(self, report: Callable[[Progress], None], stop: threading.Event) -> bool:
        """Wait for the kernels and load them into this process. Return False if `stop` comes first."""
        said = ""
        while not stop.is_set():
            finished, unfinished = futures.wait(self.steps, _POLL, futures.FIRST_EXCEPTION)
            for step in finished:
                step.result()
            if not unfinished:
                _load(self.task)
                return True
            if (message := f"Compiling the kernels: {len(finished)} of {len(self.steps)} are done.") != said:
                said = message
                report(Progress(message=message, fraction=0))
        return False


class Compilers:
    """Compiles each missing kernel once, in up to `count` processes. The latest request is served first."""

    def __init__(self, count: int) -> None:
        self._spare = min(count, _MOST_COMPILERS)
        self._compiled: dict[Unit, Future[None]] = {}
        self._queue: deque[Unit] = deque()
        self._processes: set[WorkerProcess] = set()
        self._closed = False
        self._lock = threading.Lock()

    @property
    def ready(self) -> bool:
        """Whether kernels have been asked for, and all of those are compiled."""
        with self._lock:
            return bool(self._compiled) and all(step.done() for step in self._compiled.values())

    def prepare(self, task: Task | None, *others: Future[None]) -> Preparation:
        """Start on what the task needs and the disk lacks. Without a task, start on every kernel.

        The preparation also waits for any `others`.
        """
        from linksynth.synthesis.warmup import units

        needed = units(task)
        if task is None:
            from atlas_server.workers import other_kernels

            needed = [*other_kernels.FIRST, *needed, *other_kernels.LAST]
        with self._lock:
            for unit in reversed(needed):
                if unit not in self._compiled:
                    self._compiled[unit] = Future()
                    if not unit.must_compile():
                        self._compiled[unit].set_result(None)
                    else:
                        self._queue.appendleft(unit)
                elif task is not None and unit in self._queue:
                    self._queue.remove(unit)
                    self._queue.appendleft(unit)
            for _ in range(min(self._spare, len(self._queue))):
                self._spare -= 1
                threading.Thread(target=self._work, daemon=True).start()
            steps = [self._compiled[unit] for unit in needed]
        return Preparation(task, [step for step in (*steps, *others) if not step.done() or step.exception()])

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for process in list(self._processes):
            process.close()

    def _work(self) -> None:
        """Compile in one process until the queue is empty."""
        process = None
        while unit := self._next():
            with contextlib.suppress(Exception):  # Loading it will compile it again, and show the error.
                process = process if process and process.alive else self._start()
                process.run(_compile, unit)
            if self._closed:
                self._compiled[unit].set_exception(ShutdownError(SHUTTING_DOWN))
            else:
                self._compiled[unit].set_result(None)
        if process:
            self._processes.discard(process)
            process.close()

    def _next(self) -> "Unit | None":
        with self._lock:
            self._spare += not self._queue
            return self._queue.popleft() if self._queue else None

    def _start(self) -> WorkerProcess:
        with self._lock:
            if self._closed:
                raise ProcessLostError
            process = WorkerProcess()
            self._processes.add(process)
            return process


def load() -> None:
    """Compile, on all cores, every kernel that the disk lacks. Load the synthesis's into this process."""
    with contextlib.closing(Compilers(usable_cores())) as compilers:
        compilers.prepare(None).wait(lambda _: None, threading.Event())


def load_compiled() -> None:
    """Load the kernels that the disk has, so that a new worker's first job is as quick as any."""
    from linksynth.synthesis.warmup import units

    for unit in units(None):
        if not unit.must_compile():
            unit.load()
    gc.freeze()  # A worker need not search its imports for garbage again and again.


def _load(task: Task | None) -> None:
    from linksynth.synthesis.warmup import units

    for unit in units(task):
        unit.load()


def _compile(unit: "Unit") -> None:
    gc.disable()  # The compiler makes many objects and little garbage, and this process soon ends.
    unit.load()
