"""From a template to the numbers that the kernels work on."""

import math
from collections.abc import Mapping

import numpy as np

from linksynth.compiled import Complexes, Floats, Records
from linksynth.kinematics.arrays import Plan
from linksynth.kinematics.plan import make_plan, shape_of
from linksynth.kinematics.simulation import point_owners
from linksynth.model.linkage import GROUND
from linksynth.synthesis.constraints import least_transmission, make_guards, working_scale
from linksynth.synthesis.solvers.least_squares.arrays import (
    AXIS,
    GOAL,
    MOVE,
    PLACE,
    SITE,
    TRAVEL,
    TURN,
    Problem,
)
from linksynth.synthesis.template import Template
from linksynth.task.model import Motion, Task

_STEP = math.radians(12)
_SLIDER_STROKE = 4.0


def make_problem(
    template: Template, swings: Mapping[str, float] | None = None, positions: list[int] | None = None
) -> Problem:
    """The problem of sizing a template, at all its positions or at some.

    `swings` limits how far joints may turn from the first position, by id and in radians.
    """
    task, linkage = template.task, template.linkage
    origin, scale = sum(task.box) / 2, working_scale(task)
    plan = make_plan(linkage)
    sites, axes, columns = _dimensions(template, plan, origin, scale)
    goals, targets = _goals(template, origin, scale)
    inputs, driven = _prescribed_inputs(template, plan, goals, targets)
    weights = np.where(np.isnan(targets), 0.0, 1 / goals["tolerance"][:, None])
    weights[driven] = 0.0
    kept = slice(None) if positions is None else positions
    guards, corners = make_guards(template, plan, sites, swings or {}, len(inputs[kept]))
    span = float(np.nanmax(inputs) - np.nanmin(inputs))
    if np.isnan(inputs[-1]):
        span = max(span, _SLIDER_STROKE if linkage.driver.slides else math.tau)
    whole_turn = bool(task.constraints.full_rotation)
    return Problem(
        plan=plan,
        paths=_paths(plan),
        sites=sites,
        axes=axes,
        columns=columns,
        inputs=inputs[kept],
        stroke=span,
        whole_turn=whole_turn,
        step=_STEP if whole_turn else max(min(_STEP, span / 6), span / 2000, 1e-9),
        least_sine=math.sin(least_transmission(task)),
        goals=goals,
        targets=np.ascontiguousarray(targets[:, kept]),
        weights=np.ascontiguousarray(weights[:, kept] / (weights[weights > 0].min(initial=math.inf))),
        guards=guards,
        corners=(corners - origin) / scale,
        origin=origin,
        scale=scale,
    )


def tolerance_of(task: Task, motion: Motion) -> float:
    """A motion's tolerance in the task's units, with its default filled in."""
    return motion.tolerance or (
        1e-6 / task.angle_unit.radians if is_angular(task, motion) else 1e-6 * task.size
    )


def is_angular(task: Task, motion: Motion) -> bool:
    return motion.link is not None or any(j.id == motion.joint and not j.slides for j in task.joints)


def _paths(plan: Plan) -> Floats:
    paths = np.zeros((len(plan.tree_joints) + 1, len(plan.joints)))
    for link, parent, joint, sign, *_ in plan.tree_joints.tolist():
        paths[link] = paths[parent]
        paths[link, joint] = sign
    return paths


def _dimensions(
    template: Template, plan: Plan, origin: complex, scale: float
) -> tuple[Records, Records, int]:
    """The points and the axes, with a column for each number that the sizing may choose."""
    task, linkage = template.task, template.linkage
    drawn = shape_of(linkage, origin, scale)
    pins = {joint.point for joint in linkage.joints if not joint.slides}
    traced = {motion.point for motion in task.motions}
    aimed = {motion.point for motion in task.motions if motion.entries[0] is not None}
    loose = ((pins | traced) - set(task.places)) | (aimed - {joint.point for joint in task.joints})
    sites, axes = np.full(len(linkage.points), -1, SITE), np.full(len(linkage.joints), -1, AXIS)
    sites["place"], axes["direction"] = drawn.points, drawn.axes
    free_points = [p for p, point in enumerate(linkage.points) if point.id in loose]
    free_axes = np.flatnonzero(np.isnan(drawn.axes))
    sites["column"][free_points] = 2 * np.arange(len(free_points))
    axes["column"][free_axes] = 2 * len(free_points) + np.arange(len(free_axes))
    _order_pins(plan, sites)
    return sites, axes, 2 * len(free_points) + len(free_axes)


def _order_pins(plan: Plan, sites: Records) -> None:
    """Note the group that first uses each pin, and the pin of the same link that was met before it."""
    latest: dict[int, int] = {}
    for index, group in enumerate(plan.groups):
        hung = plan.tree_joints["joint"][group["first_tree_joint"] : group["end_tree_joint"]]
        joints = plan.joints[[*hung, *plan.cuts[group["first_cut"] : group["end_cut"]]]]
        for first, second, point, slides in joints.tolist():
            if not slides and sites["group"][point] < 0:
                sites["group"][point] = index
                sites["neighbour"][point] = latest.get(second, latest.get(first, -1))
                latest[first] = latest[second] = point


def _goals(template: Template, origin: complex, scale: float) -> tuple[Records, Complexes]:
    task, linkage = template.task, template.linkage
    links = [link.id for link in linkage.links]
    ground, owners, goals, targets = links.index(GROUND), point_owners(linkage), [], []
    for motion in task.motions:
        unit = task.angle_unit.radians if is_angular(task, motion) else 1 / scale
        start, entries = 0j, [*(motion.rotations or motion.values or task.targets(motion))]
        if motion.point is not None:
            point = [point.id for point in linkage.points].index(motion.point)
            placed = bool(motion.positions) or motion.point in task.places
            goal, start = (PLACE if placed else MOVE, point, ground, owners[point]), origin * placed
        elif motion.link is not None:
            goal = TURN, -1, ground, links.index(motion.link)
        else:
            j, joint = next((j, joint) for j, joint in enumerate(linkage.joints) if joint.id == motion.joint)
            goal = (
                TRAVEL if joint.slides else TURN,
                j,
                links.index(joint.links[0]),
                links.index(joint.links[1]),
            )
        goals.append((*goal, tolerance_of(task, motion) * unit))
        targets.append([math.nan if entry is None else (entry - start) * unit for entry in entries])
    return np.array(goals, GOAL), np.array(targets, complex)


def _prescribed_inputs(
    template: Template, plan: Plan, goals: Records, targets: Complexes
) -> tuple[Floats, list[int]]:
    """The input at each position (NaN where free), and the goal that this meets by itself, if any."""
    first, second, _, slides = plan.joints[plan.driver].tolist()
    free = np.array([0.0, *[math.nan] * (targets.shape[1] - 1)])
    for g, motion in enumerate(template.task.motions):
        if goals[g]["kind"] != (TRAVEL if slides else TURN) or {first, second} != {*goals[g].tolist()[2:4]}:
            continue
        inputs = targets[g].real * (1.0 if goals[g]["second"] == second else -1.0)
        if motion.joint is not None and not np.isnan(inputs).any():
            return inputs, [g]
        inputs[0] = 0.0
        steps = np.diff(inputs[~np.isnan(inputs)])
        in_order = (steps >= 0).all() or (steps <= 0).all()
        if in_order and (slides or abs(steps.sum()) <= math.tau * (1 + 1e-3)):
            return inputs, [g]
    return free, []
