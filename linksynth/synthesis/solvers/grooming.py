"""Spends what a design that meets its task has to spare on the objectives: small, smooth, plain and light."""

from collections.abc import Callable, Iterator

import numpy as np

from linksynth.compiled import Records
from linksynth.synthesis.options import Favour
from linksynth.synthesis.solvers.batches import batch_of, pick
from linksynth.synthesis.solvers.evaluation import has_role
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import (
    LIMIT,
    OBJECTIVE,
    PREFERENCE,
    TARGET,
    WISH,
    SizingProblem,
)
from linksynth.synthesis.solvers.polish import Polished, hold, polish, with_wishes

_STEPS = 40

_ROUNDS, _WORTH_ANOTHER = 4, 0.7
"""Objectives are weighed where a round starts. A round that takes this share off their cost earns another."""

_PULLS = (0.05, 0.005)
"""How hard the objectives pull a design along its exact answers.

The gentler is tried if the first loses them.
"""

_FADING = ((1.0, _STEPS), (0.1, 16))
"""The pull fades in these stages, each with its steps, so that the design ends near an exact answer."""

_TRADES = (5.0, 1.5, 0.5)
"""How hard the objectives pull against the targets, in tolerances.

The hardest that keeps to them is taken.
"""

_SPENT, _GROWTH, _MOST_SPENT = 0.25, 1.5, 0.8
"""A trade may use this share of a tolerance, and let the miss grow so many times, up to that share in all."""

_EXACT = 1e-3
"""Misses below this share of their tolerance are all as good."""

_WALL = 4.0
"""In a trade, the wishes are this many times as stiff as the targets."""

_ROOM = 1e-3
"""While the objectives pull, the limits stand at least this far inside their places."""


def groom(evaluator: Evaluator, fit: Polished, favour: Favour) -> Polished:
    """A better design that still meets the task, if one is near. Losing its warnings comes first."""
    for _ in range(_ROUNDS):
        fit, gain = _groom_once(evaluator, fit, favour)
        if gain < _WORTH_ANOTHER:
            break
    return fit


def _groom_once(evaluator: Evaluator, fit: Polished, favour: Favour) -> tuple[Polished, float]:
    """A design that is no worse, and the share by which the cost of its objectives fell."""
    objectives = _objectives(evaluator, fit)
    counted = objectives["role"] == OBJECTIVE
    spends = evaluator.states_tolerance and favour is not Favour.ACCURACY
    allowed = 1.0 if spends else max(float(fit.evaluation.typical[0]), _EXACT)

    def standing(one: Polished) -> tuple[bool, float]:
        return not one.is_sound, float(one.evaluation.cost_of(objectives, counted)[0])

    def bettered(
        fit: Polished, trials: Callable[[Evaluator, Polished, Records, bool], Iterator[Polished | None]]
    ) -> Polished:
        for sound in (True,) if fit.is_sound else (True, False):
            for one in filter(None, trials(evaluator, fit, objectives, sound)):
                if one.worst <= 1 and one.evaluation.typical[0] <= allowed and standing(one) < standing(fit):
                    return one
        return fit

    before = standing(fit)[1]
    if evaluator.spare_freedom > 0:
        fit = bettered(fit, _slid)
    if spends:
        fit = bettered(fit, _traded)
    return fit, 1 - standing(fit)[1] / max(before, 1e-300)


def _objectives(evaluator: Evaluator, fit: Polished) -> Records:
    """The residuals, weighted so that each kind of relative objective costs about 1 at the start."""
    residuals = evaluator.whole.residuals.copy()
    excess = np.maximum(fit.evaluation.values[0] + residuals["margin"], 0.0)
    relative = residuals[residuals["relative"]]
    for term, option in set(zip(relative["term"].tolist(), relative["option"].tolist(), strict=True)):
        alike = residuals["relative"] & (residuals["term"] == term) & (residuals["option"] == option)
        floor = excess[alike].max() * (1 - residuals["allowance"][alike])
        residuals["margin"][alike] -= floor
        residuals["weight"][alike] /= max(float(np.linalg.norm((excess[alike] - floor).clip(0))), 1e-9)
    return residuals


def _pulled(problem: SizingProblem, objectives: Records, strength: float) -> SizingProblem:
    residuals = problem.residuals.copy()
    wanted, hard = residuals["role"] == OBJECTIVE, has_role(residuals, LIMIT, PREFERENCE)
    residuals["weight"][wanted] = strength * objectives["weight"][wanted]
    residuals["margin"][hard] = np.maximum(residuals["margin"], np.minimum(objectives["margin"], _ROOM))[hard]
    return problem._replace(residuals=residuals)


def _slid(evaluator: Evaluator, fit: Polished, objectives: Records, sound: bool) -> Iterator[Polished | None]:
    """The objectives draw the design along the set of exact answers.

    When they let go, it steps back onto it.
    """
    problem = evaluator.fine(fit.design, sound=sound)
    for strength in _PULLS:
        batch = batch_of([fit.design])
        for fading, steps in _FADING:
            evaluator.descend(_pulled(problem, objectives, strength * fading), batch, steps)
        yield polish(evaluator, pick(batch, 0), sound=sound, steps=_STEPS)


def _traded(
    evaluator: Evaluator, fit: Polished, objectives: Records, sound: bool
) -> Iterator[Polished | None]:
    """The objectives pull against the targets, ever more weakly, until the misses stay within a level."""
    terms, ratios = objectives["term"][objectives["role"] == WISH], fit.evaluation.ratios[0]
    used = np.array([ratios[terms == term].max() for term in terms])
    level = np.minimum(_SPENT + _GROWTH * used, np.maximum(used, _MOST_SPENT))
    problem = with_wishes(evaluator, evaluator.fine(fit.design, sound=sound), level, _WALL)
    targets = objectives[objectives["role"] == TARGET]
    tolerance = float((targets["weight"] * targets["allowance"]).max(initial=0.0))
    for strength in _TRADES:
        batch, pulled = batch_of([fit.design]), _pulled(problem, objectives, strength * tolerance)
        if evaluator.descend(pulled, batch, _STEPS).worst[0] <= 1:
            yield hold(evaluator, pulled, pick(batch, 0), _STEPS // 5)
