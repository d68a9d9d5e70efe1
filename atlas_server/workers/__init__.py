"""Who runs the sizing's jobs: processes on this machine, or a Dask cluster."""

from typing import Protocol

from atlas_server.workers.kernels import Preparation
from linksynth.synthesis.search.workers import Workers
from linksynth.task.model import Task


class Pool(Workers, Protocol):
    """Workers that must be prepared and stopped."""

    @property
    def ready(self) -> bool:
        """Whether the kernels are compiled for them."""

    @property
    def running(self) -> int:
        """How many are up."""

    def prepare(self, task: Task | None) -> Preparation:
        """Begin to compile the kernels that the task needs, or all of them, unless that is done."""

    def start(self) -> None:
        """Start the workers now, without waiting for work that is worth them."""

    def check(self) -> None:
        """Raise a `WorkerError` if no job could be run."""

    def close(self) -> None:
        """Stop the workers, or let go of them."""


def open_pool(workers: int | None, scheduler: str | None) -> Pool:
    """The cluster at the address `scheduler`, or else so many local processes: by default one a core."""
    if scheduler:
        from atlas_server.workers.cluster import Cluster

        return Cluster(scheduler)
    from atlas_server.workers.local import LocalPool

    return LocalPool(workers)
