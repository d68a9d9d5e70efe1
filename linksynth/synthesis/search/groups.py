"""The alternatives with one number of links, and which of their templates to job next."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from linksynth.synthesis.results import Candidate
from linksynth.synthesis.search.job import Result
from linksynth.synthesis.solvers.halving import Solution
from linksynth.synthesis.template import Template, templates
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task

_CHUNK = 256
_ELITE = 8
_FRONT = 8
_EXACT = 1e-16
"""A lower cost is only rounding."""


@dataclass(eq=False)
class TemplateState:
    """A template, and how its search stands."""

    template: Template
    number: int
    jobs: int = 0
    """Those planned, whether or not they have ended."""
    elite: tuple[Solution, ...] = ()
    polished: float = math.inf
    """The least cost that has been sent to be polished."""
    met: bool = False

    @property
    def cost(self) -> float:
        return self.elite[0].cost if self.elite else math.inf

    def admit(self, solutions: Iterable[Solution]) -> None:
        """Keep the best solutions, one from each valley."""
        elite: list[Solution] = []
        for solution in sorted(
            [*solutions, *self.elite], key=lambda solution: (solution.cost, not solution.settled)
        ):
            if len(elite) < _ELITE and not any(solution.resembles(other) for other in elite):
                elite.append(solution)
        self.elite = tuple(elite)


class LinkGroup:
    """Takes turns between templates that are new and those that are doing well."""

    def __init__(
        self,
        task: Task,
        links: int,
        alternatives: Iterable[Alternative],
        undrivable: Callable[[Alternative], None],
    ) -> None:
        self.links = links
        self.template_states: list[TemplateState] = []
        self.front: list[tuple[float, Candidate]] = []
        """The closest candidates, one for each alternative, each with its cost."""
        self.work = self._work_at_gain = 0.0
        self.planned = self.ended = self._ended_at_gain = 0
        self.alternatives = 0
        """How many have been read so far."""
        self._best = math.inf
        # How many jobs had been planned when the last alternative, and the last template, got its first.
        self._last_alternative = self._last_template = math.inf
        self._waiting = self._templates(task, alternatives, undrivable)
        self._next = next(self._waiting, None)

    @property
    def has_new(self) -> bool:
        return self._next is not None

    @property
    def tried_each_alternative(self) -> bool:
        return self.ended >= self._last_alternative

    @property
    def tried_all(self) -> bool:
        return self.ended >= self._last_template

    def has_run_dry(self, patience: int) -> bool:
        """Whether so many jobs for each template have brought no gain."""
        return self.tried_all and self.ended - self._ended_at_gain >= patience * len(self.template_states)

    def load(self, job: float) -> float:
        """The work done, and planned at `job` each. Once all is tried, work without gain counts thrice."""
        stale = 0.0 if self.has_new else self.work - self._work_at_gain
        return self.work + 2 * stale + job * (self.planned - self.ended)

    def next_template_state(self, *, new: bool) -> TemplateState:
        """A new template if one is wanted and left; else the one whose jobs are fewest for its rank."""
        self.planned += 1
        if self._next is not None and (new or not self.template_states):
            self.template_states.append(TemplateState(self._next, len(self.template_states)))
            self._next = next(self._waiting, None)
            return self.template_states[-1]
        open_ones = sorted(
            (p for p in self.template_states if not p.met), key=lambda template_state: template_state.cost
        )
        ranks = {template_state: rank for rank, template_state in enumerate(open_ones)}
        return min(self.template_states, key=lambda p: p.jobs * (2 + ranks.get(p, len(ranks) / 2)))

    def bar(self, template_state: TemplateState) -> float:
        """The cost below which an inexact fit is news. With few alternatives, so are variants."""
        if len(self.front) == _FRONT:
            return min(0.97 * template_state.polished, self.front[-1][0])
        return 3 * template_state.polished

    def absorb(self, template_state: TemplateState, result: Result) -> None:
        self.work, self.ended = self.work + result.work, self.ended + 1
        template_state.admit(result.solutions)
        if max(template_state.cost, _EXACT) < 0.9 * self._best:
            self._best = max(template_state.cost, _EXACT)
            self.note_gain()
        for cost, candidate in result.candidates:
            template_state.met |= candidate.meets_task
            template_state.polished = min(template_state.polished, cost)
        best: dict[str, tuple[float, Candidate]] = {}
        for entry in sorted([*self.front, *result.candidates], key=lambda entry: entry[0]):
            best.setdefault(entry[1].alternative.id, entry)
        self.front = list(best.values())[:_FRONT]

    def note_gain(self) -> None:
        self._work_at_gain, self._ended_at_gain = self.work, self.ended

    def _templates(
        self, task: Task, alternatives: Iterable[Alternative], undrivable: Callable[[Alternative], None]
    ) -> Iterator[Template]:
        """Each alternative's first template, then each one's second, and so on, a chunk at a time."""
        later: list[list[Template]] = []
        for alternative in alternatives:
            self.alternatives += 1
            found = templates(task, alternative)
            if not found:
                undrivable(alternative)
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
