"""The alternatives that a compliant atlas has for a task, sorted into families of twins."""

from collections.abc import Callable, Iterable
from typing import Protocol

from linksynth.compliant.rules import angle_limits, has_model, why_unfit
from linksynth.compliant.variants import Family, Twin, loosest, twin
from linksynth.synthesis.results import Rejection
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task

MOST_REJECTIONS = 200
"""An atlas has up to 100,000 combinations with no model. Only the simplest are named."""


class Alternatives(Protocol):
    """Lists a task's alternatives, simplest first."""

    def __call__(self, links: int, /, keep: Callable[[str], bool] | None = None) -> Iterable[Alternative]:
        """Those with so many links, in the mechanisms whose key `keep` accepts."""


class Roster:
    """Reads the alternatives of each size when the sizing asks for them, and remembers their families."""

    def __init__(self, task: Task, alternatives: Alternatives, out_of_time: Callable[[], bool]) -> None:
        self._task, self._alternatives, self._out_of_time = task, alternatives, out_of_time
        self._limits = angle_limits(task.constraints, task.angle_unit)
        self._read: dict[int, list[Twin]] = {}
        self.families: dict[Family, list[Twin]] = {}
        """The twins of each family, the preferred ones first."""
        self.unfit: list[Rejection] = []
        """The first alternatives that cannot be made at any size."""

    def everyone(self, links: int) -> list[Alternative]:
        """The alternatives with so many links that have a model."""
        return [each.alternative for each in self._twins(links)]

    def leaders(self, links: int) -> list[Alternative]:
        """The few of them whose searches serve all the rest."""
        twins = self._twins(links)
        families = [self.families[family] for family in dict.fromkeys(each.family for each in twins)]
        return [each.alternative for family in families for each in loosest(family, self._limits)]

    def _twins(self, links: int) -> list[Twin]:
        if links not in self._read:
            self._read[links] = self._list(links)
            for each in sorted(self._read[links], key=lambda each: each.preference):
                self.families.setdefault(each.family, []).append(each)
        return self._read[links]

    def _list(self, links: int) -> list[Twin]:
        twins = []
        for alternative in self._alternatives(links, keep=self._worth_placing):
            if reason := why_unfit(self._task, alternative):
                if len(self.unfit) < MOST_REJECTIONS:
                    self.unfit.append(Rejection(alternative=alternative, reason=reason))
            else:
                twins.append(twin(alternative))
            if twins and self._out_of_time():
                break
        return twins

    def _worth_placing(self, key: str) -> bool:
        return len(self.unfit) < MOST_REJECTIONS or has_model(key)
