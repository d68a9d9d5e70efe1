"""The alternatives with one number of links, and which of their blueprints to visit next."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from linksynth.synthesis.results import Candidate
from linksynth.synthesis.search.job import Finding
from linksynth.synthesis.solvers.halving import Runner
from linksynth.synthesis.template import Blueprint, blueprints
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task

_CHUNK = 256
_ELITE = 8
_FRONT = 8
_EXACT = 1e-16
"""A lower cost is only rounding."""


@dataclass(eq=False)
class Prospect:
    """A blueprint, and how its search stands."""

    blueprint: Blueprint
    number: int
    visits: int = 0
    """Those planned, whether or not they have ended."""
    elite: tuple[Runner, ...] = ()
    polished: float = math.inf
    """The least cost that has been sent to be polished."""
    met: bool = False

    @property
    def cost(self) -> float:
        return self.elite[0].cost if self.elite else math.inf

    def admit(self, runners: Iterable[Runner]) -> None:
        """Keep the best runners, one from each valley."""
        elite: list[Runner] = []
        for runner in sorted([*runners, *self.elite], key=lambda runner: (runner.cost, not runner.settled)):
            if len(elite) < _ELITE and not any(runner.resembles(other) for other in elite):
                elite.append(runner)
        self.elite = tuple(elite)


class Tier:
    """Takes turns between blueprints that are new and those that are doing well."""

    def __init__(
        self,
        task: Task,
        links: int,
        alternatives: Iterable[Alternative],
        undrivable: Callable[[Alternative], None],
    ) -> None:
        self.links = links
        self.prospects: list[Prospect] = []
        self.front: list[tuple[float, Candidate]] = []
        """The closest candidates, one for each alternative, each with its cost."""
        self.work = self._work_at_gain = 0.0
        self.planned = self.ended = self._ended_at_gain = 0
        self.alternatives = 0
        """How many have been read so far."""
        self._best = math.inf
        # How many visits had been planned when the last alternative, and the last blueprint, got its first.
        self._last_alternative = self._last_blueprint = math.inf
        self._waiting = self._blueprints(task, alternatives, undrivable)
        self._next = next(self._waiting, None)

    @property
    def has_new(self) -> bool:
        return self._next is not None

    @property
    def tried_each_alternative(self) -> bool:
        return self.ended >= self._last_alternative

    @property
    def tried_all(self) -> bool:
        return self.ended >= self._last_blueprint

    def has_run_dry(self, patience: int) -> bool:
        """Whether so many visits for each blueprint have brought no gain."""
        return self.tried_all and self.ended - self._ended_at_gain >= patience * len(self.prospects)

    def load(self, visit: float) -> float:
        """The work done, and planned at `visit` each. Once all is tried, work without gain counts thrice."""
        stale = 0.0 if self.has_new else self.work - self._work_at_gain
        return self.work + 2 * stale + visit * (self.planned - self.ended)

    def next_prospect(self, *, new: bool) -> Prospect:
        """A new blueprint if one is wanted and left; else the one whose visits are fewest for its rank."""
        self.planned += 1
        if self._next is not None and (new or not self.prospects):
            self.prospects.append(Prospect(self._next, len(self.prospects)))
            self._next = next(self._waiting, None)
            return self.prospects[-1]
        open_ones = sorted((p for p in self.prospects if not p.met), key=lambda prospect: prospect.cost)
        ranks = {prospect: rank for rank, prospect in enumerate(open_ones)}
        return min(self.prospects, key=lambda p: p.visits * (2 + ranks.get(p, len(ranks) / 2)))

    def bar(self, prospect: Prospect) -> float:
        """The cost below which an inexact fit is news. With few alternatives, so are variants."""
        if len(self.front) == _FRONT:
            return min(0.97 * prospect.polished, self.front[-1][0])
        return 3 * prospect.polished

    def absorb(self, prospect: Prospect, finding: Finding) -> None:
        self.work, self.ended = self.work + finding.work, self.ended + 1
        prospect.admit(finding.runners)
        if max(prospect.cost, _EXACT) < 0.9 * self._best:
            self._best = max(prospect.cost, _EXACT)
            self.note_gain()
        for cost, candidate in finding.candidates:
            prospect.met |= candidate.meets_task
            prospect.polished = min(prospect.polished, cost)
        best: dict[str, tuple[float, Candidate]] = {}
        for entry in sorted([*self.front, *finding.candidates], key=lambda entry: entry[0]):
            best.setdefault(entry[1].alternative.id, entry)
        self.front = list(best.values())[:_FRONT]

    def note_gain(self) -> None:
        self._work_at_gain, self._ended_at_gain = self.work, self.ended

    def _blueprints(
        self, task: Task, alternatives: Iterable[Alternative], undrivable: Callable[[Alternative], None]
    ) -> Iterator[Blueprint]:
        """Each alternative's first blueprint, then each one's second, and so on, a chunk at a time."""
        later: list[list[Blueprint]] = []
        for alternative in alternatives:
            self.alternatives += 1
            found = blueprints(task, alternative)
            if not found:
                undrivable(alternative)
            later.append(found[1:])
            yield from found[:1]
            if len(later) == _CHUNK:
                yield from _in_turns(later)
                later = []
        self._last_alternative = self.planned
        yield from _in_turns(later)
        self._last_blueprint = self.planned


def _in_turns(lists: list[list[Blueprint]]) -> Iterator[Blueprint]:
    return (blueprint for row in itertools.zip_longest(*lists) for blueprint in row if blueprint is not None)
