"""Which candidates to return, and in what order."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.synthesis.options import Favour, Sizing
from linksynth.synthesis.results import Candidate
from linksynth.synthesis.solvers.batches import differ
from linksynth.synthesis.terms import all_terms
from linksynth.synthesis.terms.term import Finding
from linksynth.task.demands import tolerances
from linksynth.task.model import Task

_EXACT = 1e-3
"""Misses below this share of their tolerance are all as good."""

_FAIR_SHARE = 3 / 5
"""How much of an answer one alternative may take while others want places."""

_CONGRUENT = 0.03
"""Two linkages have one shape if the distances between their points agree to this share of the longest."""

_INSIDE = 0.04
"""A linkage holds a smaller one if it has a point within this share of that one's span of each of its points.
"""

_BETTER = 0.8
"""More links do a task that they miss better if they miss it by less than this share."""


class Ranked(NamedTuple):
    """A candidate, with the figures that rank it. They are rounded, so that noise never decides."""

    candidate: Candidate
    links: int
    demerit: tuple[float, float]
    worst: float
    """The most that it uses of any tolerance or corridor."""
    typical: float
    """The root mean square of the misses, in tolerances."""
    points: Complexes
    """Those that carry a joint or have a motion."""
    shape: Floats
    """The distances between those points, in rising order. A mirror image has the same."""
    findings: tuple[Finding, ...]

    @property
    def is_sound(self) -> bool:
        """Whether it meets the task with no warning."""
        return self.candidate.meets_task and not self.candidate.warnings


def ranked(candidate: Candidate, task: Task, favour: Favour, findings: tuple[Finding, ...] = ()) -> Ranked:
    """A candidate with its figures."""
    both = zip(task.motions, candidate.misses, strict=True)
    ratios = np.concatenate(
        [np.array(miss.values, float) / tolerances(task, motion) for motion, miss in both]
    )
    shortfall = max(term.shortfall(task, candidate) for term in all_terms())
    worst, typical = (
        float(f"{max(ratio, _EXACT):.6g}") for ratio in (shortfall, np.nanmean(ratios**2) ** 0.5)
    )
    demerit = round(sum(term.demerit(task, candidate, favour) for term in all_terms()), 5)
    used = candidate.linkage.joint_points | {motion.point for motion in task.motions}
    points = np.array([at for name, at in candidate.linkage.places.items() if name in used])
    return Ranked(
        candidate=candidate,
        links=len(candidate.linkage.links),
        demerit=(worst if favour is Favour.ACCURACY else 0.0, demerit - 1e-6 * candidate.full_rotation),
        worst=worst,
        typical=typical,
        points=points,
        shape=np.sort(np.abs(points[:, None] - points)[np.triu_indices(len(points), 1)]),
        findings=findings,
    )


def rank(candidates: Iterable[Candidate], task: Task, sizing: Sizing) -> tuple[Candidate, ...]:
    """The best `sizing.candidates`, best first."""
    entries = [ranked(candidate, task, sizing.favour) for candidate in candidates]
    return tuple(entry.candidate for entry in choose(distinct(entries), sizing.candidates))


def distinct(entries: Iterable[Ranked]) -> list[Ranked]:
    """Best first, without near copies or mirror images of a better one of the same alternative."""
    kept: dict[str, list[Ranked]] = {}
    for entry in sorted(entries, key=_standing):
        others = kept.setdefault(entry.candidate.alternative.id, [])
        if all(differ(entry.points, other.points) and not _congruent(entry, other) for other in others):
            others.append(entry)
    return [entry for others in kept.values() for entry in others]


def fair_share(count: int) -> int:
    """How many of the places in an answer one alternative may take while others want them."""
    return math.ceil(_FAIR_SHARE * count)


def choose(entries: Iterable[Ranked], count: int) -> list[Ranked]:
    """Those that meet the task, the sound ones first; then the closest of the others, by their worst miss.

    The simplest that meets the task is among them, even with a warning. If none meets it, the closest of
    each size is. No candidate is a simpler one of them with links added for nothing.
    """
    ordered, seen = sorted(entries, key=_standing), Counter[str]()
    numbered = []
    for entry in ordered:
        numbered.append((seen[entry.candidate.alternative.id], entry))
        seen[entry.candidate.alternative.id] += 1
    met = [(variant, entry) for variant, entry in numbered if entry.candidate.meets_task]
    met.sort(key=lambda one: (not one[1].is_sound, one[0] >= fair_share(count), one[1].links, one[0]))
    simplest = [min(met, key=lambda one: one[1].links)] if met and count > 1 else []
    chosen = _take([*simplest, *met], count, [])
    chosen.sort(key=lambda one: (not one[1].is_sound, one[1].links, one[0], _standing(one[1])))
    missed = [(variant, entry) for variant, entry in numbered if not entry.candidate.meets_task]
    closest_of_size = {} if met else {one[1].links: one for one in reversed(missed)}
    first = [
        closest_of_size[links]
        for links in sorted(closest_of_size, key=lambda n: closest_of_size[n][1].typical)
    ]
    others = _take([*first, *sorted(missed, key=lambda one: one[0] > 0)], count - len(chosen), chosen)
    return [entry for _, entry in (*chosen, *sorted(others, key=lambda one: one[1].worst))]


def _take(
    queue: list[tuple[int, Ranked]], count: int, listed: list[tuple[int, Ranked]]
) -> list[tuple[int, Ranked]]:
    """The first `count` of the queue that repeat nothing taken or listed before them."""
    taken: list[tuple[int, Ranked]] = []
    for one in queue:
        if len(taken) >= count:
            break
        if not any(
            one[1] is other or _is_padded(one[1], other) for _, other in itertools.chain(listed, taken)
        ):
            taken.append(one)
    return taken


def _congruent(one: Ranked, other: Ranked) -> bool:
    alike = one.shape.shape == other.shape.shape and len(one.shape) > 1
    return bool(alike and np.abs(one.shape - other.shape).max() < _CONGRUENT * one.shape[-1])


def _is_padded(larger: Ranked, smaller: Ranked) -> bool:
    """Whether a linkage is a smaller one with more links, and does the task no better."""
    if larger.links <= smaller.links or larger.is_sound > smaller.is_sound:
        return False
    if not smaller.candidate.meets_task and (
        larger.candidate.meets_task or larger.worst < _BETTER * smaller.worst
    ):
        return False
    nearest = np.abs(smaller.points[:, None] - larger.points).min(axis=1)
    return bool(nearest.max() < _INSIDE * smaller.shape.max(initial=0.0))


def _standing(entry: Ranked) -> tuple[bool, bool, float, tuple[float, float], str]:
    meets = entry.candidate.meets_task
    # A wish that is broken far worse than the targets are missed makes a fit no closer than that.
    error = max(entry.typical, entry.worst / 4)
    return (
        not meets,
        not entry.is_sound,
        entry.links if meets else error,
        entry.demerit,
        entry.candidate.alternative.id,
    )
