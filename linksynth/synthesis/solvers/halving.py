"""Successive halving: all starts take a few steps, the best of them take more, and so on."""

import math
from typing import NamedTuple

import numpy as np

from linksynth.synthesis.solvers.batches import differ, pick
from linksynth.synthesis.solvers.evaluation import Evaluation, has_role
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import GUIDE, TARGET, Dimensions

_ROUNDS = ((1.0, 10), (0.4, 25), (0.15, 60), (0.05, 160))
"""The share of the starts that is left in each round, and the steps that it takes."""

_FINALISTS = 6
"""At most this many local solutions come of one halving. So many stay in it if they pass the positions."""

_FEWEST_STARTS = 3

_SAME_COST, _SAME_VALLEY = 1e-4, 2e-3
"""Costs this near to each other, as a share, mean one local minimum: in one halving, and across several."""

_NEARLY_WITHIN = 0.01
"""Polishing can usually mend limits and wishes whose weighted excess is below this."""


class LocalSolution(NamedTuple):
    """A design of the rough problem at the end of a descent."""

    cost: float
    design: Dimensions
    miss: float
    """The root mean square of its misses, in tolerances."""
    promising: bool
    """Whether polishing may well make it meet the task."""

    def resembles(self, other: "LocalSolution") -> bool:
        """Whether the two are in one valley: they look alike, or miss by the same amount."""
        level = not self.promising and math.isclose(self.cost, other.cost, rel_tol=_SAME_VALLEY)
        return level or not differ(self.design.points, other.design.points)


def affordable_starts(evaluator: Evaluator, work: float, screened: int) -> int:
    """How many starts a halving of this much work can have, if each is the best of `screened` drawn."""
    (_, steps), *later = _ROUNDS
    first, rough = evaluator.costs.step(evaluator.first), evaluator.costs.step(evaluator.rough)
    each = (screened + steps) * first + sum(share * steps for share, steps in later) * rough
    return max(_FEWEST_STARTS, round(work / each))


def successive_halving(evaluator: Evaluator, starts: Dimensions, count: int) -> list[LocalSolution]:
    """The local solutions that come of the best `count` starts, best first."""
    if not len(starts.points):
        return []
    standing = evaluator.descend(evaluator.first, starts, 0)
    for number, (share, steps) in enumerate(_ROUNDS):
        costs = standing.outcomes["cost"]
        order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
        if not len(order):
            return []
        if number:
            order = order[np.append(True, costs[order][1:] > costs[order][:-1] * (1 + _SAME_COST))]
        passing = min(_FINALISTS, int(_is_promising(standing)[order].sum()))
        starts = pick(starts, order[: max(1, round(share * count), passing)])
        standing = evaluator.descend(evaluator.rough if number else evaluator.first, starts, steps)
    return _solutions(starts, standing)[:_FINALISTS]


def descend_further(evaluator: Evaluator, designs: Dimensions, steps: int) -> list[LocalSolution]:
    """Let a batch of designs take further steps. Returns those that move, best first."""
    return _solutions(designs, evaluator.descend(evaluator.rough, designs, steps))


def _is_promising(standing: Evaluation) -> np.typing.NDArray[np.bool_]:
    residuals = standing.problem.residuals
    others = standing.cost_of(residuals, ~has_role(residuals, TARGET, GUIDE))
    return np.asarray((standing.typical <= 1) & (others < _NEARLY_WITHIN**2), bool)


def _solutions(designs: Dimensions, standing: Evaluation) -> list[LocalSolution]:
    outcomes, misses, promising = standing.outcomes, standing.typical, _is_promising(standing)
    return [
        LocalSolution(float(outcomes["cost"][d]), pick(designs, d), float(misses[d]), bool(promising[d]))
        for d in np.argsort(outcomes["cost"], kind="stable").tolist()
        if standing.moves[d]
    ]
