"""Drawing random linkages that move. One Assur group is drawn at a time, again until it goes all the way."""

import math

import numpy as np

from linksynth.compiled import Complexes, Floats, inline, inner, kernel
from linksynth.dispatch import call_for_float, reference
from linksynth.geometry.clearance import point_depth
from linksynth.geometry.planar import scaled, unit_turn
from linksynth.kinematics.arrays import shift_of, turn_of
from linksynth.kinematics.sweep import group_joint, joint_count
from linksynth.synthesis.solvers.least_squares.arrays import Dimensions, State, StateReference
from linksynth.synthesis.solvers.least_squares.samples import align, copy_design, lay_samples

_TRIES = 60
"""How often a group, or a point that must lie in a region, is drawn before giving up."""

_SMALLEST, _LARGEST = math.log(0.5), math.log(2.5)
"""The range of a random linkage's spread, in units of the working scale, as logarithms."""

_NEAREST = 0.05
"""No point is drawn closer to its neighbour or anchor than this share of the spread."""

_TRIES_NEARBY = 6
"""After so many points that fell outside their region, the next are drawn evenly over the region."""


@inline
def _uniform(low: float, high: float) -> float:
    return low + (high - low) * np.random.random()


@inner
def _draw_point(shared: StateReference, anchors: Complexes, point: int, spread: float) -> None:
    """Draw a point near another pin of its link, or near a place that the task names; inside its region."""
    problem, design, _ = shared[0]
    site = problem.sites[point]
    for attempt in range(_TRIES):
        if attempt < _TRIES_NEARBY:
            near = site.neighbour >= 0 and _uniform(0.0, 1.0) < 0.5
            centre = design.points[site.neighbour] if near else anchors[int(_uniform(0.0, len(anchors)))]
            distance = spread * (_NEAREST + _uniform(0.0, 1.0) * _uniform(0.3, 1.5))
            drawn = centre + scaled(unit_turn(_uniform(0.0, math.tau)), distance)
        else:
            low, high = problem.polygons[site.region].low, problem.polygons[site.region].high
            drawn = complex(_uniform(low.real, high.real), _uniform(low.imag, high.imag))
        design.points[point] = drawn
        if site.region < 0 or point_depth(problem.corners, problem.polygons[site.region], drawn) > 0:
            return


@inline
def _draw_group(
    shared: StateReference, blank: Dimensions, anchors: Complexes, index: int, spread: float
) -> bool:
    """Draw what is blank of a group's joints. Returns whether anything was."""
    problem, design, _ = shared[0]
    plan, drawn = problem.plan, False
    for number in range(joint_count(plan.groups[index])):
        j = group_joint(plan, plan.groups[index], number)
        point = plan.joints[j].point
        if plan.joints[j].slides:
            if math.isnan(blank.axes[j].real):
                design.axes[j], drawn = unit_turn(_uniform(0.0, math.tau)), True
        elif math.isnan(blank.points[point].real) and problem.sites[point].group == index:
            _draw_point(shared, anchors, point, spread)
            drawn = True
    align(problem, design)
    return drawn


@inline
def _least(sines: Floats, index: int, count: int) -> float:
    least = 1.0
    for k in range(count):
        least = min(least, sines[index, k])
    return least


@kernel
def complete_batch(
    state: State,
    designs: Dimensions,
    anchors: Complexes,
    link: int,
    good_sine: float,
    seed: int,
    poses: Complexes,
) -> int:
    """Draw, in place, the points and axes of a batch that are NaN. Returns how many groups were tried.

    A group is content with an ever smaller share of `good_sine` as its tries run out. For each design that
    moves, `poses[design, turn or shift, position]` gets the pose of `link`.
    """
    np.random.seed(seed)
    (problem, design, workspace), shared, tried = state, reference(state), 0
    for d in range(len(poses)):
        blank = Dimensions(designs.points[d], designs.axes[d], designs.inputs[d], designs.parameters[d])
        copy_design(blank, design)
        spread, count = (
            math.exp(_uniform(_SMALLEST, _LARGEST)),
            lay_samples(problem, workspace, design.inputs),
        )
        for p in range(len(design.points)):
            site = problem.sites[p]
            if site.column >= 0 and site.group < 0 and site.leader < 0 and math.isnan(design.points[p].real):
                _draw_point(shared, anchors, p, spread)
        moves = True
        for index in range(len(problem.plan.groups)):
            for attempt in range(_TRIES):
                drawn = _draw_group(shared, blank, anchors, index, spread)
                tried += 1
                moves = call_for_float(problem.solve_group, shared, index, count) == count
                enough = good_sine * (1 - attempt / _TRIES)
                if not drawn or (moves and _least(workspace.sweep.sines, index, count) > enough):
                    break
            if not moves:
                break
        if moves:
            copy_design(design, blank)
            for k in range(poses.shape[2]):
                poses[d, 0, k] = turn_of(workspace.sweep.poses, link, workspace.marks[k])
                poses[d, 1, k] = shift_of(workspace.sweep.poses, link, workspace.marks[k])
    return tried
