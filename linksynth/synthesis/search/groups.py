"""A link-count group: the templates with one number of links, and which of them gets the next job."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from linksynth.synthesis.results import Candidate
from linksynth.synthesis.search.job import Job, Result
from linksynth.synthesis.search.policy import Policy
from linksynth.synthesis.solvers.halving import LocalSolution
from linksynth.synthesis.template import Template

_CHUNK = 256
"""So many alternatives have their first template tried before any has its second.

Large atlases never run out.
"""

_EXACT = 1e-16
"""A lower cost is only rounding."""


@dataclass(eq=False)
class TemplateState:
    """A template, and how its search stands."""

    template: Template
    number: int
    jobs: int = 0
    """Those planned, whether or not they have ended."""
    elites: dict[bool, tuple[LocalSolution, ...]] = field(default_factory=dict)
    """The best local solutions, by whether they had to be sound. The two kinds of cost cannot be compared."""
    polished: float = math.inf
    """The least cost that has been sent to be polished."""
    is_done: bool = False
    """Whether it has given a sound answer."""

    @property
    def best(self) -> LocalSolution | None:
        """Its best solution: one that had to be sound, if it has been asked for those."""
        return next(iter(self.elites.get(True) or self.elites.get(False) or ()), None)

    def admit(self, solutions: Iterable[LocalSolution], sound: bool, count: int) -> None:
        """Keep the best `count` solutions, one from each valley."""
        elite: list[LocalSolution] = []
        for one in sorted([*solutions, *self.elites.get(sound, ())], key=lambda one: one.cost):
            if len(elite) < count and not any(map(one.resembles, elite)):
                elite.append(one)
        self.elites[sound] = tuple(elite)


class LinkGroup:
    """Takes turns between templates that are new and those that are doing well."""

    def __init__(self, links: int, templates: Iterable[list[Template]], policy: Policy) -> None:
        """`templates` gives the templates of one alternative after another."""
        self.links, self._policy = links, policy
        self.states: list[TemplateState] = []
        self.front: list[tuple[float, Candidate]] = []
        """The closest candidates, one for each alternative, each with its cost."""
        self.work = self._work_at_gain = 0.0
        self.planned = self.ended = self._ended_at_gain = 0
        self.alternatives = 0
        """How many have been read so far."""
        self.nearest_miss = math.inf
        """The least miss of any local solution, in tolerances."""
        self._best = math.inf
        # How many jobs had been planned when the last alternative, and the last template, got its first.
        self._last_alternative = self._last_template = math.inf
        self._waiting = self._in_order(templates)
        self._next = next(self._waiting, None)

    @property
    def has_new(self) -> bool:
        """Whether a template is still waiting for its first job."""
        return self._next is not None

    @property
    def tried_each_alternative(self) -> bool:
        """Whether a job has ended for each alternative."""
        return self.ended >= self._last_alternative

    @property
    def tried_all(self) -> bool:
        """Whether a job has ended for each template."""
        return self.ended >= self._last_template

    @property
    def load(self) -> float:
        """The work done and planned, for each of the group's shares."""
        policy, stale = self._policy, 0.0 if self.has_new else self.work - self._work_at_gain
        work = self.work + (policy.stale_weight - 1) * stale + policy.job_work * (self.planned - self.ended)
        return work / policy.for_size(policy.shares, self.links)

    def has_run_dry(self, patience: int) -> bool:
        """Whether so many jobs for each template have brought no gain."""
        return self.tried_all and self.ended - self._ended_at_gain >= patience * len(self.states)

    def next_state(self, *, new: bool) -> TemplateState:
        """A new template if one is wanted and left; else the one whose jobs are fewest for its rank."""
        self.planned += 1
        if self._next is not None and (new or not self.states):
            self.states.append(TemplateState(self._next, len(self.states)))
            self._next = next(self._waiting, None)
            return self.states[-1]
        open_ones = sorted(
            (s for s in self.states if not s.is_done), key=lambda s: s.best.cost if s.best else math.inf
        )
        ranks = {state: rank for rank, state in enumerate(open_ones)}
        return min(self.states, key=lambda state: state.jobs * (2 + ranks.get(state, len(ranks) / 2)))

    def polish_below(self, state: TemplateState) -> float:
        """The cost below which a fit that misses the task is news."""
        if not self._policy.front:
            return 0.0
        if len(self.front) == self._policy.front:
            return min(self._policy.news * state.polished, self.front[-1][0])
        return self._policy.variant_cost * state.polished

    def absorb(self, state: TemplateState, job: Job, result: Result) -> None:
        """Take in what one of its jobs found."""
        self.work, self.ended = self.work + result.work, self.ended + 1
        state.admit(result.solutions, job.sound, self._policy.elite)
        self.nearest_miss = min([self.nearest_miss, *(solution.miss for solution in result.solutions)])
        least = max(min((solution.cost for solution in result.solutions), default=math.inf), _EXACT)
        if least < self._policy.gain * self._best:
            self._best = least
            self.note_gain()
        for cost, entry in result.candidates:
            state.is_done |= entry.is_sound
            state.polished = min(state.polished, cost)
        best: dict[str, tuple[float, Candidate]] = {}
        found = ((cost, entry.candidate) for cost, entry in result.candidates)
        for one in sorted([*self.front, *found], key=lambda one: one[0]):
            best.setdefault(one[1].alternative.id, one)
        self.front = list(best.values())[: self._policy.front]

    def note_gain(self) -> None:
        """Its work so far has paid."""
        self._work_at_gain, self._ended_at_gain = self.work, self.ended

    def _in_order(self, templates: Iterable[list[Template]]) -> Iterator[Template]:
        """Each alternative's first template, then each one's second, and so on, a chunk at a time."""
        later: list[list[Template]] = []
        for found in templates:
            self.alternatives += 1
            later.append(found[1:])
            yield from found[:1]
            if len(later) == _CHUNK:
                yield from _in_turns(later)
                later = []
        self._last_alternative = self.planned
        yield from _in_turns(later)
        self._last_template = self.planned


def _in_turns(lists: list[list[Template]]) -> Iterator[Template]:
    return (template for row in itertools.zip_longest(*lists) for template in row if template is not None)
