"""Enumerating chains on several processes, so that a run that is stopped goes on where it was.

The contracted graphs are dealt into parts, which share nothing. Each finished part is a file in a folder,
and a run does only the parts that the folder lacks. The files are read in order, so the chains come in the
same order as from `stream_chains`, on any number of workers.
"""

import contextlib
import hashlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import NamedTuple

from ingest.chains import Contracted, contracted_graphs, count_from, numbers_from
from linksynth.errors import AtlasError, InputError

_GRAPHS_IN_A_PART = 64
"""About a second of work at 16 links, which is all that a worker loses when a run is stopped."""
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

OnPart = Callable[[int, int], None]
"""Gets how many parts are done, and of how many."""


class _Job(NamedTuple):
    """The chains of some contracted graphs, and the file for their codes or their count."""

    graphs: Sequence[Contracted]
    links: int
    count_only: bool
    file: Path


class ChainRun:
    """The chains of one size, found by so many `workers`, with the finished parts kept in `folder`."""

    def __init__(self, links: int, dof: int, folder: Path, workers: int | None = None) -> None:
        if workers is not None and workers < 1:
            raise InputError(f"workers must be at least 1, not {workers}.")
        self._links, self._folder, self._workers = links, folder, workers
        self._graphs = contracted_graphs(links, dof)

    def count(self, on_part: OnPart | None = None) -> int:
        """How many chains there are. It is quicker than listing them, and its files are tiny."""
        return sum(int(line) for line in self._lines(count_only=True, on_part=on_part))

    def codes(self) -> Iterator[str]:
        """The chains' Degree Codes, in the order of `stream_chains`."""
        return self._lines(count_only=False)

    def _lines(self, count_only: bool, on_part: OnPart | None = None) -> Iterator[str]:
        """The lines of every part. Their files are deleted once all of them have been read."""
        starts = range(0, len(self._graphs), _GRAPHS_IN_A_PART)
        jobs = [self._job(self._graphs[start : start + _GRAPHS_IN_A_PART], count_only) for start in starts]
        with self._pool() as pool:
            running = {job.file: pool.submit(_run, job) for job in jobs if not job.file.exists()}
            for done, job in enumerate(jobs, 1):
                with self._explaining():
                    if job.file in running:
                        running[job.file].result()
                    if not job.file.exists():  # Another run in the same folder has ended, and deleted it.
                        _run(job)
                    lines = job.file.read_text().split()
                if on_part is not None:
                    on_part(done, len(jobs))
                yield from lines
        for job in jobs:
            job.file.unlink(missing_ok=True)

    def _job(self, graphs: Sequence[Contracted], count_only: bool) -> _Job:
        """A file is named after what it holds, so that no run can take another's part for its own."""
        digest = hashlib.sha256(repr(graphs).encode()).hexdigest()[:16]
        name = f"{self._links}-{digest}.{'count' if count_only else 'codes'}"
        return _Job(graphs, self._links, count_only, self._folder / name)

    @contextlib.contextmanager
    def _pool(self) -> Iterator[ProcessPoolExecutor]:
        for variable in _THREAD_LIMITS:
            os.environ.setdefault(variable, "1")  # Each worker has one core.
        pool = ProcessPoolExecutor(self._workers, multiprocessing.get_context("spawn"), _end_with_parent)
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)

    @contextlib.contextmanager
    def _explaining(self) -> Iterator[None]:
        again = "The finished parts are kept, so the same command goes on from there."
        try:
            yield
        except BrokenProcessPool:
            raise AtlasError(f"A worker was killed, perhaps for memory. Use fewer workers. {again}") from None
        except OSError as error:
            raise InputError(
                f"The folder {self._folder} cannot keep the finished parts: {error.strerror}. "
                f"Mend that, or name another folder. {again}"
            ) from None


def _end_with_parent() -> None:
    """Leave Ctrl-C to the parent process, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


def _run(job: _Job) -> None:
    """Write a part's file under another name and rename it, so that it is whole or absent."""
    numbers = [count_from(job.graphs, job.links)] if job.count_only else numbers_from(job.graphs, job.links)
    partial = job.file.with_suffix(f".{os.getpid()}.partial")
    partial.parent.mkdir(parents=True, exist_ok=True)
    text = "".join(f"{number}\n" for number in numbers)
    with partial.open("w") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(job.file)
