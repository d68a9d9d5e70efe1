"""Levenberg and Marquardt's descent, for a batch of designs.

A step that locks the linkage is refused. A step that gains less than the linear model promised is bent
back toward the model's residuals before it is given up. That second-order correction costs one simulation
and no Jacobian, and lets long steps follow the narrow, curved valleys that linkages have.
"""

import math

from linksynth.compiled import Floats, Records, inline, inner, kernel
from linksynth.dispatch import reference
from linksynth.geometry.planar import unit_turn
from linksynth.synthesis.solvers.least_squares.arrays import (
    Dimensions,
    NormalEquations,
    SizingProblem,
    State,
    Workspace,
)
from linksynth.synthesis.solvers.least_squares.jacobian import linearise
from linksynth.synthesis.solvers.least_squares.residuals import measure
from linksynth.synthesis.solvers.least_squares.samples import copy_design, drive_through
from linksynth.synthesis.solvers.least_squares.step import assemble, factorise, solve_step

_EXACT = 1e-29
"""A lower cost is only rounding."""

_CORRECTIONS = 2
"""How many times a step may be bent back before it is given up."""

_POOR_GAIN = 0.5
"""A step that gains less than this share of what the linear model promised is bent back."""

_ACTIVE_SET_ROUNDS = 4
"""How many times a step is solved again with the limits that it would break."""

_WINDOW = 8
"""Progress is judged over this many steps."""

_FIRST_DAMPING = 0.1
"""As a share of the first cost. Later dampings follow Nielsen's rule."""

_LEAST_DAMPING, _MOST_DAMPING = 1e-16, 1e12


@inner
def _advance(problem: SizingProblem, design: Dimensions, change: Floats) -> None:
    """Take a step. Free inputs are then put back in order and within the stroke."""
    for p in range(len(design.points)):
        column = problem.sites[p].column
        if column >= 0:
            design.points[p] += complex(change[column], change[column + 1])
    for j in range(len(design.axes)):
        if problem.axes[j].column >= 0:
            design.axes[j] *= unit_turn(change[problem.axes[j].column])
    for k in range(len(design.parameters)):
        if problem.parameters[k].column >= 0:
            design.parameters[k] += change[problem.parameters[k].column]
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
    problem: SizingProblem, workspace: Workspace, inputs: Floats, count: int, pulls: Floats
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
                way * row.slope * row.weight * (workspace.values[row.residual] + row.margin)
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
        aim = row.value + (row.slope * change[columns + row.position] if row.position >= 0 else 0.0)
        for i in range(columns):
            aim += workspace.jacobian[r, i] * change[i]
        if aim > 0 and not row.counts:
            row.counts = woken = True
        row.aim = aim
        cost += aim * aim if aim > 0 or not row.idle else 0.0
    return cost, woken


@inline
def _set_values(workspace: Workspace, values: Floats, count: int, from_aim: float) -> None:
    for r in range(count):
        row = workspace.rows[r]
        row.value = row.weight * (values[row.residual] + row.margin) - from_aim * row.aim


@inline
def _propose(
    workspace: Workspace, equations: NormalEquations, values: Floats, count: int, damping: float
) -> tuple[float, float]:
    """Solve for a step from these values. Returns the cost that it promises, and the damping."""
    _set_values(workspace, values, count, 0.0)
    for r in range(count):
        workspace.rows[r].counts = not workspace.rows[r].idle
    promised, damping = math.inf, max(damping, _LEAST_DAMPING)
    for _ in range(_ACTIVE_SET_ROUNDS):
        assemble(equations, workspace.rows, workspace.jacobian, count)
        while not factorise(equations, damping) and damping < _MOST_DAMPING:
            damping *= 10
        solve_step(equations, workspace.rows, workspace.jacobian, count, damping)
        promised, woken = _aim(workspace, equations.change, count)
        if not woken:
            break
    return promised, damping


@kernel
def descend_batch(
    state: State,
    equations: NormalEquations,
    designs: Dimensions,
    outcomes: Records,
    values: Floats,
    steps: int,
    progress: float,
) -> None:
    """Improve each design in place, and note its outcome and its residuals' values.

    A design is settled once its cost falls by less than the share `progress` over a few steps. With no steps
    the designs are only measured, and the state is left with the last one's sweep.
    """
    (problem, trial, workspace), shared = state, reference(state)
    for d in range(len(outcomes)):
        best = Dimensions(designs.points[d], designs.axes[d], designs.inputs[d], designs.parameters[d])
        outcome = outcomes[d]
        copy_design(best, trial)
        outcome.cost = promised = earlier = math.inf
        settled = False
        damping, growth, corrections, rows = 0.0, 2.0, 0, len(workspace.rows)
        while True:
            reached = drive_through(shared, outcome)
            cost = measure(shared, outcome.steps == 0) if reached == len(trial.inputs) else math.inf
            gain = (outcome.cost - cost) / abs(outcome.cost - promised) if outcome.steps else 1.0
            if gain < (0.0 if corrections else _POOR_GAIN) and corrections < _CORRECTIONS and cost < math.inf:
                _set_values(workspace, workspace.values, rows, 1.0)
                solve_step(equations, workspace.rows, workspace.jacobian, rows, damping)
                _advance(problem, trial, equations.change)
                corrections += 1
                continue
            improved = cost < outcome.cost
            if improved:
                copy_design(trial, best)
                for r in range(len(workspace.values)):
                    values[d, r] = workspace.values[r]
                eased = damping * max(0.2, 1 - (2 * min(gain, 1.0) - 1) ** 3)
                outcome.cost, damping, growth = cost, eased if outcome.steps else _FIRST_DAMPING * cost, 2.0
            else:
                damping, growth = damping * growth, 2 * growth
            if outcome.steps == 0:
                outcome.reached = reached
            if outcome.steps % _WINDOW == 0:
                settled, earlier = outcome.cost > (1 - progress) * earlier, outcome.cost
            if settled or not _EXACT < outcome.cost < math.inf or outcome.steps >= steps:
                break
            if improved:
                rows = linearise(shared)
                _hold_blocked_inputs(problem, workspace, best.inputs, rows, equations.curvature)
            promised, damping = _propose(workspace, equations, values[d], rows, damping)
            outcome.rows += rows
            copy_design(best, trial)
            _advance(problem, trial, equations.change)
            outcome.steps, corrections = outcome.steps + 1, 0
