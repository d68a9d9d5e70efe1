"""Kernels that size a linkage from its free parameters, one step of one chain after another.

Every quantity is one complex number in a *state*: a point, a slider's axis, a rotation (of length one)
or a travel (real). Every equation is a sum of terms, each a constant times three of those numbers.
"""

import math
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes, Floats, Integers, Records, inline, inner, kernel
from linksynth.geometry.planar import cross, dot, factor, scaled, solve, unit_turn
from linksynth.synthesis.solvers.exact.algebra import (
    burmester_roots,
    burmester_row,
    divide,
    eliminate,
    nearest,
    square,
    structure_root,
    substitute,
)

CLOSED_FORM, BURMESTER, NUMERICAL = range(3)
ROTATION, REAL_PART, IMAGINARY_PART = range(3)
FAR = 1e3
"""A pin this many task sizes away comes from a singular system, such as a dyad's trivial root."""
UNSOLVED = 1e3
"""The miss of a step that has no solution."""
_NEWTON_ITERATIONS = 40
_CONVERGED = 1e-28
"""A sum of squared misses that is zero but for rounding."""
_PATIENCE, _STALLED = 8, 1e-3
"""After so many iterations, Newton's method gives up once one changes the misses by less than this share."""
_LEAST_DAMPING, _DAMPING = 1e-14, 0.1
"""The damping is this share of the sum of squared misses, so it fades near a root."""

TERM = np.dtype([("constant", "c16"), ("first", "i8"), ("second", "i8"), ("third", "i8"), ("column", "i8")])
"""`column` counts which of its step's points `first` is. A term with none of them has their number."""
UNKNOWN = np.dtype([("slot", "i8"), ("part", "i8")])
"""One real number of the state: the angle of a slot, or its real or imaginary part."""
STEP = np.dtype(
    [
        (name, "i8")
        for name in ("method", "equation", "rows", "unknown", "points", "variables", "root", "sheared")
    ]
)
"""Its unknowns start at `unknown`: two for each point, then the variables. Slot `root` picks a root."""


class Program(NamedTuple):
    """The equations of a decomposition, and the steps that solve them."""

    start: Complexes
    """The state with only the task's data in it."""
    genes: Records
    """Where each number that the search proposes goes."""
    steps: Records
    unknowns: Records
    equations: Integers
    """Equation e is made of the terms from `equations[e]` up to `equations[e + 1]`."""
    terms: Records
    matrix_size: int
    """The side of a matrix that is large enough for every step."""


@inline
def _nudge(state: Complexes, unknown: Records, amount: float) -> None:
    if unknown.part == ROTATION:
        state[unknown.slot] *= unit_turn(amount)
    else:
        state[unknown.slot] += complex(amount, 0.0) if unknown.part == REAL_PART else complex(0.0, amount)


@inner
def _fill(program: Program, step: Records, state: Complexes, matrix: Complexes) -> None:
    """The step's equations as a linear system in its points, with the constant terms in the last column."""
    for row in range(step.rows):
        for column in range(step.points + 1):
            matrix[row, column] = 0j
        for k in range(program.equations[step.equation + row], program.equations[step.equation + row + 1]):
            term = program.terms[k]
            value = term.constant * state[term.second] * state[term.third]
            matrix[row, term.column] += value if term.column < step.points else value * state[term.first]


@inner
def _determinant(program: Program, step: Records, state: Complexes, matrix: Complexes) -> complex:
    """The determinant of a step with one more row than points. Its rows can all hold where it is zero."""
    _fill(program, step, state, matrix)
    return complex(eliminate(matrix, step.rows, step.points) * matrix[step.points, step.points])


@inner
def _place_points(program: Program, step: Records, state: Complexes, matrix: Complexes) -> float:
    """Solve for the step's points, and return by how much the row that is left over misses."""
    _fill(program, step, state, matrix)
    eliminate(matrix, step.rows, step.points)
    substitute(matrix, step.points)
    for k in range(step.points):
        if not square(matrix[k, step.points]) < FAR * FAR:
            return UNSOLVED
        state[program.unknowns[step.unknown + 2 * k].slot] = matrix[k, step.points]
    miss = math.sqrt(square(matrix[step.points, step.points])) if step.rows > step.points else 0.0
    return miss if miss < UNSOLVED else UNSOLVED


@inner
def _closed_form(program: Program, step: Records, state: Complexes, matrix: Complexes) -> float:
    """Solve for up to two variables, in each of which the determinant is linear, and then the points."""
    if step.variables == 0:
        return _place_points(program, step, state, matrix)
    x = program.unknowns[step.unknown + 2 * step.points]
    y = program.unknowns[step.unknown + 2 * step.points + step.variables - 1]
    x_turns, y_turns = x.part == ROTATION, y.part == ROTATION
    state[x.slot] = state[y.slot] = 0j
    d = _determinant(program, step, state, matrix)
    state[x.slot] = 1.0 + 0j
    b = _determinant(program, step, state, matrix) - d
    if step.variables == 1:
        state[x.slot] = nearest(-divide(d, b), x_turns)
        return _place_points(program, step, state, matrix)
    state[y.slot] = 1.0 + 0j
    a = _determinant(program, step, state, matrix) - b
    state[x.slot] = 0j
    c = _determinant(program, step, state, matrix) - d
    a -= c + d
    # The first root is on the branch of the first position, where rotations are 1 and travels 0.
    drawn = _branch(a, b, c, 1.0 + 0j if x_turns else 0j, 1.0 + 0j if y_turns else 0j, x_turns, y_turns)
    one, two = structure_root(a, b, c, d, x_turns, y_turns, 1.0)
    first = (drawn == _branch(a, b, c, one, two, x_turns, y_turns)) == (state[step.root].real < 0.5)
    side, miss = 1.0 if first else -1.0, UNSOLVED
    for _ in range(2):
        state[x.slot], state[y.slot] = structure_root(a, b, c, d, x_turns, y_turns, side)
        miss = _place_points(program, step, state, matrix)
        if miss < UNSOLVED and square(state[x.slot]) < FAR * FAR:
            break
        side = -side
    return miss


@inner
def _branch(a: complex, b: complex, c: complex, x: complex, y: complex, x_turns: bool, y_turns: bool) -> bool:
    """The sign of the Jacobian of a*x*y + b*x + c*y + d."""
    along_x, along_y = a * y + b, a * x + c
    return cross(along_x * 1j * x if x_turns else along_x, along_y * 1j * y if y_turns else along_y) > 0.0


@inner
def _burmester(
    program: Program, step: Records, state: Complexes, matrix: Complexes, spare: Complexes
) -> float:
    """Place two points so that a link beside them keeps its length in four rows."""
    for k in range(step.variables):
        state[program.unknowns[step.unknown + 4 + k].slot] = 1.0 + 0j
    _fill(program, step, state, spare)
    for k in range(step.variables):
        state[program.unknowns[step.unknown + 4 + k].slot] = 0j
    _fill(program, step, state, matrix)
    shear = 1.0 if step.sheared else 0.0
    for row in range(step.rows):
        a, b, c = matrix[row, 0], matrix[row, 1], matrix[row, 2]
        p, q, r = spare[row, 0] - a, spare[row, 1] - b, spare[row, 2] - c
        burmester_row(matrix, row, a + scaled(b, shear), b, c, p + scaled(q, shear), q, r)
    count = burmester_roots(matrix, spare)
    if count == 0:
        return UNSOLVED
    root = min(int(state[step.root].real * count), count - 1)
    near, far = divide(matrix[root, 1], matrix[root, 0]), divide(matrix[root, 2], matrix[root, 0])
    state[program.unknowns[step.unknown].slot] = near
    state[program.unknowns[step.unknown + 2].slot] = far + scaled(near, shear)
    return 0.0 if square(near) + square(far) < FAR * FAR else UNSOLVED


@inner
def _normal_equations(
    program: Program, step: Records, state: Complexes, slopes: Complexes, normal: Floats, count: int
) -> float:
    """Gauss-Newton's system for the first `count` unknowns, with its right side in row `count`.

    Returns the sum of the squared misses.
    """
    for row in range(count + 1):
        for column in range(count):
            normal[row, column] = 0.0
    total = 0.0
    for equation in range(step.equation, step.equation + step.rows):
        miss = 0j
        for slot in range(len(state)):
            slopes[0, slot] = 0j
        for k in range(program.equations[equation], program.equations[equation + 1]):
            term = program.terms[k]
            first, second, third = term.constant * state[term.first], state[term.second], state[term.third]
            miss += first * second * third
            slopes[0, term.first] += term.constant * second * third
            slopes[0, term.second] += first * third
            slopes[0, term.third] += first * second
        total += square(miss)
        for row in range(count):
            unknown = program.unknowns[step.unknown + row]
            slope = slopes[0, unknown.slot] * (state[unknown.slot] if unknown.part == ROTATION else 1.0 + 0j)
            slopes[1, row] = slope if unknown.part == REAL_PART else slope * 1j
            normal[count, row] -= dot(slopes[1, row], miss)
            for column in range(row + 1):
                normal[row, column] += dot(slopes[1, row], slopes[1, column])
                normal[column, row] = normal[row, column]
    return total


@inner
def _numerical(
    program: Program, step: Records, state: Complexes, slopes: Complexes, normal: Floats, pivots: Integers
) -> float:
    """Damped Newton's method, from the variables that the search proposed and the points that fit them."""
    total, before = 0.0, math.inf
    for iteration in range(_NEWTON_ITERATIONS):
        count = 2 * step.points + (step.variables if iteration else 0)
        total = _normal_equations(program, step, state, slopes, normal, count)
        if not total > _CONVERGED or (iteration > _PATIENCE and abs(before - total) < _STALLED * total):
            break
        before = total
        for k in range(count):
            normal[k, k] += _LEAST_DAMPING + (_DAMPING * total if iteration else 0.0)
        factor(normal, pivots, 0, count)
        solve(normal, pivots, normal[count], 0, count)
        for k in range(count):
            _nudge(state, program.unknowns[step.unknown + k], normal[count, k])
    return math.sqrt(total) if total < UNSOLVED else UNSOLVED


class ModuleWorkspace(NamedTuple):
    """Arrays for the kernels to work in, so that they allocate nothing."""

    matrix: Complexes
    spare: Complexes
    normal: Floats
    pivots: Integers


def new_workspace(program: Program) -> ModuleWorkspace:
    side = program.matrix_size
    matrix = np.zeros((side, max(side, len(program.start))), np.complex128)
    return ModuleWorkspace(matrix, matrix.copy(), np.zeros((side, side)), np.zeros(side, np.int64))


@kernel
def run_program(
    program: Program, workspace: ModuleWorkspace, genes: Floats, states: Complexes, misses: Floats
) -> None:
    """Solve the program for each row of `genes`. A miss is how far its loops stay from closing."""
    for row in range(len(genes)):
        state, miss = states[row], 0.0
        for slot in range(len(state)):
            state[slot] = program.start[slot]
        for k in range(len(program.genes)):
            _nudge(state, program.genes[k], genes[row, k])
        for k in range(len(program.steps)):
            step = program.steps[k]
            if step.method == CLOSED_FORM:
                miss += _closed_form(program, step, state, workspace.matrix)
            elif step.method == BURMESTER:
                miss += _burmester(program, step, state, workspace.matrix, workspace.spare)
            else:
                miss += _numerical(program, step, state, workspace.matrix, workspace.normal, workspace.pivots)
            if miss >= UNSOLVED:
                break
        misses[row] = miss
