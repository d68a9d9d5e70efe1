"""Keeps the workers busy, yet plans the same jobs however many workers there are and whichever ends first."""

from collections import deque
from concurrent.futures import FIRST_COMPLETED, Future, wait

from linksynth.synthesis.search.job import Result, run_job
from linksynth.synthesis.search.scheduler import Planned, Scheduler
from linksynth.synthesis.search.workers import Workers

_FEWEST_AHEAD, _MOST_AHEAD, _RESULTS_PER_MORE = 3, 32, 12
"""How many jobs are planned ahead.

Few at first, since an easy task ends soon; more feed more workers later.
"""

_QUEUED = 2
"""Each worker has this many jobs, so that it never waits for its next."""


class Pipeline:
    """Results are taken in strictly in the order of their plans, and each plan is made a set number ahead."""

    def __init__(self, scheduler: Scheduler, workers: Workers) -> None:
        self._scheduler, self._workers = scheduler, workers
        self._waiting: deque[Planned] = deque()
        self._sent: deque[tuple[Planned, Future[Result]]] = deque()
        self._absorbed = 0

    def refill(self) -> bool:
        """Plan ahead. Returns whether there is anything to do."""
        ahead = min(_MOST_AHEAD, _FEWEST_AHEAD + self._absorbed // _RESULTS_PER_MORE)
        while len(self._waiting) + len(self._sent) < ahead and (planned := self._scheduler.plan()):
            self._waiting.append(planned)
        return bool(self._waiting or self._sent)

    def advance(self, timeout: float) -> bool:
        """Send a job, take in a result or wait a little. Returns whether the answer has changed."""
        running = [future for _, future in self._sent if not future.done()]
        ready = bool(self._sent) and self._sent[0][1].done()
        if self._waiting and len(running) < _QUEUED * self._workers.count and (running or not ready):
            planned = self._waiting.popleft()
            self._sent.append((planned, self._workers.submit(run_job, planned.job)))
        elif ready:
            planned, future = self._sent.popleft()
            self._absorbed += 1
            return self._scheduler.absorb(planned, future.result())
        else:
            wait(running, timeout, FIRST_COMPLETED)
        return False

    def abandon(self) -> None:
        """Call off the jobs that have not begun."""
        for _, future in self._sent:
            future.cancel()
