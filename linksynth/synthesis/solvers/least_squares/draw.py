"""Drawing random linkages that move. One Assur group is drawn at a time, again until it goes all the way."""

import math

import numpy as np

from linksynth.compiled import Complexes, Floats, inline, inner, kernel
from linksynth.geometry.planar import scaled, unit_turn
from linksynth.kinematics.arrays import Shape, shift_of, turn_of
from linksynth.kinematics.sweep import group_joint, joint_count, solve_group, start_as_drawn
from linksynth.synthesis.solvers.least_squares.arrays import SPACE, Design, Problem, Workspace, new_workspace
from linksynth.synthesis.solvers.least_squares.clearance import intrusion
from linksynth.synthesis.solvers.least_squares.samples import lay_samples

_TRIES = 60


def complete(
    problem: Problem, designs: Design, link: int, least_sine: float, seed: int
) -> tuple[Complexes, int]:
    """Draw, in place, the pins and axes of a batch that are NaN.

    Returns the link's turn and shift as [design, turn or shift, position], which are NaN for a design that
    never moved, and how many groups were tried.
    """
    poses = np.full((len(designs.points), 2, len(problem.inputs)), np.nan, complex)
    blank = Shape(np.empty(len(problem.sites), complex), np.empty(len(problem.axes), complex))
    anchors = np.concatenate([problem.sites["place"], problem.corners, [0j]])
    anchors = anchors[~np.isnan(anchors)]
    tried = _complete(problem, new_workspace(problem), designs, blank, anchors, link, least_sine, seed, poses)
    return poses, tried


@inline
def _uniform(low: float, high: float) -> float:
    return low + (high - low) * np.random.random()


@inner
def _draw_pin(problem: Problem, points: Complexes, anchors: Complexes, point: int, spread: float) -> None:
    """Near another pin of its link, or near a place that the task names; inside the allowed space."""
    neighbour = problem.sites[point].neighbour
    for _ in range(_TRIES):
        near = neighbour >= 0 and _uniform(0.0, 1.0) < 0.5
        centre = points[neighbour] if near else anchors[int(_uniform(0.0, len(anchors)))]
        distance = spread * (0.05 + _uniform(0.0, 1.0) * _uniform(0.3, 1.5))
        points[point] = centre + scaled(unit_turn(_uniform(0.0, math.tau)), distance)
        if len(problem.guards) == 0 or problem.guards[0].kind != SPACE:
            return
        if intrusion(problem.corners, problem.guards[0], points[point], points[point]) < 0:
            return
        spread *= 0.93


@inline
def _draw_group(
    problem: Problem, shape: Shape, blank: Shape, anchors: Complexes, index: int, spread: float
) -> bool:
    """Draw what is blank of a group's joints. Returns whether anything was."""
    plan, drawn = problem.plan, False
    for number in range(joint_count(plan.groups[index])):
        j = group_joint(plan, plan.groups[index], number)
        point = plan.joints[j].point
        if plan.joints[j].slides:
            if math.isnan(blank.axes[j].real):
                shape.axes[j], drawn = unit_turn(_uniform(0.0, math.tau)), True
        elif math.isnan(blank.points[point].real) and problem.sites[point].group == index:
            _draw_pin(problem, shape.points, anchors, point, spread)
            drawn = True
    return drawn


@inline
def _least(sines: Floats, index: int, count: int) -> float:
    least = 1.0
    for k in range(count):
        least = min(least, sines[index, k])
    return least


@kernel
def _complete(
    problem: Problem,
    workspace: Workspace,
    designs: Design,
    blank: Shape,
    anchors: Complexes,
    link: int,
    least_sine: float,
    seed: int,
    poses: Complexes,
) -> int:
    np.random.seed(seed)
    plan, sweep, tried = problem.plan, workspace.sweep, 0
    for d in range(len(poses)):
        shape, spread = Shape(designs.points[d], designs.axes[d]), math.exp(_uniform(-0.7, 0.9))
        for p in range(len(shape.points)):
            blank.points[p] = shape.points[p]
        for j in range(len(shape.axes)):
            blank.axes[j] = shape.axes[j]
        count, moves = lay_samples(problem, workspace, designs.inputs[d]), True
        for index in range(len(plan.groups)):
            for attempt in range(_TRIES):
                drawn = _draw_group(problem, shape, blank, anchors, index, spread)
                start_as_drawn(plan, shape, sweep, index)
                tried += 1
                moves = solve_group(plan, shape, sweep, index, count) == count
                if not drawn or (
                    moves and _least(sweep.sines, index, count) > least_sine * (1 - attempt / _TRIES)
                ):
                    break
            if not moves:
                break
        if moves:
            for k in range(poses.shape[2]):
                poses[d, 0, k] = turn_of(sweep.poses, link, workspace.marks[k])
                poses[d, 1, k] = shift_of(sweep.poses, link, workspace.marks[k])
    return tried
