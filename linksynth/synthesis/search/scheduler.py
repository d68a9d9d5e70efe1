"""The search across alternatives: where the next visit goes, and when the search has done enough.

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
from linksynth.synthesis.search.archive import Tally
from linksynth.synthesis.search.groups import Prospect, Tier
from linksynth.synthesis.search.job import Finding, Tactic, Visit
from linksynth.synthesis.template import Blueprint
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task

Alternatives = Callable[[int], Iterable[Alternative]]
"""Gives the alternatives that have so many links, simplest first."""
SwingLimits = Callable[[Blueprint], Mapping[str, float]]
"""Gives, by id, how many radians a blueprint's joints may turn from the first position."""

SHARES = {4: 1.0, 6: 4.0, 8: 8.0, 10: 3.0, 12: 1.0, 14: 1.0}
"""By links, how much of the work a size gets."""
_ANSWERS = {4: 6, 6: 2}
"""By links, how many different answers one visit may finish. Five poses have up to six four-bars."""
_VISIT = 0.025
"""The work of one visit."""
_FEW = 40
"""Before a search ends early, each size has had this many visits, or one for each of its alternatives."""
_PARENTS = 3


class Planned(NamedTuple):
    tier: Tier
    prospect: Prospect
    visit: Visit


class Campaign:
    """Plans visits and takes in their findings. The same findings in the same order give the same plans."""

    def __init__(
        self,
        task: Task,
        alternatives: Alternatives,
        sizing: Sizing,
        swings: SwingLimits | None,
        budget: float,
    ) -> None:
        self.tally = Tally(task, sizing)
        self.tiers: list[Tier] = []
        self.work = self._work_at_gain = 0.0
        self._sizing, self._swings, self._budget = sizing, swings, budget
        self._short = task.position_count <= FEW_POSITIONS
        self._unopened = (Tier(task, links, alternatives(links), self._undrivable) for links in SHARES)
        self._all_open = False
        self._worth = self.tally.worth

    def plan(self) -> Planned | None:
        """The next visit, or None if there is nothing to size."""
        tier = self._next_tier()
        if tier is None:
            return None
        surveying = self._sizing.exhaustive or self._short or tier.planned < 2 * _FEW
        prospect = tier.next_prospect(new=surveying or tier.planned % 3 > 0)
        tactic = self._tactic(tier, prospect.visits)
        prospect.visits += 1
        visit = Visit(
            blueprint=prospect.blueprint,
            swings=self._swings(prospect.blueprint) if self._swings else {},
            sizing=self._sizing,
            tactic=tactic,
            seed=(self._sizing.seed % 2**64, tier.links, prospect.number, prospect.visits),
            work=_VISIT / 2 if prospect.visits == 1 else _VISIT,
            bar=0.0 if self._full else tier.bar(prospect),
            answers=_ANSWERS.get(tier.links, 1),
            elite=prospect.elite,
            parents=self._parents(tier) if tactic is Tactic.GROW else (),
        )
        return Planned(tier, prospect, visit)

    def absorb(self, planned: Planned, finding: Finding) -> bool:
        """Take in what a visit found. Returns whether the answer has changed."""
        self.work += finding.work
        planned.tier.absorb(planned.prospect, finding)
        changed = self.tally.add(planned.prospect.blueprint.alternative, finding)
        if changed and self.tally.worth > self._worth:
            self._worth, self._work_at_gain = self.tally.worth, self.work
            planned.tier.note_gain()
        return changed

    @property
    def finished(self) -> bool:
        """Whether the work is spent, or more would hardly help. An unmet task takes all its `seconds`."""
        tiers, timed = self._open_tiers(), self._sizing.seconds is not None
        if self._sizing.exhaustive and not (self._all_open and all(tier.tried_all for tier in tiers)):
            return False
        if self.work >= self._budget and not timed:
            return True
        if self._full:
            tried = tiers[0].tried_all or tiers[0].ended > 3 * _FEW
            tried &= all(tier.tried_each_alternative or tier.ended > _FEW for tier in tiers)
            return tried and self.work > 1.25 * self._work_at_gain + 4 * _VISIT
        if not self._all_open or (timed and not self.tally.met):
            return False
        patience = 4 if self._sizing.bounds else 12 if self._short else 80
        stalled = self.work - self._work_at_gain > max(0.15 * self._budget, self._work_at_gain)
        return (stalled and bool(self.tally.met)) or all(tier.has_run_dry(patience) for tier in tiers)

    @property
    def _full(self) -> bool:
        """Whether as many candidates meet the task as were asked for, with all the variety to be had."""
        fair, count, _ = self._worth
        return (count if self._all_open else fair) == self._sizing.candidates

    def _undrivable(self, alternative: Alternative) -> None:
        self.tally.blame(alternative, [NO_DRIVER])

    def _open_tiers(self) -> list[Tier]:
        """Those that could still change the answer."""
        most = self.tally.chosen[-1].links if self._full and not self._sizing.exhaustive else math.inf
        return [tier for tier in self.tiers if tier.links <= most]

    def _next_tier(self) -> Tier | None:
        while not self._all_open and self._may_open():
            opened = next(self._unopened, None)
            self._all_open = opened is None
            if opened is not None and opened.has_new:
                self.tiers.append(opened)
        tiers = self._open_tiers()
        if self._sizing.exhaustive:
            tiers = [tier for tier in tiers if tier.has_new][:1] or tiers
        return min(tiers, default=None, key=lambda tier: tier.load(_VISIT) / SHARES[tier.links])

    def _may_open(self) -> bool:
        """Whether a larger size is needed, and the largest so far has had a fair trial."""
        if not self.tiers or self._sizing.exhaustive:
            return not (self.tiers and self.tiers[-1].has_new)
        last = self.tiers[-1]
        tried = not last.has_new and last.ended >= max(4, len(last.prospects) * (1 if self._short else 6))
        return not self._full and (tried or last.work > self._budget * 0.03 * SHARES[last.links])

    def _tactic(self, tier: Tier, visits: int) -> Tactic:
        if self._short:
            return (Tactic.EXACT, Tactic.MUTATE, Tactic.FRESH)[visits % 3]
        if tier is self.tiers[0]:
            return Tactic.EXACT if visits % 12 == 2 else (Tactic.FRESH, Tactic.MUTATE)[visits % 2]
        turns = Tactic.GROW, Tactic.FRESH, Tactic.MUTATE, Tactic.FRESH, Tactic.MUTATE
        return Tactic.EXACT if visits % 25 == 8 else turns[visits % 5]

    def _parents(self, tier: Tier) -> tuple[Candidate, ...]:
        """The best of the next smaller size."""
        smaller = [other for other in self.tiers if other.links < tier.links and other.front]
        return tuple(candidate for _, candidate in smaller[-1].front[:_PARENTS]) if smaller else ()
