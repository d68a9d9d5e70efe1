"""Rigid-body replacement, built on the one synthesis (Pucheta 2008, chapter 8).

1. The synthesis sizes the loosest variants of each family.
2. Each sized linkage takes the flexures and beams of the variants that its motion allows.
3. More compliant variants that no linkage suited get a short search of their own, within their limits.
"""

import functools
import math
import threading
import time
from collections.abc import Callable, Iterable, Sequence

from linksynth.compliant.candidate_pool import CandidatePool
from linksynth.compliant.clearance import with_margin
from linksynth.compliant.variant_index import AlternativeLister, VariantIndex
from linksynth.compliant.variants import CompliantVariant
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.results import Progress, Synthesis
from linksynth.synthesis.search.policy import Policy
from linksynth.synthesis.search.workers import Workers
from linksynth.synthesis.synthesize import synthesize
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task

_LISTING = 0.4
"""The share of the time after which no more alternatives are read."""
_SHARED = 0.75
"""The share of the time, and of the progress, that goes to the shared searches."""
_SHARED_WORK = Policy().work
_MOST_OWN_SEARCHES = 24
_OWN_WORK = 3.0
"""What those may spend together, in seconds of one core."""


def search_by_replacement(
    task: Task,
    alternatives: AlternativeLister,
    sizing: Sizing,
    *,
    workers: Workers | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Synthesis:
    """The best linkages for a task among alternatives that may bend."""
    return _Run(task, alternatives, sizing, workers, on_progress, stop).answer()


class _Run:
    """One synthesis in a compliant atlas."""

    def __init__(
        self,
        task: Task,
        alternatives: AlternativeLister,
        sizing: Sizing,
        workers: Workers | None,
        on_progress: Callable[[Progress], None] | None,
        stop: threading.Event | None,
    ) -> None:
        self._task, self._sizing, self._workers = task, sizing, workers
        self._on_progress, self._stop, self._start = on_progress, stop, time.monotonic()
        self._index = VariantIndex(task, alternatives, lambda: self._seconds_until(_LISTING) <= 0)
        self._pool = CandidatePool(task, sizing, self._index)
        # A pool remembers what was tried on it, so watching the progress would otherwise change the answer.
        self._preview = CandidatePool(task, sizing, self._index)

    def answer(self) -> Synthesis:
        # Bounds name the parameters of one alternative, which its variants number differently.
        first = self._index.alternatives if self._sizing.bounds else self._index.representatives
        shared = self._search(self._task, first, 0.0, _SHARED, _SHARED_WORK)
        unserved = self._pool.unserved()[: None if self._sizing.exhaustive else _MOST_OWN_SEARCHES]
        if unserved and self._seconds_until(1.0) > 0:
            self._search_alone(unserved)
        return self._pool.synthesis(shared).model_copy(update={"stop_reason": shared.stop_reason})

    def _seconds_until(self, share: float) -> float:
        if self._stop and self._stop.is_set():
            return 0.0
        return self._start + share * (self._sizing.seconds or math.inf) - time.monotonic()

    def _search_alone(self, variants: Sequence[CompliantVariant]) -> None:
        """Size these variants within their own limits, with room around the joints for their true beams."""

        def alternatives(links: int) -> list[Alternative]:
            return [other.alternative for other in variants if len(other.graph.links) == links]

        tighter = with_margin(self._task.constraints, self._pool.typical_overhang(variants))
        self._search(
            self._task.model_copy(update={"constraints": tighter}), alternatives, _SHARED, 1, _OWN_WORK
        )

    def _search(
        self,
        task: Task,
        alternatives: Callable[[int], Iterable[Alternative]],
        start: float,
        end: float,
        work: float,
    ) -> Synthesis:
        """Run the synthesis between two shares of the whole time, and keep the linkages that it sizes."""
        seconds = self._sizing.seconds and max(self._seconds_until(end), 1e-3)
        found = synthesize(
            task,
            alternatives,
            self._sizing.model_copy(update={"seconds": seconds}),
            workers=self._workers,
            on_progress=functools.partial(self._report, start, end),
            stop=self._stop,
            policy=Policy(work=work),
        )
        self._pool.hold([*self._pool.candidates, *found.candidates])
        return found

    def _report(self, start: float, end: float, progress: Progress) -> None:
        if self._on_progress is None:
            return
        best = None
        if progress.candidates is not None:
            self._preview.hold([*self._pool.candidates, *progress.candidates])
            best = self._preview.best()
        fraction = start + (end - start) * progress.fraction
        self._on_progress(Progress(message=progress.message, fraction=fraction, candidates=best))
