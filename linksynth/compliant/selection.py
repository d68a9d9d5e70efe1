"""Choosing which variants to show of which sized linkages.

One sized linkage can often be made in hundreds of ways that all move alike. Ten of those would be a poor
answer, so the linkages choose in turns: each linkage takes the most compliant variant that fits it and
that no other has taken. One-piece designs whose links cross come last, since they need several layers.
"""

import heapq
from collections.abc import Container, Mapping, Sequence

from linksynth.compliant.replacement import Replacement
from linksynth.compliant.rules import is_compliant
from linksynth.compliant.variants import CompliantVariant, Family, variant_of
from linksynth.synthesis.results import Candidate

Families = Mapping[Family, Sequence[CompliantVariant]]
"""The variants of each family, the preferred ones first."""


def select(sized: Sequence[Replacement], families: Families, count: int) -> list[Candidate]:
    """At most `count` candidates from linkages that come best first.

    Those that meet the task go first, fewer links before more, and those that stay rigid after the rest.
    """
    meeting = [each for each in sized if each.candidate.meets_task]
    chosen: list[Candidate] = []
    for links in sorted({len(each.variant.graph.links) for each in meeting}):
        group = [each for each in meeting if len(each.variant.graph.links) == links]
        chosen += _assign(group, families, count - sum(is_compliant(each.alternative) for each in chosen))
    chosen = sorted(chosen, key=_is_rigid)[:count]
    missing = [each for each in sized if not each.candidate.meets_task]
    return chosen + _assign(missing, families, count - len(chosen))


def _is_rigid(candidate: Candidate) -> bool:
    return not is_compliant(candidate.alternative)


def _assign(group: Sequence[Replacement], families: Families, count: int) -> list[Candidate]:
    """Up to `count` candidates: the linkages take turns to choose a compliant variant that is still free.

    A linkage that gets none takes a variant that another has, or else keeps its pins.
    """
    if count == 0:
        return []
    chosen: dict[str, Candidate] = {}
    turns = dict.fromkeys(group, 0)
    offers: list[tuple[tuple[int, ...], int, Candidate]] = []

    def offer(k: int) -> None:
        fit = _first_fit(group[k], families, chosen)
        if fit and is_compliant(fit.alternative):
            heapq.heappush(offers, (_priority(group[k], fit, turns[group[k]]), k, fit))

    for k in range(len(group)):
        offer(k)
    while offers and len(chosen) < count:
        _, k, candidate = heapq.heappop(offers)
        if candidate.alternative.id not in chosen:
            chosen[candidate.alternative.id] = candidate
            turns[group[k]] += 1
        offer(k)
    spare = filter(None, (_first_fit(sized, families, ()) for sized in group if not turns[sized]))
    return [*chosen.values(), *sorted(spare, key=_is_rigid)][:count]


def _priority(sized: Replacement, candidate: Candidate, turns: int) -> tuple[int, ...]:
    """A sort key that says which linkage chooses next. Those that miss the task keep their order."""
    if not candidate.meets_task:
        return (turns,)
    made = variant_of(candidate.alternative)
    return made.pins == 0 and not sized.flat, turns, *made.preference


def _first_fit(sized: Replacement, families: Families, taken: Container[str]) -> Candidate | None:
    """The linkage as the most preferred variant that fits it and is not taken."""
    for other in [sized.variant] if sized.alone else families[sized.variant.family]:
        if other.alternative.id not in taken and isinstance(outcome := sized.as_variant(other), Candidate):
            return outcome
    return None
