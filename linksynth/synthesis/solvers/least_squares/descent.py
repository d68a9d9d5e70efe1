"""Levenberg and Marquardt's descent, for a batch of designs.

A step that locks the linkage is refused. A step that gains less than the linear model promised is bent
back toward the model's residuals before it is given up. That second-order correction costs one simulation
and no Jacobian, and lets long steps follow the narrow, curved valleys that linkages have.
"""

import math

import numpy as np

from linksynth.compiled import Floats, Records, inline, inner, kernel
from linksynth.geometry.planar import unit_turn
from linksynth.kinematics.arrays import Shape
from linksynth.synthesis.solvers.least_squares.arrays import (
    OUTCOME,
    Design,
    Equations,
    Problem,
    Workspace,
    new_equations,
    new_workspace,
    reading_count,
)
from linksynth.synthesis.solvers.least_squares.jacobian import linearise
from linksynth.synthesis.solvers.least_squares.residuals import read
from linksynth.synthesis.solvers.least_squares.samples import drive_through
from linksynth.synthesis.solvers.least_squares.step import assemble, factorise, solve_step

_EXACT = 1e-29
_CORRECTIONS = 2
_WAKINGS = 4
_WINDOW = 8
"""Progress is judged over this many steps."""


def descend(
    problem: Problem, designs: Design, steps: int, progress: float = 1e-3, workspace: Workspace | None = None
) -> tuple[Records, Floats]:
    """Improve a batch of designs in place. Returns each one's outcome and readings.

    A design is settled once its cost falls by less than the share `progress` over a few steps.
    With no steps, the designs are only simulated, and `workspace` is left with the last one's sweep.
    """
    outcomes = np.zeros(len(designs.points), OUTCOME)
    readings = np.zeros((len(outcomes), reading_count(problem)))
    trial = Design._make(np.empty(part.shape[1], part.dtype) for part in designs)
    _descend(
        problem,
        workspace or new_workspace(problem),
        new_equations(problem),
        designs,
        trial,
        outcomes,
        readings,
        steps,
        progress,
    )
    return outcomes, readings


@inner
def _copy(source: Design, target: Design) -> None:
    for p in range(len(source.points)):
        target.points[p] = source.points[p]
    for j in range(len(source.axes)):
        target.axes[j] = source.axes[j]
    for k in range(len(source.inputs)):
        target.inputs[k] = source.inputs[k]


@inner
def _advance(problem: Problem, design: Design, change: Floats) -> None:
    """Take a step. Free inputs are then put back in order and within the stroke."""
    for p in range(len(design.points)):
        column = problem.sites[p].column
        if column >= 0:
            design.points[p] += complex(change[column], change[column + 1])
    for j in range(len(design.axes)):
        if problem.axes[j].column >= 0:
            design.axes[j] *= unit_turn(change[problem.axes[j].column])
    inputs, positions = design.inputs, len(design.inputs)
    way, ceiling = math.copysign(1.0, inputs[positions - 1]), problem.stroke
    for k in range(positions - 1, 0, -1):
        if math.isnan(problem.inputs[k]):
            inputs[k] = way * min(way * (inputs[k] + change[len(change) - positions + k]), ceiling)
        else:
            ceiling = way * inputs[k]
    for k in range(1, positions):
        if math.isnan(problem.inputs[k]):
            inputs[k] = way * max(
                max(way * inputs[k], way * inputs[k - 1]), 0.0 if k < positions - 1 else 1e-9
            )


@inner
def _hold_blocked_inputs(
    problem: Problem, workspace: Workspace, inputs: Floats, count: int, pulls: Floats
) -> None:
    """Leave out of this step each free input that is pressed against its neighbour or the stroke's end."""
    last = len(inputs) - 1
    way = math.copysign(1.0, inputs[last])
    for k in range(last + 1):
        pulls[k] = 0.0
    for r in range(count):
        row = workspace.rows[r]
        if row.position >= 0 and not row.idle:
            pulls[row.position] -= (
                way * row.slope * row.weight * (workspace.readings[row.reading] + row.shift)
            )
    for r in range(count):
        k = workspace.rows[r].position
        if k >= 0:
            ahead = inputs[k + 1] if k < last else way * problem.stroke
            if inputs[k] == (ahead if pulls[k] > 0 else inputs[k - 1]):
                workspace.rows[r].position = -1


@inline
def _aim(workspace: Workspace, change: Floats, count: int) -> tuple[float, bool]:
    """Note the residual that the linear model expects of each row, and let idle rows count that would push.

    Returns the cost that the model expects, and whether any row has begun to count.
    """
    columns, cost, woken = workspace.jacobian.shape[1], 0.0, False
    for r in range(count):
        row = workspace.rows[r]
        aim = row.residual + (row.slope * change[columns + row.position] if row.position >= 0 else 0.0)
        for i in range(columns):
            aim += workspace.jacobian[r, i] * change[i]
        if aim > 0 and not row.counts:
            row.counts = woken = True
        row.aim = aim
        cost += aim * aim if aim > 0 or not row.idle else 0.0
    return cost, woken


@inline
def _set_residuals(workspace: Workspace, readings: Floats, count: int, from_aim: float) -> None:
    for r in range(count):
        row = workspace.rows[r]
        row.residual = row.weight * (readings[row.reading] + row.shift) - from_aim * row.aim


@inline
def _propose(
    workspace: Workspace, equations: Equations, readings: Floats, count: int, damping: float
) -> tuple[float, float]:
    """Solve for a step from these readings. Returns the cost that it promises, and the damping."""
    _set_residuals(workspace, readings, count, 0.0)
    for r in range(count):
        workspace.rows[r].counts = not workspace.rows[r].idle
    promised, damping = math.inf, max(damping, 1e-16)
    for _ in range(_WAKINGS):
        assemble(equations, workspace.rows, workspace.jacobian, count)
        while not factorise(equations, damping) and damping < 1e12:
            damping *= 10
        solve_step(equations, workspace.rows, workspace.jacobian, count, damping)
        promised, woken = _aim(workspace, equations.change, count)
        if not woken:
            break
    return promised, damping


@kernel
def _descend(
    problem: Problem,
    workspace: Workspace,
    equations: Equations,
    designs: Design,
    trial: Design,
    outcomes: Records,
    readings: Floats,
    steps: int,
    progress: float,
) -> None:
    # One kernel with one call of the simulator: each further call, or level of calls, compiles it again.
    shape = Shape(trial.points, trial.axes)
    for d in range(len(outcomes)):
        best, outcome = Design(designs.points[d], designs.axes[d], designs.inputs[d]), outcomes[d]
        _copy(best, trial)
        outcome.cost = promised = earlier = math.inf
        damping, growth, corrections, rows = 0.0, 2.0, 0, len(workspace.rows)
        while True:
            reached = drive_through(problem, shape, workspace, trial.inputs, outcome)
            cost = read(problem, shape, workspace) if reached == len(trial.inputs) else math.inf
            gain = (outcome.cost - cost) / abs(outcome.cost - promised) if outcome.steps else 1.0
            if gain < (0.0 if corrections else 0.5) and corrections < _CORRECTIONS and cost < math.inf:
                _set_residuals(workspace, workspace.readings, rows, 1.0)
                solve_step(equations, workspace.rows, workspace.jacobian, rows, damping)
                _advance(problem, trial, equations.change)
                corrections += 1
                continue
            improved = cost < outcome.cost
            if improved:
                _copy(trial, best)
                for i in range(len(workspace.readings)):
                    readings[d, i] = workspace.readings[i]
                eased = damping * max(0.2, 1 - (2 * min(gain, 1.0) - 1) ** 3)
                outcome.cost, damping, growth = cost, eased if outcome.steps else 0.1 * cost, 2.0
            else:
                damping, growth = damping * growth, 2 * growth
            if outcome.steps == 0:
                outcome.reached = reached
            if outcome.steps % _WINDOW == 0:
                outcome.settled, earlier = outcome.cost > (1 - progress) * earlier, outcome.cost
            outcome.settled |= not _EXACT < outcome.cost < math.inf
            if outcome.settled or outcome.steps >= steps:
                break
            if improved:
                rows = linearise(problem, shape, workspace)
                _hold_blocked_inputs(problem, workspace, best.inputs, rows, equations.curvature)
            promised, damping = _propose(workspace, equations, readings[d], rows, damping)
            outcome.rows += rows
            _copy(best, trial)
            _advance(problem, trial, equations.change)
            outcome.steps, corrections = outcome.steps + 1, 0
