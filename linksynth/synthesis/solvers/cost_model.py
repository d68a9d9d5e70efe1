"""What the kernels' work costs, in units of about a second of one processor core.

Work is counted, not timed, so that a seed gives the same answer on any machine and any number of workers. The
figures were fitted to the times of descents on several tasks. If they are off, only the length of a request
without `seconds` changes.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Floats, Records
from linksynth.kinematics.arrays import GENERAL, LARGER
from linksynth.synthesis.solvers.least_squares.arrays import TARGET, SizingProblem
from linksynth.synthesis.terms.term import Measure

CALL = 2e-4
"""One call of a kernel, with the Python around it."""

JOB = 4e-3
"""Setting up one job, and sending it and its result."""

VERIFICATION = 3e-3
"""One run of the public simulator, with the terms' checks."""

_GROUP, _TETRAD, _LOOP = 1e-8, 1.8e-7, 4.8e-7
"""Posing, at one sample, any Assur group; a group of four links and six pins; and each loop of any other."""

_ROW_PER_GROUP, _ROW_PER_LOOP = 6e-8, 2.4e-7
"""One row of the Jacobian."""

_STEP, _PER_CUBED_COLUMN = 2e-6, 8e-10
"""Solving the equations of one step."""

_SIMULATIONS_PER_STEP = 2.4
"""A step is corrected, and samples are added, this often on average."""


class CostModel(NamedTuple):
    """The work of each part of one problem's descent."""

    sample: float
    row: float
    solution: float
    samples: float
    """How many samples a typical motion has."""
    sample_work: Floats
    """Per residual: what measuring it adds to each sample of the motion."""
    row_work: Floats
    """Per residual: what it adds to each step."""

    def of(self, problem: SizingProblem, outcomes: Records) -> float:
        """The work of a batch of descents."""
        samples, rows, steps = (int(outcomes[field].sum()) for field in ("samples", "rows", "steps"))
        sample, solution = self._prices(problem)
        return CALL + samples * sample + rows * self.row + (steps + len(outcomes)) * solution

    def step(self, problem: SizingProblem) -> float:
        """The work of a typical step, with its simulations, its Jacobian and its solution."""
        (sample, solution), rows = (
            self._prices(problem),
            2 + np.count_nonzero(problem.residuals["role"] == TARGET),
        )
        return _SIMULATIONS_PER_STEP * self.samples * sample + int(rows) * self.row + solution

    def _prices(self, problem: SizingProblem) -> tuple[float, float]:
        counted = problem.residuals["weight"] > 0
        return self.sample + float(self.sample_work @ counted), self.solution + float(self.row_work @ counted)


def cost_model(problem: SizingProblem, measures: Sequence[Measure]) -> CostModel:
    """The costs of a problem whose residuals have these measures."""
    groups, residuals = problem.plan.groups, problem.residuals
    general = groups[(groups["kind"] == LARGER) & (groups["form"] == GENERAL)]
    loops = float(((general["end_cut"] - general["first_cut"]) ** 1.5).sum())
    tetrads = int(np.count_nonzero(groups["form"]))
    row = _ROW_PER_GROUP * len(groups) + _ROW_PER_LOOP * (tetrads + loops)
    travel = math.tau if problem.whole_turn else problem.stroke / (2 if np.isnan(problem.inputs[-1]) else 1)
    samples = len(problem.inputs) + travel / problem.step
    watched = np.maximum((residuals["stop"] - residuals["start"]) / len(problem.inputs), 1 / samples)
    return CostModel(
        sample=_GROUP * len(groups) + _TETRAD * tetrads + _LOOP * loops,
        row=row,
        solution=_STEP + _PER_CUBED_COLUMN * problem.columns**3,
        samples=samples,
        sample_work=watched * [measure.sample_work for measure in measures],
        row_work=row * np.array([measure.row_work for measure in measures]),
    )
