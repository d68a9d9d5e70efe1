"""Choosing which twins to show of which sized linkages.

One sized linkage can often be made in hundreds of ways that all move alike. Ten of those would be a poor
answer, so the twins are dealt out in turns: each linkage takes the most compliant twin that fits it and
that no other has taken. One-piece designs whose links cross come last, since they need several layers.
"""

import heapq
from collections.abc import Container, Mapping, Sequence

from linksynth.compliant.replacement import Replacement
from linksynth.compliant.rules import is_compliant
from linksynth.compliant.variants import Family, Twin, twin
from linksynth.synthesis.results import Candidate

Families = Mapping[Family, Sequence[Twin]]
"""The twins of each family, the preferred ones first."""


def select(sized: Sequence[Replacement], families: Families, count: int) -> list[Candidate]:
    """At most `count` candidates from linkages that come best first.

    Those that meet the task go first, fewer links before more, and those that stay rigid after the rest.
    """
    meeting = [each for each in sized if each.candidate.meets_task]
    chosen: list[Candidate] = []
    for links in sorted({len(each.home.graph.links) for each in meeting}):
        tier = [each for each in meeting if len(each.home.graph.links) == links]
        chosen += _deal(tier, families, count - sum(is_compliant(each.alternative) for each in chosen))
    chosen = sorted(chosen, key=_is_rigid)[:count]
    missing = [each for each in sized if not each.candidate.meets_task]
    return chosen + _deal(missing, families, count - len(chosen))


def _is_rigid(candidate: Candidate) -> bool:
    return not is_compliant(candidate.alternative)


def _deal(tier: Sequence[Replacement], families: Families, count: int) -> list[Candidate]:
    """New compliant alternatives in turns. A linkage that gets none takes a used one, or else pins."""
    if count == 0:
        return []
    chosen: dict[str, Candidate] = {}
    turns = dict.fromkeys(tier, 0)
    offers: list[tuple[tuple[int, ...], int, Candidate]] = []

    def offer(k: int) -> None:
        fit = _first_fit(tier[k], families, chosen)
        if fit and is_compliant(fit.alternative):
            heapq.heappush(offers, (_claim(tier[k], fit, turns[tier[k]]), k, fit))

    for k in range(len(tier)):
        offer(k)
    while offers and len(chosen) < count:
        _, k, candidate = heapq.heappop(offers)
        if candidate.alternative.id not in chosen:
            chosen[candidate.alternative.id] = candidate
            turns[tier[k]] += 1
        offer(k)
    spare = filter(None, (_first_fit(sized, families, ()) for sized in tier if not turns[sized]))
    return [*chosen.values(), *sorted(spare, key=_is_rigid)][:count]


def _claim(sized: Replacement, candidate: Candidate, turns: int) -> tuple[int, ...]:
    """The lower, the sooner a linkage is served. Those that miss the task keep their order."""
    if not candidate.meets_task:
        return (turns,)
    made = twin(candidate.alternative)
    return made.pins == 0 and not sized.flat, turns, *made.preference


def _first_fit(sized: Replacement, families: Families, taken: Container[str]) -> Candidate | None:
    """The linkage as the most preferred twin that fits it and is not taken."""
    for other in [sized.home] if sized.alone else families[sized.home.family]:
        if other.alternative.id not in taken and isinstance(outcome := sized.as_twin(other), Candidate):
            return outcome
    return None
