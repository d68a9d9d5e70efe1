"""The rows of the Jacobian: which residuals count in a step, and their derivatives."""

import math

from linksynth.compiled import inner
from linksynth.dispatch import call
from linksynth.synthesis.solvers.least_squares.adjoint import clear, complete_gradient
from linksynth.synthesis.solvers.least_squares.arrays import TARGET, StateReference


@inner
def linearise(reference: StateReference) -> int:
    """Fill the workspace's rows and Jacobian for the design that was just measured. Returns how many rows.

    Every target has a row, and so has each other residual that pushes or is within reach of doing so.
    """
    state = reference[0]
    problem, _, workspace = state
    gradient, count = workspace.gradient, 0
    for r in range(len(problem.residuals)):
        residual, sample = problem.residuals[r], workspace.worst[r]
        excess = math.inf if residual.role == TARGET else workspace.values[r] + residual.margin
        if residual.weight == 0 or not excess > -residual.reach:
            continue
        row = workspace.rows[count]
        row.residual, row.weight, row.margin, row.idle = r, residual.weight, residual.margin, excess < 0
        row.position, row.slope = -1, 0.0
        for column in range(len(gradient)):
            gradient[column] = 0.0
        clear(workspace.adjoint)
        call(problem.terms[residual.term].differentiate, reference, r, sample)
        # At sample 0 every link is where it is drawn, whatever the dimensions are.
        if sample > 0:
            row.slope = residual.weight * complete_gradient(state, sample)
            for k in range(residual.start, min(residual.stop + 1, len(problem.inputs))):
                if workspace.marks[k] == sample and math.isnan(problem.inputs[k]):
                    row.position = k
        for column in range(len(gradient)):
            workspace.jacobian[count, column] = residual.weight * gradient[column]
        count += 1
    return count
