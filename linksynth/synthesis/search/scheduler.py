"""The search across alternatives: where the next job goes, and when the search has done enough.

Simple mechanisms come first. A larger size opens once the one before has had a fair trial, and then the
sizes share the work, with less for one that has stopped improving. Nothing here looks at a clock.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from linksynth.decomposition.ranking import FEW_POSITIONS
from linksynth.synthesis.diagnosis import NO_DRIVER
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.results import Candidate
from linksynth.synthesis.search.archive import Archive
from linksynth.synthesis.search.groups import LinkGroup, TemplateState
from linksynth.synthesis.search.job import Job, Result, Tactic
from linksynth.synthesis.template import Template
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task

Alternatives = Callable[[int], Iterable[Alternative]]
"""Gives the alternatives that have so many links, simplest first."""
SwingLimits = Callable[[Template], Mapping[str, float]]
"""Gives, by id, how many radians a template's joints may turn from the first position."""

SHARES = {4: 1.0, 6: 4.0, 8: 8.0, 10: 3.0, 12: 1.0, 14: 1.0}
"""By links, how much of the work a size gets."""
_ANSWERS = {4: 6, 6: 2}
"""By links, how many different answers one job may finish. Five poses have up to six four-bars."""
_JOB = 0.025
"""The work of one job."""
_FEW = 40
"""Before a search ends early, each size has had this many jobs, or one for each of its alternatives."""
_PARENTS = 3


class Planned(NamedTuple):
    link_group: LinkGroup
    template_state: TemplateState
    job: Job


class Scheduler:
    """Plans jobs and takes in their results. The same results in the same order give the same plans."""

    def __init__(
        self,
        task: Task,
        alternatives: Alternatives,
        sizing: Sizing,
        swings: SwingLimits | None,
        budget: float,
    ) -> None:
        self.archive = Archive(task, sizing)
        self.link_groups: list[LinkGroup] = []
        self.work = self._work_at_gain = 0.0
        self._sizing, self._swings, self._budget = sizing, swings, budget
        self._short = task.position_count <= FEW_POSITIONS
        self._unopened = (LinkGroup(task, links, alternatives(links), self._undrivable) for links in SHARES)
        self._all_open = False
        self._worth = self.archive.worth

    def plan(self) -> Planned | None:
        """The next job, or None if there is nothing to size."""
        link_group = self._next_link_group()
        if link_group is None:
            return None
        surveying = self._sizing.exhaustive or self._short or link_group.planned < 2 * _FEW
        template_state = link_group.next_template_state(new=surveying or link_group.planned % 3 > 0)
        tactic = self._tactic(link_group, template_state.jobs)
        template_state.jobs += 1
        job = Job(
            template=template_state.template,
            swings=self._swings(template_state.template) if self._swings else {},
            sizing=self._sizing,
            tactic=tactic,
            seed=(self._sizing.seed % 2**64, link_group.links, template_state.number, template_state.jobs),
            work=_JOB / 2 if template_state.jobs == 1 else _JOB,
            bar=0.0 if self._full else link_group.bar(template_state),
            answers=_ANSWERS.get(link_group.links, 1),
            elite=template_state.elite,
            parents=self._parents(link_group) if tactic is Tactic.GROW else (),
        )
        return Planned(link_group, template_state, job)

    def absorb(self, planned: Planned, result: Result) -> bool:
        """Take in what a job found. Returns whether the answer has changed."""
        self.work += result.work
        planned.link_group.absorb(planned.template_state, result)
        changed = self.archive.add(planned.template_state.template.alternative, result)
        if changed and self.archive.worth > self._worth:
            self._worth, self._work_at_gain = self.archive.worth, self.work
            planned.link_group.note_gain()
        return changed

    @property
    def finished(self) -> bool:
        """Whether the work is spent, or more would hardly help. An unmet task takes all its `seconds`."""
        link_groups, timed = self._open_link_groups(), self._sizing.seconds is not None
        if self._sizing.exhaustive and not (
            self._all_open and all(link_group.tried_all for link_group in link_groups)
        ):
            return False
        if self.work >= self._budget and not timed:
            return True
        if self._full:
            tried = link_groups[0].tried_all or link_groups[0].ended > 3 * _FEW
            tried &= all(
                link_group.tried_each_alternative or link_group.ended > _FEW for link_group in link_groups
            )
            return tried and self.work > 1.25 * self._work_at_gain + 4 * _JOB
        if not self._all_open or (timed and not self.archive.met):
            return False
        patience = 4 if self._sizing.bounds else 12 if self._short else 80
        stalled = self.work - self._work_at_gain > max(0.15 * self._budget, self._work_at_gain)
        return (stalled and bool(self.archive.met)) or all(
            link_group.has_run_dry(patience) for link_group in link_groups
        )

    @property
    def _full(self) -> bool:
        """Whether as many candidates meet the task as were asked for, with all the variety to be had."""
        fair, count, _ = self._worth
        return (count if self._all_open else fair) == self._sizing.candidates

    def _undrivable(self, alternative: Alternative) -> None:
        self.archive.blame(alternative, [NO_DRIVER])

    def _open_link_groups(self) -> list[LinkGroup]:
        """Those that could still change the answer."""
        most = self.archive.chosen[-1].links if self._full and not self._sizing.exhaustive else math.inf
        return [link_group for link_group in self.link_groups if link_group.links <= most]

    def _next_link_group(self) -> LinkGroup | None:
        while not self._all_open and self._may_open():
            opened = next(self._unopened, None)
            self._all_open = opened is None
            if opened is not None and opened.has_new:
                self.link_groups.append(opened)
        link_groups = self._open_link_groups()
        if self._sizing.exhaustive:
            link_groups = [link_group for link_group in link_groups if link_group.has_new][:1] or link_groups
        return min(
            link_groups, default=None, key=lambda link_group: link_group.load(_JOB) / SHARES[link_group.links]
        )

    def _may_open(self) -> bool:
        """Whether a larger size is needed, and the largest so far has had a fair trial."""
        if not self.link_groups or self._sizing.exhaustive:
            return not (self.link_groups and self.link_groups[-1].has_new)
        last = self.link_groups[-1]
        tried = not last.has_new and last.ended >= max(
            4, len(last.template_states) * (1 if self._short else 6)
        )
        return not self._full and (tried or last.work > self._budget * 0.03 * SHARES[last.links])

    def _tactic(self, link_group: LinkGroup, jobs: int) -> Tactic:
        if self._short:
            return (Tactic.EXACT, Tactic.MUTATE, Tactic.FRESH)[jobs % 3]
        if link_group is self.link_groups[0]:
            return Tactic.EXACT if jobs % 12 == 2 else (Tactic.FRESH, Tactic.MUTATE)[jobs % 2]
        turns = Tactic.GROW, Tactic.FRESH, Tactic.MUTATE, Tactic.FRESH, Tactic.MUTATE
        return Tactic.EXACT if jobs % 25 == 8 else turns[jobs % 5]

    def _parents(self, link_group: LinkGroup) -> tuple[Candidate, ...]:
        """The best of the next smaller size."""
        smaller = [other for other in self.link_groups if other.links < link_group.links and other.front]
        return tuple(candidate for _, candidate in smaller[-1].front[:_PARENTS]) if smaller else ()
