"""A race among starts: all take a few steps, the leaders go on, and so forth (successive halving)."""

import math
from typing import NamedTuple

import numpy as np

from linksynth.synthesis.solvers.batches import differ, pick
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import Design

SCREENED = 4
"""Starts are drawn this many times over, and only the best enter the race."""
_HEATS = ((1.0, 10), (0.4, 25), (0.15, 60), (0.05, 160))
"""The share of the solutions that is left in each heat, and the steps that it takes."""
_FINALISTS = 6


class Solution(NamedTuple):
    """A design of the rough problem, and how it stands."""

    cost: float
    design: Design
    settled: bool
    """Whether further steps would gain little."""
    miss: float
    """The root mean square of its misses, in tolerances."""

    def resembles(self, other: "Solution") -> bool:
        """Whether the two are in one valley: they look alike, or miss by the same amount."""
        level = self.miss > 1 and math.isclose(self.cost, other.cost, rel_tol=2e-3)
        return level or not differ(self.design.points, other.design.points)


def field_size(evaluator: Evaluator, work: float) -> int:
    """How many solutions a race of this much work can have."""
    steps = SCREENED + sum(share * steps for share, steps in _HEATS)
    return max(3, round(work / (steps * evaluator.cost_model.step)))


def race(evaluator: Evaluator, starts: Design, solutions: int) -> list[Solution]:
    """The finalists among the best `solutions` starts, best first."""
    if not len(starts.points):
        return []
    standing = evaluator.descend(evaluator.rough, starts, 0)
    for share, steps in _HEATS:
        costs = standing.outcomes["cost"]
        order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
        if share < 1:
            # Solutions that have met in one valley count as one.
            order = order[np.append(True, costs[order][1:] > costs[order][:-1] * (1 + 1e-4))]
        if not len(order):
            return []
        leaders = max(1, round(share * solutions), min(_FINALISTS, int((standing.typical[order] <= 1).sum())))
        starts = pick(starts, order[:leaders])
        standing = evaluator.descend(evaluator.rough, starts, steps)
    return run_on(evaluator, starts, 8)[:_FINALISTS]


def run_on(evaluator: Evaluator, designs: Design, steps: int) -> list[Solution]:
    """Let a batch of designs take further steps. Returns those that move, best first."""
    standing = evaluator.descend(evaluator.rough, designs, steps)
    outcomes, misses = standing.outcomes, standing.typical
    return [
        Solution(float(outcomes["cost"][d]), pick(designs, d), bool(outcomes["settled"][d]), float(misses[d]))
        for d in np.argsort(outcomes["cost"], kind="stable").tolist()
        if standing.moves[d]
    ]
