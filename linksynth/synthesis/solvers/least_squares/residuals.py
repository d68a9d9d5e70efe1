"""Reading misses and excesses off a simulated linkage."""

import math

from linksynth.compiled import Floats, Records, inline, inner
from linksynth.geometry.planar import cross, dot, norm
from linksynth.kinematics.arrays import Shape, carry, shift_of, turn_of
from linksynth.synthesis.solvers.least_squares.arrays import (
    LONG,
    MOVE,
    PLACE,
    SHORT,
    SWING,
    TRANSMISSION,
    TURN,
    Problem,
    Workspace,
)
from linksynth.synthesis.solvers.least_squares.clearance import intrusion


@inline
def _relative_turn(poses: Floats, first: int, second: int, sample: int) -> complex:
    return turn_of(poses, second, sample) * turn_of(poses, first, sample).conjugate()


@inline
def _read_goal(problem: Problem, shape: Shape, workspace: Workspace, g: int) -> float:
    goal, poses, positions = problem.goals[g], workspace.sweep.poses, len(problem.inputs)
    cost, turns, sample, turn = 0.0, 0.0, 0, 1 + 0j
    for k in range(positions):
        if problem.weights[g, k] == 0:
            continue
        mark = workspace.marks[k]
        if goal.kind == PLACE or goal.kind == MOVE:
            drawn = shape.points[goal.point]
            value = carry(poses, goal.second, mark, drawn) - (drawn if goal.kind == MOVE else 0j)
        elif goal.kind == TURN:
            while sample < mark:
                sample += 1
                before, turn = turn, _relative_turn(poses, goal.first, goal.second, sample)
                if (before.imag < 0) != (turn.imag < 0) and (cross(before, turn) > 0) == (turn.imag < 0):
                    turns += math.tau if turn.imag < 0 else -math.tau
            value = complex(turns + math.atan2(turn.imag + 1e-300, turn.real), 0.0)
        else:
            slide = shift_of(poses, goal.second, mark) - shift_of(poses, goal.first, mark)
            value = complex(dot(turn_of(poses, goal.first, mark) * shape.axes[goal.point], slide), 0.0)
        miss = value - problem.targets[g, k]
        workspace.readings[2 * (g * positions + k)] = miss.real
        workspace.readings[2 * (g * positions + k) + 1] = miss.imag
        cost += problem.weights[g, k] * problem.weights[g, k] * dot(miss, miss)
    return cost


@inline
def _excess(problem: Problem, shape: Shape, workspace: Workspace, guard: Records) -> tuple[float, int]:
    """A guard's worst excess, and the sample that has it."""
    poses, worst, where = workspace.sweep.poses, -math.inf, 0
    if guard.kind == SHORT or guard.kind == LONG:
        over = norm(shape.points[guard.first] - shape.points[guard.second]) - guard.limit
        return (over if guard.kind == LONG else -over), where
    for k in range(workspace.marks[guard.start], workspace.marks[guard.stop] + 1):
        if guard.kind == TRANSMISSION:
            value = -workspace.sweep.sines[guard.first, k]
        elif guard.kind == SWING:
            value = -_relative_turn(poses, guard.first, guard.second, k).real
        else:
            one = carry(poses, guard.link, k, shape.points[guard.first])
            value = intrusion(
                problem.corners, guard, one, carry(poses, guard.link, k, shape.points[guard.second])
            )
        if value > worst:
            worst, where = value, k
    if guard.kind == TRANSMISSION:
        # Near a dead point it is the square of the sine that is nearly linear in the dimensions.
        worst = 0.5 * (guard.limit - worst * worst / guard.limit)
    elif guard.kind == SWING:
        turn = _relative_turn(poses, guard.first, guard.second, where)
        worst = math.atan2(abs(turn.imag), turn.real) - guard.limit
    return worst, where


@inner
def read(problem: Problem, shape: Shape, workspace: Workspace) -> float:
    """Fill `workspace.readings` from the sweep, and return the weighted sum of squares."""
    cost = 0.0
    for g in range(len(problem.goals)):
        cost += _read_goal(problem, shape, workspace, g)
    first = 2 * problem.targets.size
    for i in range(len(problem.guards)):
        guard = problem.guards[i]
        if guard.weight > 0:
            workspace.readings[first + i], workspace.worst[i] = _excess(problem, shape, workspace, guard)
            push = guard.weight * max(0.0, workspace.readings[first + i] + guard.shift)
            cost += push * push
    return cost
