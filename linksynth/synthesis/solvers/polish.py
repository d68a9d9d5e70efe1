"""From a good design to a finished one: inside every limit, with the least worst miss, small and smooth."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Floats
from linksynth.synthesis.options import Favour
from linksynth.synthesis.solvers.batches import pick, stack
from linksynth.synthesis.solvers.evaluation import Evaluation
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import (
    LONG,
    MOVE,
    PLACE,
    SHORT,
    TRANSMISSION,
    Design,
    Problem,
)

_MARGIN = 1e-6
_ROUNDS = 7
_LEVELLINGS = 25
_SAFE = 0.98
"""The share of a tolerance that polishing is content to use."""
_EXACT = 1e-3
_WISHES = {
    Favour.BALANCE: (1.0, 1.0),
    Favour.ACCURACY: (1.0, 1.0),
    Favour.SIZE: (1.0, 0.05),
    Favour.TRANSMISSION: (0.1, 2.0),
}
"""How strongly each favour wishes for small links, and for good transmission."""


class Polished(NamedTuple):
    """A design that moves within every limit, and its evaluation under the strict problem."""

    design: Design
    evaluation: Evaluation

    @property
    def worst(self) -> float:
        """The worst miss, in tolerances."""
        return float(self.evaluation.worst[0])


def polish(evaluator: Evaluator, design: Design, favour: Favour) -> Polished | None:
    """Finish a design of the whole problem. None if it cannot be brought inside the limits."""
    fit = _hold(evaluator, evaluator.fine(design), design)
    if fit is None:
        return None
    stated = any(motion.tolerance for motion in evaluator.template.task.motions)
    if fit.worst > 1 and (stated or fit.evaluation.typical[0] <= 1):
        fit = _level(evaluator, fit)
    return _groom(evaluator, fit, favour, stated) if fit.worst <= 1 else fit


def as_it_is(evaluator: Evaluator, design: Design) -> Polished | None:
    """The design unchanged, if it moves within every limit."""
    evaluation, _ = evaluator.examine(evaluator.strict(design), design)
    return Polished(design, evaluation) if evaluation.within_limits[0] else None


def _hold(evaluator: Evaluator, problem: Problem, design: Design, steps: int = 200) -> Polished | None:
    """Descend, and stiffen each broken guard or move it inward, until none is broken (a penalty method)."""
    guards, batch = problem.guards.copy(), stack([design])
    limits = ~guards["wish"]
    guards["shift"][limits] += _MARGIN
    for attempt in range(_ROUNDS):
        if not evaluator.descend(problem._replace(guards=guards), batch, steps, 1e-4).moves[0]:
            return None
        design = pick(batch, 0)
        strict, _ = evaluator.examine(evaluator.strict(design), design)
        if not strict.moves[0]:
            return None
        if strict.within_limits[0]:
            return Polished(design, strict)
        broken, steps = strict.excess[0] > 0, 24
        if attempt % 2:
            guards["shift"][broken] += 1.3 * strict.excess[0][broken] + _MARGIN * 4**attempt
        else:
            guards["weight"][broken] *= 4
            guards["shift"][broken] = (guards["shift"][broken] + strict.excess[0][broken]) / 8 + _MARGIN
    return None


def _level(evaluator: Evaluator, fit: Polished) -> Polished:
    """Lower the worst miss by giving more weight to the positions that have it (Lawson's method)."""
    problem, batch = _stiffened(evaluator.fine(fit.design), fit), stack([fit.design])
    aimed, ratios = problem.weights > 0, fit.evaluation.ratios[0]
    shares, best = aimed.astype(float), (fit.worst, problem.weights, fit.design)
    for _ in range(_LEVELLINGS):
        shares = np.maximum(shares * ratios / np.mean((shares * ratios)[aimed]), 1e-6)
        weights: Floats = problem.weights * np.sqrt(shares)
        standing = evaluator.descend(problem._replace(weights=weights), batch, 6)
        ratios = standing.ratios[0]
        if not standing.moves[0]:
            break
        if standing.worst[0] < best[0]:
            best = float(standing.worst[0]), weights, pick(batch, 0)
        floor = np.sqrt(np.mean((shares * ratios**2)[aimed]))
        if best[0] < _SAFE or (floor > 1.1 and best[0] < 1.1 * floor):
            break
    levelled = _hold(evaluator, problem._replace(weights=best[1]), best[2], 4)
    return levelled if levelled is not None and levelled.worst < fit.worst else fit


def _stiffened(problem: Problem, fit: Polished) -> Problem:
    """The problem with firm guards that stand a little inside their limits."""
    guards = problem.guards.copy()
    guards["weight"] *= 4
    guards["shift"] = np.where(guards["wish"], 0.0, np.clip(-fit.evaluation.excess[0], _MARGIN, 2e-4))
    return problem._replace(guards=guards)


def _groom(evaluator: Evaluator, fit: Polished, favour: Favour, stated: bool) -> Polished:
    """Spend the task's spare freedom, or else part of a stated tolerance, on size and transmission."""
    spends = stated and favour is not Favour.ACCURACY
    allowed = max(fit.worst, min(_SAFE, 0.25 + 1.5 * fit.worst) if spends else _EXACT)
    trials = itertools.chain(
        _slid(evaluator, fit, favour) if spare_freedom(evaluator.whole) > 0 else (),
        _traded(evaluator, fit, favour, allowed) if spends else (),
    )
    bar = fit.evaluation.demerit(favour)[0]
    return next(
        (one for one in trials if one and one.worst <= allowed and one.evaluation.demerit(favour)[0] < bar),
        fit,
    )


def _slid(evaluator: Evaluator, fit: Polished, favour: Favour) -> Iterator[Polished | None]:
    """Wishes draw the design along the set of exact answers. When they let go, it steps back onto it."""
    problem = evaluator.fine(fit.design)
    for strength in (0.05, 0.005):
        batch = stack([fit.design])
        for fading, steps in ((1.0, 40), (0.1, 16)):
            evaluator.descend(_wishing(problem, fit, favour, strength * fading), batch, steps)
        yield _hold(evaluator, evaluator.fine(pick(batch, 0)), pick(batch, 0), 40)


def _traded(evaluator: Evaluator, fit: Polished, favour: Favour, allowed: float) -> Iterator[Polished | None]:
    """Wishes pull against the targets, ever more weakly, until the misses are within what is allowed."""
    problem = evaluator.fine(fit.design)
    tolerance = (problem.weights * problem.goals["tolerance"][:, None]).max()
    for strength in (5.0, 1.5, 0.5):
        batch, wishing = stack([fit.design]), _wishing(problem, fit, favour, strength * tolerance)
        if evaluator.descend(wishing, batch, 40).worst[0] <= allowed:
            yield _hold(evaluator, wishing, pick(batch, 0), 8)


def _wishing(problem: Problem, fit: Polished, favour: Favour, strength: float) -> Problem:
    guards = problem.guards.copy()
    small, smooth = _WISHES[favour]
    lengths = (guards["kind"] == LONG) & guards["wish"]
    points = fit.design.points
    extent = np.linalg.norm(points[guards["first"][lengths]] - points[guards["second"][lengths]])
    guards["weight"][lengths] = strength * small / max(float(extent), 1e-3)
    guards["weight"][(guards["kind"] == SHORT) & guards["wish"]] = 12 * strength * (favour is not Favour.SIZE)
    guards["weight"][(guards["kind"] == TRANSMISSION) & guards["wish"]] = 0.8 * strength * smooth
    guards["shift"][~guards["wish"]] = 1e-3
    return problem._replace(guards=guards)


def conditions(problem: Problem) -> int:
    """How many equations the task sets for the dimensions, once the free inputs have taken their share."""
    per_target = np.where(problem.goals["kind"] <= MOVE, 2, 1)
    aimed = problem.weights > 0
    aimed[problem.goals["kind"] != PLACE, 0] = False
    equations = per_target @ aimed
    return int((equations - (np.isnan(problem.inputs) & (equations > 0))).sum())


def spare_freedom(problem: Problem) -> int:
    return problem.columns - conditions(problem)
