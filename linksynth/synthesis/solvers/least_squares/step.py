"""The damped normal equations of one step.

Each free input is eliminated on its own (a Schur complement), so a step's cost grows only in proportion
to the number of positions.
"""

import math

from linksynth.compiled import Floats, Records, inline, inner
from linksynth.synthesis.solvers.least_squares.arrays import NormalEquations


@inline
def _add_outer(matrix: Floats, vectors: Floats, v: int, share: float) -> None:
    """Add a multiple of the outer product of `vectors[v]` to the lower triangle."""
    for i in range(len(matrix)):
        entry = share * vectors[v, i]
        if entry != 0:
            for block in range(i // 4 + 1):
                for k in range(4):
                    matrix[i, 4 * block + k] += entry * vectors[v, 4 * block + k]


@inner
def assemble(equations: NormalEquations, rows: Records, jacobian: Floats, count: int) -> None:
    """Sum the rows that count into the normal equations."""
    normal, coupling, curvature, columns = (
        equations.normal,
        equations.coupling,
        equations.curvature,
        jacobian.shape[1],
    )
    for i in range(columns):
        for block in range(i // 4 + 1):
            k, a, b, c, d = 4 * block, 0.0, 0.0, 0.0, 0.0
            for r in range(count):
                entry = jacobian[r, i] if rows[r].counts else 0.0
                a, b = a + entry * jacobian[r, k], b + entry * jacobian[r, k + 1]
                c, d = c + entry * jacobian[r, k + 2], d + entry * jacobian[r, k + 3]
            normal[i, k], normal[i, k + 1], normal[i, k + 2], normal[i, k + 3] = a, b, c, d
    for position in range(len(curvature)):
        curvature[position] = 0.0
        for i in range(columns):
            coupling[position, i] = 0.0
    for r in range(count):
        position, slope = rows[r].position, rows[r].slope
        if position >= 0 and rows[r].counts:
            curvature[position] += slope * slope
            for i in range(columns):
                coupling[position, i] += slope * jacobian[r, i]


@inner
def factorise(equations: NormalEquations, damping: float) -> bool:
    """Cholesky's factor of the damped equations, with reciprocals on its diagonal. False if there is none."""
    factor, columns = equations.factor, len(equations.factor)
    for i in range(columns):
        for k in range(i + 1):
            factor[i, k] = equations.normal[i, k]
        factor[i, i] += damping
    for position in range(len(equations.curvature)):
        if equations.curvature[position] > 0:
            _add_outer(factor, equations.coupling, position, -1 / (equations.curvature[position] + damping))
    for i in range(columns):
        for k in range(i + 1):
            total = factor[i, k]
            for m in range(k):
                total -= factor[i, m] * factor[k, m]
            if k < i:
                factor[i, k] = total * factor[k, k]
            elif total > 0:
                factor[i, i] = 1 / math.sqrt(total)
            else:
                return False
    return True


@inner
def solve_step(
    equations: NormalEquations, rows: Records, jacobian: Floats, count: int, damping: float
) -> None:
    """Fill `equations.change` with the damped step that cancels the rows' residuals."""
    factor, change, coupling, columns = (
        equations.factor,
        equations.change,
        equations.coupling,
        jacobian.shape[1],
    )
    for i in range(len(change)):
        change[i] = 0.0
    for r in range(count):
        residual = rows[r].value if rows[r].counts else 0.0
        for i in range(columns):
            change[i] -= residual * jacobian[r, i]
        if rows[r].position >= 0:
            change[columns + rows[r].position] -= residual * rows[r].slope
    for position in range(len(coupling)):
        if equations.curvature[position] > 0:
            share = change[columns + position] = change[columns + position] / (
                equations.curvature[position] + damping
            )
            for i in range(columns):
                change[i] -= share * coupling[position, i]
    for i in range(columns):
        total = change[i]
        for k in range(i):
            total -= factor[i, k] * change[k]
        change[i] = total * factor[i, i]
    for i in range(columns - 1, -1, -1):
        solved = change[i] = change[i] * factor[i, i]
        for k in range(i):
            change[k] -= factor[i, k] * solved
    for position in range(len(coupling)):
        if equations.curvature[position] > 0:
            total = 0.0
            for i in range(columns):
                total += coupling[position, i] * change[i]
            change[columns + position] -= total / (equations.curvature[position] + damping)
