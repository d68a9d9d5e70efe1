"""Measuring a simulated design: the course of each part that has a motion, and then every term."""

import math

from linksynth.compiled import Floats, inline, inner
from linksynth.dispatch import call
from linksynth.geometry.planar import cross, dot
from linksynth.kinematics.arrays import carry, shift_of, turn_of
from linksynth.synthesis.solvers.least_squares.arrays import MOVE, TARGET, TRAVEL, TURN, State, StateReference

_SMALL_TURN = 0.95
"""Above this cosine, a short series gives the angle from one sample to the next, several times faster."""


@inline
def relative_turn(poses: Floats, first: int, second: int, sample: int) -> complex:
    """How link `second` is turned against link `first`."""
    return turn_of(poses, second, sample) * turn_of(poses, first, sample).conjugate()


@inline
def _follow_angle(state: State, number: int) -> None:
    """Add up a rotation from sample to sample, so that it is not wrapped. At the positions it is exact."""
    output, workspace = state.problem.outputs[number], state.workspace
    angle, turn, position = 0.0, 1 + 0j, 0
    for k in range(workspace.marks[len(workspace.marks) - 1] + 1):
        before, turn = turn, relative_turn(workspace.sweep.poses, output.first, output.second, k)
        sine, cosine = cross(before, turn), dot(before, turn)
        if cosine > _SMALL_TURN:
            half = sine / (1 + cosine)
            square = half * half
            angle += 2 * half * (1 - square * (1 / 3 - square * (1 / 5 - square / 7)))
        else:
            angle += math.atan2(sine, cosine)
        while workspace.marks[position] < k:
            position += 1
        if workspace.marks[position] == k:
            wrapped = math.atan2(turn.imag, turn.real)
            angle = wrapped + math.tau * math.floor((angle - wrapped) / math.tau + 0.5)
        workspace.outputs[number, k] = angle


@inline
def _follow(state: State, number: int) -> None:
    problem, design, workspace = state
    output, poses = problem.outputs[number], workspace.sweep.poses
    samples = workspace.marks[len(workspace.marks) - 1] + 1
    if output.kind == TURN:
        _follow_angle(state, number)
    elif output.kind == TRAVEL:
        for k in range(samples):
            slide = shift_of(poses, output.second, k) - shift_of(poses, output.first, k)
            axis = turn_of(poses, output.first, k) * design.axes[output.point]
            workspace.outputs[number, k] = dot(axis, slide)
    else:
        drawn = design.points[output.point]
        start = drawn if output.kind == MOVE else 0j
        for k in range(samples):
            workspace.outputs[number, k] = carry(poses, output.second, k, drawn) - start


@inner
def measure(reference: StateReference, choosing: bool) -> float:
    """Fill the workspace's values from its sweep, and return their weighted sum of squares.

    With `choosing`, each term first makes its discrete choices anew. They then stand for the whole descent.
    """
    state = reference[0]
    problem, _, workspace = state
    workspace.placed[0] = -1
    for number in range(len(problem.outputs)):
        if not problem.outputs[number].driven:
            _follow(state, number)
    for t in range(len(problem.terms)):
        term = problem.terms[t]
        if choosing and term.choose:
            call(term.choose, reference, term.first, term.end)
        call(term.measure, reference, term.first, term.end)
    cost = 0.0
    for r in range(len(problem.residuals)):
        residual = problem.residuals[r]
        excess = workspace.values[r] + residual.margin
        if residual.weight > 0 and not (excess <= 0 and residual.role != TARGET):
            cost += residual.weight * residual.weight * excess * excess
    return cost
