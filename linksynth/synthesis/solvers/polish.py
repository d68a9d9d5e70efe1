"""From a local solution to a design that is inside every limit, with the least worst miss."""

from typing import NamedTuple

import numpy as np

from linksynth.compiled import Floats
from linksynth.synthesis.solvers.batches import batch_of, pick
from linksynth.synthesis.solvers.evaluation import Evaluation, has_role
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import (
    GUIDE,
    LIMIT,
    PREFERENCE,
    TARGET,
    WISH,
    Dimensions,
    SizingProblem,
)

FULL_DESCENT, SHORT_DESCENT = 200, 24
"""Steps: to reach the bottom of a valley, and to follow a small change of the problem."""

_PROGRESS, _EXACT_PROGRESS = 1e-2, 1e-4
"""Polishing goes on while the cost falls by this share over a few steps, if it is lenient and if not."""

_PENALTY_ROUNDS = 7
_STIFFER = 4.0
_OVERSHOOT = 1.3
"""A broken limit is moved inward by this many times its excess, since the design will not follow all the way.
"""

_LEVELLINGS = 6
_FIRST_LEVEL = 0.9
"""Levelling first asks every wish to keep within this share of its allowance."""

_SAFE = 0.99
"""It is content with this share."""

_BACKGROUND = 0.03
"""While the wishes are levelled, the plain misses keep this share of their weight, which steadies the steps.
"""


class Polished(NamedTuple):
    """A design that moves within every limit."""

    design: Dimensions
    evaluation: Evaluation
    """Of every residual, at the samples that `verify` takes."""
    problem: SizingProblem
    """The problem whose minimum it is, with the weights and margins that hold it within the limits."""

    @property
    def worst(self) -> float:
        """The most that it uses of any tolerance or corridor. Up to 1, it meets the task."""
        return float(self.evaluation.worst[0])

    @property
    def is_sound(self) -> bool:
        """Whether it keeps every preference."""
        return not self.evaluation.broken(PREFERENCE).any()


def polish(
    evaluator: Evaluator, design: Dimensions, *, sound: bool, steps: int = FULL_DESCENT
) -> Polished | None:
    """Fit a design to the whole problem. None if it cannot be brought inside the limits.

    If it is to be `sound`, the preferences count as limits. A task that asks for an exact motion gets least
    squares, unless levelling could meet it.
    """
    fit = hold(evaluator, evaluator.fine(design, sound=sound), design, steps)
    if fit is not None and fit.worst > 1 and (evaluator.states_tolerance or fit.evaluation.typical[0] <= 1):
        return _level(evaluator, fit)
    return fit


def hold(evaluator: Evaluator, problem: SizingProblem, design: Dimensions, steps: int) -> Polished | None:
    """Descend, and stiffen each broken limit or move it inward, until none is broken (a penalty method)."""
    residuals, batch = problem.residuals.copy(), batch_of([design])
    problem = problem._replace(residuals=residuals)
    for attempt in range(_PENALTY_ROUNDS):
        if not evaluator.descend(
            problem, batch, steps, _PROGRESS if evaluator.is_lenient else _EXACT_PROGRESS
        ).moves[0]:
            return None
        design, steps = pick(batch, 0), SHORT_DESCENT
        strict = evaluator.examine(design)
        if not strict.moves[0]:
            return None
        broken = strict.broken(LIMIT, PREFERENCE)[0] & (residuals["weight"] > 0)
        if not broken.any():
            return Polished(design, strict, problem)
        if attempt % 2:
            residuals["margin"][broken] += _OVERSHOOT * strict.values[0][broken] + 1e-6 * _STIFFER**attempt
        else:
            residuals["weight"][broken] *= _STIFFER
            residuals["margin"][broken] += strict.values[0][broken] / (2 * _STIFFER)
    return None


def with_wishes(
    evaluator: Evaluator, problem: SizingProblem, level: float | Floats, stiffness: float = 1.0
) -> SizingProblem:
    """The problem in which every wish pushes once it uses more than this share of its allowance."""
    residuals, nominal = problem.residuals.copy(), evaluator.whole.residuals
    wishes = residuals["role"] == WISH
    residuals["weight"][wishes] = stiffness * nominal["weight"][wishes]
    residuals["margin"][wishes] = (1 - level) * nominal["allowance"][wishes]
    residuals["weight"][has_role(residuals, LIMIT, PREFERENCE)] *= _STIFFER
    return problem._replace(residuals=residuals)


def _level(evaluator: Evaluator, fit: Polished) -> Polished:
    """Lower the worst wish by Morrison's method: only what is above a rising level costs."""
    quiet = fit.problem.residuals.copy()
    quiet["weight"][quiet["role"] == TARGET] *= _BACKGROUND
    quiet["weight"][quiet["role"] == GUIDE] *= fit.worst > 1 / _BACKGROUND
    batch, level = batch_of([fit.design]), max(_FIRST_LEVEL, _FIRST_LEVEL * float(fit.evaluation.typical[0]))
    for _ in range(_LEVELLINGS):
        problem = with_wishes(evaluator, fit.problem._replace(residuals=quiet), level)
        standing = evaluator.descend(problem, batch, SHORT_DESCENT)
        worst, above = float(standing.worst[0]), np.maximum(standing.ratios[0] - level, 0.0)
        if (
            not standing.moves[0]
            or worst < _SAFE
            or level > (worst if worst < 1.05 else 0.95 * worst) * _SAFE
        ):
            break
        level += 0.7 * (above**2).sum() / above.sum()
    levelled = hold(evaluator, problem, pick(batch, 0), SHORT_DESCENT // 3)
    return levelled if levelled is not None and levelled.worst < fit.worst else fit
