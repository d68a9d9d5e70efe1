"""The sized linkages of a compliant synthesis: what can be made of them, what cannot, and why."""

import itertools
import statistics
from collections.abc import Iterable, Iterator, Sequence

from linksynth.compliant.replacement import Misfit, Replacement
from linksynth.compliant.rules import is_compliant
from linksynth.compliant.selection import select
from linksynth.compliant.variant_index import MOST_REJECTIONS, VariantIndex
from linksynth.compliant.variants import CompliantVariant, variant_of
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.results import Candidate, Rejection, Synthesis
from linksynth.synthesis.search.ranking import rank
from linksynth.task.model import Task

_LOOSER = "Flexures and clamps limit the motion. Raise maxFlexureAngle or maxClampAngle, or allow more pins."


class CandidatePool:
    """Sized linkages, each of which remembers the variants that were tried on it."""

    def __init__(self, task: Task, sizing: Sizing, index: VariantIndex) -> None:
        self._task, self._sizing, self._index = task, sizing, index
        self._held: dict[Candidate, Replacement] = {}

    @property
    def candidates(self) -> list[Candidate]:
        """The sized linkages, as the rigid search gave them."""
        return list(self._held)

    def hold(self, candidates: Iterable[Candidate]) -> None:
        """Hold only these linkages from now on, and keep what is known of those that were held before."""
        alone = bool(self._sizing.bounds)
        self._held = {
            one: self._held.get(one) or Replacement(self._task, one, alone=alone) for one in candidates
        }

    def best(self) -> tuple[Candidate, ...]:
        """The compliant candidates to answer with, in their order."""
        chosen = select(list(self._held.values()), self._index.families, self._sizing.candidates)
        return rank(chosen, self._task, self._sizing)

    def unserved(self) -> list[CompliantVariant]:
        """The variants that no linkage suited and that would improve the answer, from each family in turn."""
        best = self.best()
        if not self._meeting and any(is_compliant(each.alternative) for each in best):
            return []
        variants = [other for other, _ in _misfits(self._meeting or list(self._held.values()), self._index)]
        if sum(each.meets_task for each in best) == self._sizing.candidates:
            worst = max(variant_of(each.alternative).preference for each in best)
            variants = [other for other in variants if other.preference < worst]
        families = [list(group) for _, group in itertools.groupby(variants, lambda other: other.family)]
        return [other for turn in itertools.zip_longest(*families) for other in turn if other]

    def typical_overhang(self, variants: Sequence[CompliantVariant]) -> float:
        """How far the true beams of these variants would reach beyond their joints in the linkages held."""
        return statistics.median_high(
            min(each.overhang(other) for each in self._held.values() if each.variant.family == other.family)
            for other in variants
        )

    def synthesis(self, shared: Synthesis) -> Synthesis:
        """The answer, given what the rigid engine said of the shared searches."""
        candidates = self.best()
        given = {candidate.alternative.id for candidate in candidates}
        failed = [each for name, each in self._rejections(shared.rejections).items() if name not in given]
        met = any(candidate.meets_task for candidate in candidates)
        return Synthesis(
            candidates=candidates,
            rejections=(*failed[:MOST_REJECTIONS], *self._index.unfit),
            advice=() if met else self._advice(shared),
        )

    @property
    def _meeting(self) -> list[Replacement]:
        return [each for each in self._held.values() if each.candidate.meets_task]

    def _rejections(self, failures: Sequence[Rejection]) -> dict[str, Rejection]:
        """By id, the variants whose own search or whose family's search failed, or that no linkage suited."""
        reasons = [(failure.alternative, failure.reason) for failure in failures]
        misfits = _misfits(list(self._held.values()), self._index)
        reasons += [(other.alternative, misfit.reason) for other, misfit in misfits]
        sized = {each.variant.family for each in self._held.values()}
        for failure in failures:
            if (family := variant_of(failure.alternative).family) not in sized:
                reasons += [(other.alternative, failure.reason) for other in self._index.families[family]]
                sized.add(family)
        found: dict[str, Rejection] = {}
        for alternative, reason in reasons:
            found.setdefault(alternative.id, Rejection(alternative=alternative, reason=reason))
        return found

    def _advice(self, shared: Synthesis) -> tuple[str, ...]:
        if not self._index.families and self._index.unfit:
            return (f"No alternative can be made. {self._index.unfit[0].reason}",)
        if nearest := next(_misfits(self._meeting, self._index), None):
            return (f"A rigid linkage meets the task, but cannot be made as asked. {nearest[1].reason}",)
        searched = [each.alternative for each in shared.candidates] + [
            each.alternative for each in shared.rejections
        ]
        return (*shared.advice, _LOOSER) if any(map(is_compliant, searched)) else shared.advice


def _misfits(sized: Sequence[Replacement], index: VariantIndex) -> Iterator[tuple[CompliantVariant, Misfit]]:
    """Each variant that was tried on some of these linkages and suited none, with why the best did not."""
    for family in dict.fromkeys(each.variant.family for each in sized):
        for other in index.families[family]:
            tried = [outcome for each in sized if (outcome := each.outcomes.get(other.alternative.id))]
            misfits = [outcome for outcome in tried if isinstance(outcome, Misfit)]
            if misfits and len(misfits) == len(tried):
                yield other, misfits[0]
