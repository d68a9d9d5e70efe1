"""The alternatives that a compliant atlas has for a task, sorted into families of variants."""

from collections.abc import Callable, Iterable
from typing import Protocol

from linksynth.compliant.rules import has_model, why_unfit
from linksynth.compliant.variants import CompliantVariant, Family, loosest, variant_of
from linksynth.synthesis.results import Rejection
from linksynth.synthesis.terms.bending import angle_limits
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task

MOST_REJECTIONS = 200
"""An atlas has up to 100,000 combinations with no model. Only the simplest are named."""


class AlternativeLister(Protocol):
    """Lists a task's alternatives, simplest first."""

    def __call__(self, links: int, /, keep: Callable[[str], bool] | None = None) -> Iterable[Alternative]:
        """Those with so many links, in the mechanisms whose key `keep` accepts."""


class VariantIndex:
    """Reads the alternatives of each size when the sizing asks for them, and remembers their families."""

    def __init__(self, task: Task, alternatives: AlternativeLister, out_of_time: Callable[[], bool]) -> None:
        self._task, self._alternatives, self._out_of_time = task, alternatives, out_of_time
        self._limits = angle_limits(task.constraints, task.angle_unit)
        self._read: dict[int, list[CompliantVariant]] = {}
        self.families: dict[Family, list[CompliantVariant]] = {}
        """The variants of each family, the preferred ones first."""
        self.unfit: list[Rejection] = []
        """The first alternatives that cannot be made at any size."""

    def alternatives(self, links: int) -> list[Alternative]:
        """The alternatives with so many links that have a model."""
        return [each.alternative for each in self._variants(links)]

    def representatives(self, links: int) -> list[Alternative]:
        """The loosest variants with so many links, whose searches serve all the others."""
        variants = self._variants(links)
        families = [self.families[family] for family in dict.fromkeys(each.family for each in variants)]
        return [each.alternative for family in families for each in loosest(family, self._limits)]

    def _variants(self, links: int) -> list[CompliantVariant]:
        if links not in self._read:
            self._read[links] = self._list(links)
            for each in sorted(self._read[links], key=lambda each: each.preference):
                self.families.setdefault(each.family, []).append(each)
        return self._read[links]

    def _list(self, links: int) -> list[CompliantVariant]:
        variants = []
        for alternative in self._alternatives(links, keep=self._worth_placing):
            if reason := why_unfit(self._task, alternative):
                if len(self.unfit) < MOST_REJECTIONS:
                    self.unfit.append(Rejection(alternative=alternative, reason=reason))
            else:
                variants.append(variant_of(alternative))
            if variants and self._out_of_time():
                break
        return variants

    def _worth_placing(self, key: str) -> bool:
        return len(self.unfit) < MOST_REJECTIONS or has_model(key)
