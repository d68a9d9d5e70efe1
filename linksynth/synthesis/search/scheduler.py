"""The search across alternatives: where the next job goes, and when the search has done enough.

Simple mechanisms come first. A larger size opens once the one before has had a fair trial, and then the sizes
share the work, with less for one that has stopped improving. Nothing here looks at a clock.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from linksynth.decomposition.ranking import FEW_POSITIONS
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.results import Candidate, StopReason
from linksynth.synthesis.search.archive import Archive
from linksynth.synthesis.search.groups import LinkGroup, TemplateState
from linksynth.synthesis.search.job import Job, Result
from linksynth.synthesis.search.policy import Policy, Tactic
from linksynth.synthesis.search.ranking import Ranked
from linksynth.task.model import Task


class Planned(NamedTuple):
    """A job, and whose it is."""

    group: LinkGroup
    state: TemplateState
    job: Job


class Scheduler:
    """Plans jobs and takes in their results. The same results in the same order give the same plans."""

    def __init__(
        self,
        task: Task,
        groups: Iterable[LinkGroup],
        archive: Archive,
        sizing: Sizing,
        policy: Policy,
        budget: float,
    ) -> None:
        """`groups` are opened one by one as they are needed. `budget` is the work that may be spent."""
        self.archive, self._sizing, self._policy, self._budget = archive, sizing, policy, budget
        self.groups: list[LinkGroup] = []
        self.work = self._work_at_gain = self._work_when_met = 0.0
        self._short = task.position_count <= FEW_POSITIONS
        self._unopened: Iterator[LinkGroup] = iter(groups)
        self._all_open = False
        self._worth = archive.worth

    def plan(self) -> Planned | None:
        """The next job, or None if there is nothing to size."""
        group, policy = self._next_group(), self._policy
        if group is None:
            return None
        surveying = self._sizing.exhaustive or self._short or group.planned < policy.survey
        state = group.next_state(new=surveying or group.planned % policy.revisit_every > 0)
        tactic = self._tactic(state)
        # Once a linkage this simple meets the task, a miss is no news, and every other job must be sound.
        answered = any(_size(entry) <= group.links for entry in self.archive.met)
        sound = answered and not self._sizing.bounds and (self._is_full or state.jobs % 2 == 1)
        state.jobs += 1
        job = Job(
            template=state.template,
            sizing=self._sizing,
            policy=policy,
            tactic=tactic,
            seed=(self._sizing.seed % 2**64, group.links, state.number, state.jobs),
            work=policy.job_work * (policy.first_job_share if state.jobs == 1 else 1.0),
            sound=sound,
            answers=1 if self._is_full else int(policy.for_size(policy.answers, group.links)),
            explain=not self._worth.met,
            polish_below=0.0 if self._is_full or answered else self._polish_below(group, state),
            elite=state.elites.get(sound, ()),
            parents=self._parents(group) if tactic is Tactic.GROW else (),
        )
        return Planned(group, state, job)

    def absorb(self, planned: Planned, result: Result) -> bool:
        """Take in what a job found. Returns whether the answer has changed."""
        self.work += result.work
        planned.group.absorb(planned.state, planned.job, result)
        changed = self.archive.add(planned.state.template.alternative, result)
        if not self._worth.met:
            self._work_when_met = self.work
        if changed and self.archive.worth > self._worth:
            self._worth, self._work_at_gain = self.archive.worth, self.work
            planned.group.note_gain()
        return changed

    @property
    def stop_reason(self) -> StopReason | None:
        """Why the search should end now, if it should. A task that is not met takes all its `seconds`."""
        policy, groups, timed = self._policy, self._open_groups(), self._sizing.seconds is not None
        if self._sizing.exhaustive and not (self._all_open and all(group.tried_all for group in groups)):
            return None
        if self._sizing.start and self._worth.met:
            return StopReason.ENOUGH
        if self.work >= self._budget and not timed:
            return StopReason.WORK
        if self._is_full:
            sampled = groups[0].tried_all or groups[0].ended > 3 * policy.sample_jobs
            sampled &= all(
                group.tried_each_alternative or group.ended > policy.sample_jobs for group in groups
            )
            rested = (
                self.work
                > (1 + policy.afterthought) * self._work_at_gain + policy.fewest_jobs * policy.job_work
            )
            return (
                StopReason.ENOUGH
                if sampled and rested and not (self._wants_sounder or self._hopeful())
                else None
            )
        if not self._all_open or (timed and not self._worth.met):
            return None
        patience = (
            policy.bounded_patience
            if self._sizing.bounds
            else policy.short_patience
            if self._short
            else policy.patience
        )
        stalled = self.work - self._work_at_gain > max(policy.stall_share * self._budget, self._work_at_gain)
        dry = all(group.has_run_dry(patience) for group in groups)
        return StopReason.STALLED if dry or (stalled and self._worth.met and not self._hopeful()) else None

    @property
    def _is_full(self) -> bool:
        """Whether as many candidates meet the task as were asked for, with all the variety to be had."""
        return (self._worth.met if self._all_open else self._worth.varied) == self._sizing.candidates

    @property
    def _wants_sounder(self) -> bool:
        """Whether the first answer has a warning, and the search for one without still has work left."""
        searched = self.work - self._work_when_met
        return not self._worth.leads_soundly and searched < self._policy.soundness_share * self._budget

    def _hopeful(self) -> list[LinkGroup]:
        """The sizes below the simplest answer that are near to meeting the task, and deserve more work."""
        policy, fewest = self._policy, min(map(_size, self.archive.met), default=0)
        return [
            group
            for group in self.groups
            if group.links < fewest
            and group.nearest_miss < policy.near_enough
            and group.work < policy.simplicity_share * self._budget
            and not group.has_run_dry(policy.timed_hope if self._sizing.seconds else policy.hope)
        ]

    def _polish_below(self, group: LinkGroup, state: TemplateState) -> float:
        """Once the answer is full, a fit that misses must rival the best with as many links or fewer."""
        below = group.polish_below(state)
        if not group.front or len(self.archive.chosen) < self._sizing.candidates:
            return below
        best = min(other.front[0][0] for other in self.groups if other.front and other.links <= group.links)
        return min(below, self._policy.rival_cost * best)

    def _open_groups(self) -> list[LinkGroup]:
        """Those that could still change the answer."""
        settled = self._is_full and not (self._sizing.exhaustive or self._wants_sounder)
        most = max(map(_size, self.archive.chosen)) if settled else math.inf
        return [group for group in self.groups if group.links <= most]

    def _next_group(self) -> LinkGroup | None:
        while not self._all_open and self._may_open():
            opened = next(self._unopened, None)
            self._all_open = opened is None
            if opened is not None and opened.has_new:
                self.groups.append(opened)
        groups = self._open_groups()
        if self._sizing.exhaustive:
            groups = [group for group in groups if group.has_new][:1] or groups
        elif self._is_full and not self._wants_sounder:
            groups = (
                [*self._hopeful(), *(group for group in groups if group.ended <= self._policy.sample_jobs)]
                if self._hopeful()
                else groups
            )
        return min(groups, default=None, key=lambda group: group.load)

    def _may_open(self) -> bool:
        """Whether a larger size is needed, and the largest so far has had a fair trial."""
        if not self.groups or self._sizing.exhaustive:
            return not (self.groups and self.groups[-1].has_new)
        last, policy = self.groups[-1], self._policy
        jobs = max(policy.fewest_jobs, len(last.states) * (1 if self._short else policy.fair_jobs))
        spent = last.work > self._budget * policy.fair_trial * policy.for_size(policy.shares, last.links)
        return (self._wants_sounder or not self._is_full) and (
            spent or (not last.has_new and last.ended >= jobs)
        )

    def _tactic(self, state: TemplateState) -> Tactic:
        policy = self._policy
        if self._sizing.start:
            return Tactic.MUTATE
        tactic, every = (
            (Tactic.EXACT, policy.exact_every) if self._short else (Tactic.GROW, policy.grow_every)
        )
        return tactic if every and state.jobs % every == 0 else Tactic.FRESH

    def _parents(self, group: LinkGroup) -> tuple[Candidate, ...]:
        """The best of the next smaller size."""
        smaller = [other for other in self.groups if other.links < group.links and other.front]
        return (
            tuple(candidate for _, candidate in smaller[-1].front[: self._policy.parents]) if smaller else ()
        )


def _size(entry: Ranked) -> int:
    """The links of a candidate's mechanism, in which a slot is still a block."""
    return len(entry.candidate.alternative.mechanism.graph.links)
