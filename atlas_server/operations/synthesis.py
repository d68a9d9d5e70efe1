"""The main job: from a task to its alternatives, and on to sized linkages."""

import contextlib
import importlib
import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent import futures
from typing import TYPE_CHECKING

from atlas_server.admission import POLL, Turns
from atlas_server.catalogue import Catalogue, Page
from atlas_server.limits import PREFIX
from atlas_server.operations import Operations
from atlas_server.values import Data, as_model
from atlas_server.workers import Pool, kernels
from linksynth.compliant.rules import check_request
from linksynth.errors import InputError
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.results import Progress, Synthesis
from linksynth.task.alternative import Alternative, Search
from linksynth.task.model import Task

if TYPE_CHECKING:
    from linksynth.synthesis.solvers.exact.explanation import Explanation

OnProgress = Callable[[Progress], None]

COMPILING = "Compiling the numerical kernels. That takes about a minute, the first time only."
_WAITING = "Waiting for other syntheses to end."
_LEAST_SECONDS = 0.01


class Synthesizing(Operations):
    """Searching the store for a task's alternatives, and sizing them on the workers."""

    _catalogue: Catalogue
    _pool: Pool
    _turns: Turns

    def alternatives(
        self,
        task: Task | Data,
        search: Search | Data | None = None,
        *,
        first: int = 50,
        after: str | None = None,
    ) -> Page[Alternative]:
        """The functionally different ways to place the task in a mechanism, simplest first."""
        task, search = self._request(task, search)
        self.limits.check("page_size", first)
        return self._catalogue.alternatives(task, search, first=first, after=after)

    def explain(self, task: Task | Data, alternative: Alternative) -> "Explanation":
        """How one of the task's alternatives is decomposed, and its free parameters."""
        from linksynth.synthesis.solvers.exact.explanation import explain

        return explain(as_model(Task, task, self.limits), alternative)

    def synthesize(
        self,
        task: Task | Data,
        search: Search | Data | None = None,
        sizing: Sizing | Data | None = None,
        *,
        on_progress: OnProgress | None = None,
        stop: threading.Event | None = None,
    ) -> Synthesis:
        """Search, decompose, size, simulate and rank.

        Setting `stop` ends the work, and the best so far is returned. `sizing.seconds` counts the wait
        for a turn, but not what is done only once: compiling the kernels and filling a new store.
        """
        task, search = self._request(task, search)
        sizing = self._sizing(sizing)
        report, stop = on_progress or _ignore, stop or threading.Event()
        compiled = self._compile(report)
        alternatives = self._catalogue.alternatives_by_links(task, search)
        from linksynth.compliant.synthesis import synthesize

        deadline = time.monotonic() + (sizing.seconds or math.inf)
        with self._turns.take(stop, lambda: report(Progress(message=_WAITING, fraction=0)), deadline):
            if sizing.seconds is not None:
                left = max(deadline - time.monotonic(), _LEAST_SECONDS)
                sizing = sizing.model_copy(update={"seconds": left})
            if not _load(compiled, stop):
                return Synthesis(candidates=(), advice=("It was stopped before the sizing began.",))
            with _alarm(self.limits.seconds, stop) as rang:
                synthesis = synthesize(
                    task,
                    alternatives,
                    sizing,
                    compliant=alternatives.compliant,
                    workers=self._pool,
                    on_progress=report,
                    stop=stop,
                )
        if not rang.is_set():
            return synthesis
        note = f"It was stopped at the limit of {self.limits.seconds} seconds. {PREFIX}SECONDS raises that."
        return synthesis.model_copy(update={"advice": (*synthesis.advice, note)})

    def warm_up(self, on_progress: OnProgress | None = None) -> None:
        """Do now what the first synthesis would wait for: kernels, workers and the default atlases."""
        compiled = self._compile(on_progress or _ignore)
        try:
            self._catalogue.atlases()
        finally:
            self._pool.start()
            importlib.import_module("linksynth.compliant.synthesis")
            _load(compiled, threading.Event())

    def _request(self, task: Task | Data, search: Search | Data | None) -> tuple[Task, Search]:
        task, search = as_model(Task, task, self.limits), as_model(Search, search)
        check_request(task, search)
        return task, search

    def _sizing(self, given: Sizing | Data | None) -> Sizing:
        sizing = as_model(Sizing, given)
        if sizing.candidates < 1:
            raise InputError(f"candidates: ask for at least 1, not {sizing.candidates}.")
        if sizing.seconds is not None and sizing.seconds <= 0:
            raise InputError(f"seconds: give more than 0, not {sizing.seconds:g}, or leave it out.")
        self.limits.check("candidates", sizing.candidates)
        self.limits.check("seconds", sizing.seconds or 0)
        return sizing

    def _compile(self, report: OnProgress) -> futures.Future[None]:
        compiled = self._pool.prepare()
        if kernels.must_compile():
            report(Progress(message=COMPILING, fraction=0))
        return compiled


def _load(compiled: futures.Future[None], stop: threading.Event) -> bool:
    """Wait for the kernels and load them into this process. False if `stop` comes first."""
    while not stop.is_set():
        if futures.wait([compiled], POLL).done:
            compiled.result()
            kernels.load()
            return True
    return False


@contextlib.contextmanager
def _alarm(seconds: float, stop: threading.Event) -> Iterator[threading.Event]:
    """Set `stop`, and the event that is yielded, if the block lasts longer than `seconds`."""
    rang = threading.Event()

    def ring() -> None:
        rang.set()
        stop.set()

    timer = threading.Timer(seconds, ring)
    timer.start()
    try:
        yield rang
    finally:
        timer.cancel()


def _ignore(_: Progress) -> None:
    pass
