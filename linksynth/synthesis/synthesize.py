"""Sizing a task's alternatives on workers: the entry to this package."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait

from linksynth.synthesis.options import Sizing
from linksynth.synthesis.results import Progress, Synthesis
from linksynth.synthesis.search.advice import advise
from linksynth.synthesis.search.job import Result, pay
from linksynth.synthesis.search.scheduler import SHARES, Alternatives, Planned, Scheduler, SwingLimits
from linksynth.synthesis.search.workers import Inline, Workers
from linksynth.synthesis.solvers.exact.parameters import check_bounds
from linksynth.task.model import Task

DEFAULT_WORK = 20.0
"""What a request without `seconds` may spend: about this many seconds of one core."""
_MOST_AHEAD = 32
_PULSE = 0.2


def synthesize(
    task: Task,
    alternatives: Alternatives,
    sizing: Sizing,
    *,
    workers: Workers | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    swings: SwingLimits | None = None,
    work: float = DEFAULT_WORK,
) -> Synthesis:
    """Size the alternatives, simulate what comes out, and rank it. Setting `stop` returns the best so far."""
    workers, started = workers or Inline(), time.monotonic()
    if sizing.bounds:
        check_bounds(task, sizing.bounds, (one for links in SHARES for one in alternatives(links)))
    seconds = math.inf if sizing.seconds is None else sizing.seconds
    budget = work if sizing.seconds is None else seconds * workers.count
    scheduler = Scheduler(task, alternatives, sizing, swings, budget)
    pipeline, told, changed, cut_short = _Pipeline(scheduler, workers), -math.inf, False, False
    try:
        while not scheduler.finished and pipeline.refill():
            spent = time.monotonic() - started
            if cut_short := spent >= seconds or (stop is not None and stop.is_set()):
                break
            changed |= pipeline.advance(min(_PULSE / 4, seconds - spent))
            if on_progress and (changed or spent > told + _PULSE):
                fraction = scheduler.work / budget if sizing.seconds is None else spent / seconds
                on_progress(_progress(scheduler, fraction, changed))
                told, changed = spent, False
    finally:
        pipeline.abandon()
    archive = scheduler.archive
    advice = advise(archive, cut_short=cut_short)
    return Synthesis(candidates=archive.candidates, rejections=archive.rejections, advice=advice)


def _progress(scheduler: Scheduler, fraction: float, changed: bool) -> Progress:
    tried, links = (
        sum(link_group.alternatives for link_group in scheduler.link_groups),
        scheduler.link_groups[-1].links,
    )
    return Progress(
        message=f"Sizing {tried} alternative{'s' * (tried != 1)} with up to {links} links",
        fraction=min(1.0, fraction),
        candidates=scheduler.archive.candidates if changed else None,
    )


class _Pipeline:
    """Keeps the workers busy, yet plans the same jobs however many there are and whichever ends first.

    Results are taken in strictly in the order of their plans, and each plan is made a set number of
    results ahead.
    """

    def __init__(self, scheduler: Scheduler, workers: Workers) -> None:
        self._scheduler, self._workers = scheduler, workers
        self._waiting: deque[Planned] = deque()
        self._sent: deque[tuple[Planned, Future[Result]]] = deque()
        self._absorbed = 0

    def refill(self) -> bool:
        """Plan ahead. Returns whether there is anything to do."""
        while len(self._waiting) + len(self._sent) < min(_MOST_AHEAD, 3 + self._absorbed // 12):
            planned = self._scheduler.plan()
            if planned is None:
                break
            self._waiting.append(planned)
        return bool(self._waiting or self._sent)

    def advance(self, timeout: float) -> bool:
        """Send a job, take in a result or wait a little. Returns whether the answer has changed."""
        running = [future for _, future in self._sent if not future.done()]
        ready = bool(self._sent) and self._sent[0][1].done()
        if self._waiting and len(running) < 2 * self._workers.count and (running or not ready):
            planned = self._waiting.popleft()
            self._sent.append((planned, self._workers.submit(pay, planned.job)))
        elif ready:
            planned, future = self._sent.popleft()
            self._absorbed += 1
            return self._scheduler.absorb(planned, future.result())
        else:
            wait(running, timeout, FIRST_COMPLETED)
        return False

    def abandon(self) -> None:
        for _, future in self._sent:
            future.cancel()
