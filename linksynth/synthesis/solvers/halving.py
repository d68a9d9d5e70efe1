"""A race among starts: all take a few steps, the leaders go on, and so forth (successive halving)."""

import math
from typing import NamedTuple

import numpy as np

from linksynth.synthesis.solvers.batches import differ, pick
from linksynth.synthesis.solvers.evaluator import Bench
from linksynth.synthesis.solvers.least_squares.arrays import Design

SCREENED = 4
"""Starts are drawn this many times over, and only the best enter the race."""
_HEATS = ((1.0, 10), (0.4, 25), (0.15, 60), (0.05, 160))
"""The share of the runners that is left in each heat, and the steps that it takes."""
_FINALISTS = 6


class Runner(NamedTuple):
    """A design of the rough problem, and how it stands."""

    cost: float
    design: Design
    settled: bool
    """Whether further steps would gain little."""
    miss: float
    """The root mean square of its misses, in tolerances."""

    def resembles(self, other: "Runner") -> bool:
        """Whether the two are in one valley: they look alike, or miss by the same amount."""
        level = self.miss > 1 and math.isclose(self.cost, other.cost, rel_tol=2e-3)
        return level or not differ(self.design.points, other.design.points)


def field_size(bench: Bench, work: float) -> int:
    """How many runners a race of this much work can have."""
    steps = SCREENED + sum(share * steps for share, steps in _HEATS)
    return max(3, round(work / (steps * bench.prices.step)))


def race(bench: Bench, starts: Design, runners: int) -> list[Runner]:
    """The finalists among the best `runners` starts, best first."""
    if not len(starts.points):
        return []
    standing = bench.descend(bench.rough, starts, 0)
    for share, steps in _HEATS:
        costs = standing.outcomes["cost"]
        order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
        if share < 1:
            # Runners that have met in one valley count as one.
            order = order[np.append(True, costs[order][1:] > costs[order][:-1] * (1 + 1e-4))]
        if not len(order):
            return []
        leaders = max(1, round(share * runners), min(_FINALISTS, int((standing.typical[order] <= 1).sum())))
        starts = pick(starts, order[:leaders])
        standing = bench.descend(bench.rough, starts, steps)
    return run_on(bench, starts, 8)[:_FINALISTS]


def run_on(bench: Bench, designs: Design, steps: int) -> list[Runner]:
    """Let a batch of designs take further steps. Returns those that move, best first."""
    standing = bench.descend(bench.rough, designs, steps)
    outcomes, misses = standing.outcomes, standing.typical
    return [
        Runner(float(outcomes["cost"][d]), pick(designs, d), bool(outcomes["settled"][d]), float(misses[d]))
        for d in np.argsort(outcomes["cost"], kind="stable").tolist()
        if standing.moves[d]
    ]
