"""The main job: from a task to its alternatives, and on to sized linkages."""

import contextlib
import importlib
import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from atlas_server.admission import AdmissionQueue
from atlas_server.catalogue import Catalogue, Page
from atlas_server.catalogue.alternatives import AlternativesByLinks
from atlas_server.limits import PREFIX
from atlas_server.operations import Operations
from atlas_server.values import Data, as_model
from atlas_server.workers import Pool
from atlas_server.workers.kernels import Preparation
from linksynth.errors import InputError
from linksynth.model.linkage import Linkage
from linksynth.model.types import LinkType
from linksynth.parsing import refuse, within
from linksynth.synthesis.options import Favour, Sizing
from linksynth.synthesis.results import Candidate, Progress, StopReason, Synthesis
from linksynth.task.alternative import Alternative, Search
from linksynth.task.model import Task

if TYPE_CHECKING:
    from linksynth.synthesis.deviation import Deviation
    from linksynth.synthesis.solvers.exact.explanation import Explanation

OnProgress = Callable[[Progress], None]

COMPILING = "Compiling the numerical kernels. That takes about half a minute, the first time only."
_WAITING = "Waiting for other syntheses to end."
_LEAST_SECONDS = 0.01
_MOST_RATIO = 20

_LOOK_AROUND, _LONGEST_LOOK = 0.08, 0.4
"""Of a request's seconds, this share is kept for a look at other kinds of joint, up to so many seconds."""


class Synthesizing(Operations):
    """Searching the store for a task's alternatives, and sizing them on the workers."""

    _catalogue: Catalogue
    _pool: Pool
    _admission: AdmissionQueue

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
        sizing = self._sizing(task, sizing)
        report, stop = on_progress or _ignore, stop or threading.Event()
        preparation = self._prepare(task, report)
        alternatives = None if sizing.start else self._catalogue.alternatives_by_links(task, search)
        # While kernels are being compiled, those ahead in the queue wait for them too.
        begun = time.monotonic() if preparation.done else math.inf
        deadline = begun + (sizing.seconds or math.inf)
        with self._admission.take(stop, lambda: report(Progress(message=_WAITING, fraction=0)), deadline):
            if sizing.seconds is not None:
                left = min(max(deadline - time.monotonic(), _LEAST_SECONDS), sizing.seconds)
                sizing = sizing.model_copy(update={"seconds": left})
            if not preparation.wait(report, stop):
                return Synthesis(candidates=(), advice=("It was stopped before the sizing began.",))
            with _alarm(self.limits.seconds, stop) as rang:
                synthesis = self._search(task, search, alternatives, sizing, report, stop)
        if not rang.is_set():
            return synthesis
        note = f"It was stopped at the limit of {self.limits.seconds} seconds. {PREFIX}SECONDS raises that."
        return synthesis.model_copy(update={"advice": (*synthesis.advice, note)})

    def verify(self, task: Task | Data, linkage: Linkage | Data) -> Candidate:
        """Judge any linkage against a task, as a candidate is judged, at the inputs that come closest.

        The linkage has the task's parts under their ids. Each limit that it breaks is among its warnings.

        >>> from atlas_server import Atlas
        >>> with Atlas() as atlas:
        ...     linkage = atlas.read("examples/linkages/crank-rocker.json").design.linkage
        ...     motion = {"point": "P", "displacements": [[0, 0], [9, 9]]}
        ...     task = {"points": [{"id": "P"}], "motions": [motion]}
        ...     atlas.verify(task, linkage).meets_task
        False
        """
        from linksynth.synthesis.own_linkage import verify_own

        return verify_own(as_model(Task, task, self.limits), as_model(Linkage, linkage, self.limits))

    def deviation(self, task: Task | Data, linkage: Linkage | Data, inputs: Sequence[float]) -> "Deviation":
        """How far each part strays all through the motion, given a candidate's linkage and inputs."""
        from linksynth.synthesis.deviation import deviation
        from linksynth.synthesis.own_linkage import check_has_parts

        task, linkage = as_model(Task, task, self.limits), as_model(Linkage, linkage, self.limits)
        check_has_parts(task, linkage)
        if len(inputs) != task.position_count:
            raise InputError(
                f"inputs: the task has {task.position_count} positions. Give one value for each."
            )
        return deviation(task, linkage, inputs)

    def warm_up(self, on_progress: OnProgress | None = None) -> None:
        """Do now what the first synthesis would wait for: kernels, workers and the default atlases."""
        report = on_progress or _ignore
        preparation = self._prepare(None, report)
        try:
            self._catalogue.atlases()
        finally:
            importlib.import_module("linksynth.synthesis.synthesize")
            preparation.wait(report, threading.Event())
            self._pool.start()

    def _search(
        self,
        task: Task,
        search: Search,
        alternatives: AlternativesByLinks | None,
        sizing: Sizing,
        report: OnProgress,
        stop: threading.Event,
    ) -> Synthesis:
        if alternatives and alternatives.compliant:
            from linksynth.compliant.search import search_by_replacement

            return search_by_replacement(
                task, alternatives, sizing, workers=self._pool, on_progress=report, stop=stop
            )
        from linksynth.synthesis.simpler import simpler_answers
        from linksynth.synthesis.synthesize import synthesize

        # A search that names its mechanisms or their sizes has no use for others.
        is_open = not (sizing.start or sizing.bounds or search.only or search.min_links)
        look = min(_LOOK_AROUND * (sizing.seconds or math.inf), _LONGEST_LOOK) * is_open
        deadline = time.monotonic() + (sizing.seconds or self.limits.seconds)
        shorter = sizing.model_copy(update={"seconds": sizing.seconds and sizing.seconds - look})
        answer = synthesize(
            task,
            alternatives or (lambda _: ()),
            shorter,
            search=search,
            workers=self._pool,
            on_progress=report,
            stop=stop,
        )
        if not is_open or answer.stop_reason is StopReason.STOPPED:
            return answer
        with _alarm(deadline - time.monotonic(), threading.Event()) as late:
            simpler = tuple(simpler_answers(task, search, answer, self._pool, late))
        return answer.model_copy(update={"advice": (*simpler, *answer.advice)})

    def _request(self, task: Task | Data, search: Search | Data | None) -> tuple[Task, Search]:
        task, search = as_model(Task, task, self.limits), as_model(Search, search)
        bends = any(j.kind.bends for j in task.joints) or any(
            one.kind is LinkType.FLEXIBLE for one in task.links
        )
        if bends or search.max_pins is not None:
            from linksynth.compliant.rules import check_request

            check_request(task, search)
        for k, ratio in enumerate(search.gear_ratios or ()):
            if not 1 / _MOST_RATIO <= abs(ratio) <= _MOST_RATIO:
                problem = f"{ratio:g} is past the limit of 1/{_MOST_RATIO} to {_MOST_RATIO}, of either sign."
                raise refuse(("gearRatios", k), f"{problem} Give the ratio of one pair of gears.")
        self.limits.check("parts", len(search.gear_ratios or ()))
        return task, search

    def _sizing(self, task: Task, given: Sizing | Data | None) -> Sizing:
        sizing = as_model(Sizing, given)
        if sizing.candidates < 1:
            raise InputError(f"candidates: ask for at least 1, not {sizing.candidates}.")
        if sizing.seconds is not None and sizing.seconds <= 0:
            raise InputError(f"seconds: give more than 0, not {sizing.seconds:g}, or leave it out.")
        self.limits.check("candidates", sizing.candidates)
        self.limits.check("seconds", sizing.seconds or 0)
        if sizing.favour is Favour.EFFORT and task.loading is None:
            raise InputError("favour: EFFORT needs something to lift or push. Give the task a 'loading'.")
        if sizing.start is None:
            if sizing.locked:
                raise InputError("locked: these are points of a linkage to improve. Give that as 'start'.")
            return sizing
        with within("start"):
            return sizing.model_copy(update={"start": as_model(Linkage, sizing.start, self.limits)})

    def _prepare(self, task: Task | None, report: OnProgress) -> Preparation:
        preparation = self._pool.prepare(task)
        if not preparation.done:
            report(Progress(message=COMPILING, fraction=0))
        return preparation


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
