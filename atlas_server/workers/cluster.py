"""Sizing on the workers of a Dask scheduler. Dask itself reruns the jobs of a worker that dies."""

import contextlib
import functools
import pickle
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from importlib.metadata import version
from typing import Any

from atlas_server.errors import WorkerError
from atlas_server.workers import kernels
from linksynth.errors import UnsupportedError
from linksynth.synthesis.search.workers import Argument, Outcome

try:
    import distributed
except ImportError:
    raise UnsupportedError('A scheduler needs Dask. In a clone, run: pip install ".[dask]"') from None

PATIENCE = 5
"""Seconds to wait for the scheduler to answer, or for a cluster without workers to get one."""
_MOST_JOBS = 512
_DISTRIBUTION = "mechanism-atlas"


class Cluster:
    """Runs jobs on a Dask cluster. It connects when first used, and again after losing the scheduler."""

    def __init__(self, address: str) -> None:
        self.count = 1
        self.running = 0
        self._address = address
        self._client: Any = None
        self._warmed: dict[frozenset[str], Future[None]] = {}
        self._threads = ThreadPoolExecutor(_MOST_JOBS, "sizing")
        self._lock = threading.Lock()

    @property
    def ready(self) -> bool:
        return any(warmed.done() and not warmed.exception() for warmed in self._warmed.values())

    def prepare(self) -> Future[None]:
        workers = self._workers()
        key = frozenset(workers)
        known = self._warmed.get(key)
        if known is None or (known.done() and known.exception()):
            known = self._threads.submit(self._warm, list(workers))
            self._warmed = {key: known}
        return known

    def start(self) -> None:
        """The cluster's workers are started by whoever runs it."""

    def check(self) -> None:
        self.prepare()  # So that workers which have joined are ready before the next request.

    def submit(self, function: Callable[[Argument], Outcome], job: Argument, /) -> Future[Outcome]:
        return self._threads.submit(self._run, function, job)

    def close(self) -> None:
        client, self._client = self._client, None
        if client is not None:
            with contextlib.suppress(OSError):
                client.close(timeout=1)

    @contextlib.contextmanager
    def _connected(self) -> Iterator[Any]:
        try:
            with self._lock:
                if self._client is None or self._client.status != "running":
                    self.close()
                    connect: Any = distributed.Client
                    self._client = connect(self._address, timeout=PATIENCE, set_as_default=False)
                client = self._client
            yield client
        except (OSError, ValueError, CancelledError) as cause:
            raise WorkerError(
                f"The Dask scheduler at {self._address} does not answer. Start it, or leave out --scheduler."
            ) from cause

    def _workers(self) -> dict[str, int]:
        """The threads of each worker, by its address."""
        workers: dict[str, int] = {}
        try:
            with self._connected() as client:
                workers |= client.nthreads(callback_timeout=PATIENCE)
        finally:
            self.running, self.count = len(workers), max(sum(workers.values()), 1)
        if not workers:
            raise WorkerError(f"The Dask scheduler has no workers. Start some: dask worker {self._address}")
        return workers

    def _warm(self, workers: list[str]) -> None:
        """One worker of each machine compiles the kernels; then all of them load them."""
        ours = version(_DISTRIBUTION)
        for worker in workers:
            theirs = self._outcome(self._send(functools.partial(version, _DISTRIBUTION), worker))
            if theirs != ours:
                raise WorkerError(
                    f"The Dask worker {worker} has Mechanism Atlas {theirs}. Install {ours} on it."
                )
        by_machine = {worker.rpartition(":")[0]: worker for worker in workers}
        for step, group in ((kernels.fill_cache, by_machine.values()), (kernels.load, workers)):
            for future in [self._send(step, worker) for worker in group]:
                self._outcome(future)
        kernels.fill_cache()  # This machine simulates the candidates.

    def _run(self, function: Callable[[Argument], Outcome], job: Argument) -> Outcome:
        outcome: Outcome = self._outcome(self._send(functools.partial(function, job)))
        return outcome

    def _send(self, function: Callable[[], Any], worker: str | None = None) -> Any:
        """Start a job, on `worker` if one is named and stays up."""
        # Sent as bytes, so that the scheduler neither imports the kernels nor searches the job for tasks.
        sealed = pickle.dumps(function)
        with self._connected() as client:
            placement = {"workers": worker, "allow_other_workers": bool(worker)}
            return client.submit(lambda: pickle.loads(sealed)(), pure=False, **placement)

    def _outcome(self, future: Any) -> Any:
        """Wait for a job, but not for a cluster that has lost its scheduler or all its workers."""
        staffed = time.monotonic()
        while True:
            try:
                return future.result(timeout=1)
            except TimeoutError:
                pass
            except ImportError as cause:
                raise WorkerError(f"A Dask worker lacks a package: {cause}. Install it there.") from cause
            except (distributed.KilledWorker, CancelledError, OSError) as cause:
                raise WorkerError("The Dask cluster lost a job. Look at its scheduler's log.") from cause
            try:
                self._workers()
                staffed = time.monotonic()
            except WorkerError:
                if time.monotonic() - staffed > PATIENCE:
                    raise
