"""Sizing on the workers of a Dask scheduler. Dask itself reruns the jobs of a worker that dies."""

import contextlib
import pickle
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Any

from atlas_server.errors import WorkerError
from atlas_server.workers import kernels
from linksynth.errors import UnsupportedError
from linksynth.synthesis.search.workers import Argument, Outcome
from linksynth.task.model import Task

try:
    import distributed
    from distributed.versions import VersionMismatchWarning
except ImportError:
    raise UnsupportedError('A scheduler needs Dask. In a clone, run: pip install ".[dask]"') from None

PATIENCE = 5
"""Seconds to wait for the scheduler to answer, or for a cluster without workers to get one."""
_MOST_JOBS = 512
_PRODUCT = "mechanism-atlas"
_SAME_ON_SCHEDULER = {"python": "Python", "distributed": "Dask"}
_SAME_ON_WORKERS = {**_SAME_ON_SCHEDULER, _PRODUCT: "Mechanism Atlas"}

warnings.filterwarnings("ignore", category=VersionMismatchWarning)  # `_check_versions` says what matters.


class _Call:
    """A call that is made when it is unpickled.

    A job travels as such bytes, with its function's name but no code, since code from another version of
    Python would crash the worker. The scheduler passes the bytes on without importing anything.
    """

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._parts = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._parts


class Cluster:
    """Runs jobs on a Dask cluster. It connects when first used, and again after losing the scheduler."""

    def __init__(self, address: str) -> None:
        self.count = 1
        self.running = 0
        self._address = address
        self._client: Any = None
        self._warmed: dict[frozenset[str], Future[None]] = {}
        self._threads = ThreadPoolExecutor(_MOST_JOBS, "sizing")
        self._compilers = kernels.Compilers(kernels.usable_cores())
        self._lock = threading.Lock()

    @property
    def ready(self) -> bool:
        return any(warmed.done() and not warmed.exception() for warmed in self._warmed.values())

    def prepare(self, task: Task | None) -> kernels.Preparation:
        return self._compilers.prepare(task, self._warming())  # This machine simulates the candidates.

    def _warming(self) -> Future[None]:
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
        self._warming()  # So that workers which have joined are ready before the next request.

    def submit(self, function: Callable[[Argument], Outcome], job: Argument, /) -> Future[Outcome]:
        return self._threads.submit(self._run, function, job)

    def close(self) -> None:
        self._compilers.close()
        self._disconnect()

    def _disconnect(self) -> None:
        client, self._client = self._client, None
        if client is not None:
            with contextlib.suppress(OSError):
                client.close(timeout=1)

    @contextlib.contextmanager
    def _connected(self) -> Iterator[Any]:
        try:
            with self._lock:
                if self._client is None or self._client.status != "running":
                    self._disconnect()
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
        with self._connected() as client:
            _check_versions(client.get_versions(packages=[_PRODUCT]))
        by_machine = {worker.rpartition(":")[0]: worker for worker in workers}
        for group in (by_machine.values(), workers):
            for future in [self._send(_Call(kernels.load), worker) for worker in group]:
                self._outcome(future)

    def _run(self, function: Callable[[Argument], Outcome], job: Argument) -> Outcome:
        outcome: Outcome = self._outcome(self._send(_Call(function, job)))
        return outcome

    def _send(self, call: _Call, worker: str | None = None) -> Any:
        """Start a job, on `worker` if one is named and stays up."""
        with self._connected() as client:
            placement = {"workers": worker, "allow_other_workers": bool(worker)}
            return client.submit(pickle.loads, pickle.dumps(call), pure=False, **placement)

    def _outcome(self, future: Any) -> Any:
        """Wait for a job, but not for a cluster that has lost its scheduler or all its workers."""
        staffed = time.monotonic()
        while True:
            try:
                return future.result(timeout=1)
            except TimeoutError:
                pass
            except ImportError as cause:
                raise WorkerError(
                    f"A Dask worker lacks code: {cause}. Install the same release there."
                ) from cause
            except (distributed.KilledWorker, CancelledError, OSError) as cause:
                raise WorkerError("The Dask cluster lost a job. Look at its scheduler's log.") from cause
            try:
                self._workers()
                staffed = time.monotonic()
            except WorkerError:
                if time.monotonic() - staffed > PATIENCE:
                    raise


def _check_versions(versions: Any) -> None:
    """Refuse a cluster that differs from this machine. `versions` is what Dask's `get_versions` returns."""
    machines = [("scheduler", versions["scheduler"], _SAME_ON_SCHEDULER)]
    machines += [(f"worker {name}", found, _SAME_ON_WORKERS) for name, found in versions["workers"].items()]
    for machine, found, packages in machines:
        for package, name in packages.items():
            ours, theirs = _version(versions["client"], package), _version(found, package)
            if ours and theirs != ours:
                has = f"{name} {theirs}" if theirs else f"no {name}"
                raise WorkerError(
                    f"The Dask {machine} has {has}, and this machine has {name} {ours}. "
                    "Install the same version on both."
                )


def _version(machine: Any, package: str) -> str | None:
    version: str | None = machine["packages"].get(package)
    return ".".join(version.split(".")[:2]) if version and package == "python" else version
