"""The seeded search over a template's free parameters and roots (Pucheta 2008, 6.5)."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Floats
from linksynth.synthesis.options import Bound
from linksynth.synthesis.solvers.batches import joined, pick
from linksynth.synthesis.solvers.evaluation import LOCKS, MOVES, WORKS, scores
from linksynth.synthesis.solvers.exact.evolution import Population
from linksynth.synthesis.solvers.exact.family import Family, Members, families
from linksynth.synthesis.solvers.exact.guesses import every_root, guesses
from linksynth.synthesis.solvers.least_squares.arrays import Dimensions, SizingProblem, blank_design
from linksynth.synthesis.template import Template

_GUESSED = 0.6
"""The share of the evaluations that goes to first guesses."""
_POPULATION = 48
_ENOUGH = 3
"""The search ends once so many of a population work."""

_MOST_DESIGNS = 6
_MOST_ROOTS = 4096
"""With nothing else to choose, every combination of roots is tried, up to so many."""
_DIFFERENT, _DIFFERENT_ROOTS = 0.1, 1e-3
"""Two designs really differ if some joint lies this far apart in them, in sizes of the task."""


class Found(NamedTuple):
    designs: list[Dimensions]
    """Best first, and really different. If none that was tried moves, just the one that gets furthest."""
    evaluations: int
    """How many trials it took."""
    turns_back_at: int | None = None
    """An order defect: none works, but one would if its input turned back at this position."""


def exact_designs(
    template: Template,
    problem: SizingProblem,
    seed: int,
    evaluations: int,
    bounds: Sequence[Bound] = (),
) -> Found:
    """Linkages that pass through the task's positions, or through as many as they can, and keep `bounds`.

    The search ends once a few of them work, since least squares then improves them faster. With bounds,
    which least squares would not keep, it spends all its evaluations on what is favoured.
    """
    rng = np.random.default_rng(seed)
    found = families(template, problem.origin, problem.scale, bounds, rng)
    populations = [
        _first_population(family, functools.partial(_scores, family, problem), evaluations / len(found), rng)
        for family in found
    ]
    breeding = [one for one, family in zip(populations, found, strict=True) if not family.is_finite]
    while breeding and sum(one.evaluations for one in populations) < evaluations:
        leader = min(breeding, key=lambda one: one.scores.min())
        if not bounds and (leader.scores < WORKS).sum() >= _ENOUGH:
            break
        leader.breed(rng)
    most, apart = (_MOST_DESIGNS, _DIFFERENT) if breeding else (_POPULATION, _DIFFERENT_ROOTS)
    designs = _different(problem, found, populations, most, apart) if found else []
    spent = sum(one.evaluations for one in populations)
    if not found or min(one.scores.min() for one in populations) < WORKS:
        return Found(designs, spent)
    return Found(designs, spent, _order_defect(found[0], populations[0].genes, problem))


def _first_population(
    family: Family, score: Callable[[Floats], Floats], evaluations: float, rng: np.random.Generator
) -> Population:
    if family.is_finite and math.prod(family.equations.roots) <= _MOST_ROOTS:
        first = every_root(family)
    else:
        first = guesses(family, max(_POPULATION, int(_GUESSED * evaluations)), rng)
    return Population(score, first, _POPULATION, family.low, family.high)


def _scores(family: Family, problem: SizingProblem, genes: Floats) -> Floats:
    """Genes that give no design score worse than any that locks."""
    members, faults = family.members(genes)
    found, solved = LOCKS + faults, np.flatnonzero(faults == 0)
    if len(solved):
        found[solved] = scores(problem, pick(_designs(problem, members), solved))
    return found


def _designs(problem: SizingProblem, members: Members) -> Dimensions:
    """The members as a batch.

    The modules do not place a spring's ends, so those start at the task's centre.
    """
    batch = Dimensions._make(np.tile(part, (len(members.points), 1)) for part in blank_design(problem))
    batch.points[:, : members.points.shape[1]] = members.points
    batch.points[np.isnan(batch.points) & (problem.sites["column"] >= 0)] = 0.0
    return batch._replace(axes=members.axes, inputs=members.inputs)


def _different(
    problem: SizingProblem,
    found: Sequence[Family],
    populations: Sequence[Population],
    most: int,
    apart: float,
) -> list[Dimensions]:
    """The best design, and the next best that move and are unlike all before them."""
    designs = joined(
        [
            _designs(problem, family.members(one.genes)[0])
            for family, one in zip(found, populations, strict=True)
        ]
    )
    left, points = np.concatenate([one.scores for one in populations]), np.nan_to_num(designs.points)
    kept: list[Dimensions] = []
    while len(kept) < most and left[best := int(left.argmin())] < (MOVES if kept else LOCKS):
        kept.append(pick(designs, best))
        left[np.abs(points - points[best]).max(axis=1) < apart] = np.inf
    return kept


def _order_defect(family: Family, genes: Floats, problem: SizingProblem) -> int | None:
    """Drive each design the shortest way from one position to the next, in whichever direction that is."""
    parts = family.equations.parts
    if len(parts.positions) < len(problem.inputs) or not np.isnan(problem.inputs).any():
        return None
    members, faults = family.members(genes, in_order=False)
    if parts.linkage.driver.kind.angular:
        members = members._replace(inputs=np.unwrap(members.inputs))
    steps = np.diff(members.inputs)
    back = steps * steps[:, :1] < 0
    suspect = (faults == 0) & back.any(axis=1)
    if not suspect.any():
        return None
    works = scores(problem, pick(_designs(problem, members), np.flatnonzero(suspect))) < WORKS
    return int(back[suspect][works][0].argmax()) if works.any() else None
