"""Which candidates to return, and in what order."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes
from linksynth.model.linkage import GROUND
from linksynth.synthesis.constraints import working_scale
from linksynth.synthesis.merit import demerit
from linksynth.synthesis.options import Favour, Sizing
from linksynth.synthesis.problem import tolerance_of
from linksynth.synthesis.results import Candidate
from linksynth.synthesis.solvers.batches import differ
from linksynth.task.model import Task

_EXACT = 1e-3
"""Misses below this share of their tolerance are all as good."""


class Entry(NamedTuple):
    """A candidate, with the figures that rank it. They are rounded, so that noise never decides."""

    candidate: Candidate
    links: int
    demerit: tuple[float, float]
    worst: float
    """The worst miss, in tolerances."""
    typical: float
    """The root mean square of the misses, in tolerances."""
    points: Complexes


def rank(candidates: Iterable[Candidate], task: Task, sizing: Sizing) -> tuple[Candidate, ...]:
    """The best `sizing.candidates`, best first."""
    entries = [entry_of(candidate, task, sizing.favour) for candidate in candidates]
    return tuple(entry.candidate for entry in choose(distinct(entries), sizing.candidates))


def entry_of(candidate: Candidate, task: Task, favour: Favour) -> Entry:
    linkage, places = candidate.linkage, candidate.linkage.places
    ratios = [
        value / tolerance
        for miss, tolerance in zip(
            candidate.misses, [tolerance_of(task, m) for m in task.motions], strict=True
        )
        for value in miss.values
        if value is not None
    ]
    used = linkage.joint_points | {motion.point for motion in task.motions}
    bars = {
        link.id: [
            abs(a - b) for a, b in itertools.combinations([places[p] for p in link.points if p in used], 2)
        ]
        for link in linkage.links
    }
    lengths = [length for link in bars.values() for length in link if length > 0] or [1.0]
    size = (
        candidate.size if favour is Favour.SIZE else sum(sum(bars[link]) for link in bars if link != GROUND)
    )
    sine = math.sin(candidate.min_transmission_angle * task.angle_unit.radians)
    figure = demerit(favour, size / working_scale(task), max(lengths) / min(lengths), sine)
    worst, typical = (float(f"{max(ratio, _EXACT):.6g}") for ratio in (max(ratios), math.hypot(*ratios)))
    return Entry(
        candidate=candidate,
        links=len(linkage.links),
        demerit=(
            worst if favour is Favour.ACCURACY else 0.0,
            round(float(figure), 5) - 1e-6 * candidate.full_rotation,
        ),
        worst=worst,
        typical=typical / math.sqrt(len(ratios)),
        points=np.array([at for name, at in places.items() if name in used]),
    )


def distinct(entries: Iterable[Entry]) -> list[Entry]:
    """Best first, without those that are much like a better one of the same alternative."""
    kept: dict[str, list[Entry]] = {}
    for entry in sorted(entries, key=_standing):
        others = kept.setdefault(entry.candidate.alternative.id, [])
        if all(differ(entry.points, other.points) for other in others):
            others.append(entry)
    return [entry for others in kept.values() for entry in others]


def fair_share(count: int) -> int:
    """How many of the places in an answer one alternative may take while others want them."""
    return math.ceil(3 * count / 5)


def choose(entries: Iterable[Entry], count: int) -> list[Entry]:
    """Those that meet the task, by links and merit; then the closest of the others, by their worst miss.

    If none meets it, the closest of each size is among them.
    """
    ordered = sorted(entries, key=_standing)
    seen: Counter[str] = Counter()
    variants = []
    for entry in ordered:
        variants.append(seen[entry.candidate.alternative.id])
        seen[entry.candidate.alternative.id] += 1
    met = [i for i, entry in enumerate(ordered) if entry.candidate.meets_task]
    met.sort(key=lambda i: (variants[i] >= fair_share(count), ordered[i].links, variants[i]))
    met = sorted(met[:count], key=lambda i: (ordered[i].links, variants[i], i))
    missed = [i for i, entry in enumerate(ordered) if not entry.candidate.meets_task]
    best_of_size = {} if met else {ordered[i].links: i for i in reversed(missed)}
    missed.sort(key=lambda i: (i not in best_of_size.values(), variants[i] > 0))
    return [ordered[i] for i in (*met, *sorted(missed[: count - len(met)], key=lambda i: ordered[i].worst))]


def _standing(entry: Entry) -> tuple[bool, float, tuple[float, float], str]:
    meets = entry.candidate.meets_task
    return not meets, entry.links if meets else entry.typical, entry.demerit, entry.candidate.alternative.id
