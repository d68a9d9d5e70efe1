"""What the kernels' work costs, in units of about a second of one processor core.

Work is counted, not timed, so that a seed gives the same answer on any machine and any number of workers.
The cost_model were fitted to the times of descents on several tasks. If they are off, only the length of a
request without `seconds` changes.
"""

import math
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Records
from linksynth.kinematics.arrays import GENERAL, LARGER
from linksynth.synthesis.solvers.least_squares.arrays import BAR_CLEARANCE, SPACE, Problem

CALL = 3e-4
"""One call of a kernel, with the Python around it."""
JOB = 4e-3
"""Setting up one job, and sending it and its result."""


class CostModel(NamedTuple):
    """The work of each part of one problem's descent."""

    sample: float
    row: float
    solution: float
    simulation: float
    """A typical one, of the whole motion."""
    step: float
    """A typical one, with its simulations, its Jacobian and its solution."""

    def of(self, outcomes: Records) -> float:
        """The work of a batch of descents."""
        samples, rows, steps = (int(outcomes[field].sum()) for field in ("samples", "rows", "steps"))
        return CALL + samples * self.sample + rows * self.row + (steps + len(outcomes)) * self.solution


def cost_model_of(problem: Problem) -> CostModel:
    groups, guards = problem.plan.groups, problem.guards[problem.guards["kind"] >= SPACE]
    general = groups[(groups["kind"] == LARGER) & (groups["form"] == GENERAL)]
    loops = float(((general["end_cut"] - general["first_cut"]) ** 1.5).sum())
    tetrads = int(np.count_nonzero(groups["form"]))
    edges = float(
        (guards["end_corner"] - guards["first_corner"]) @ np.where(guards["kind"] == BAR_CLEARANCE, 4, 1)
    )
    sample = 1e-8 * len(groups) + 1.8e-7 * tetrads + 4.8e-7 * loops + 2e-9 * edges
    row, solution = 6e-8 * len(groups) + 2.4e-7 * (tetrads + loops), 2e-6 + 8e-10 * problem.columns**3
    travel = math.tau if problem.whole_turn else problem.stroke / (2 if np.isnan(problem.inputs[-1]) else 1)
    simulation = sample * (len(problem.inputs) + travel / problem.step)
    rows = 2 * int(np.count_nonzero(problem.weights)) + 2
    return CostModel(sample, row, solution, simulation, 2.4 * simulation + rows * row + solution)
