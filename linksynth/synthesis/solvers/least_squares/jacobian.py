"""The derivatives of the readings by every free dimension, found by statics.

By virtual work, a reading's derivatives are the joint loads that hold the linkage still against a unit
load on what is read. So one pass from the last Assur group to the first gives a whole row of the
Jacobian, however many dimensions there are.
"""

import math

from linksynth.compiled import Records, inline, inner
from linksynth.geometry.planar import cross, left_of, norm, scaled, solve_transposed
from linksynth.kinematics.arrays import DRIVEN, LARGER, Plan, Shape, carry, shift_of, turn_of
from linksynth.kinematics.groups import factor_group, find_joint_position, group_sine, power, reaction
from linksynth.kinematics.sweep import group_joint, joint_count, joint_position_dyad_sine
from linksynth.synthesis.solvers.least_squares.arrays import (
    LONG,
    MOVE,
    SHORT,
    SWING,
    TRANSMISSION,
    TRAVEL,
    TURN,
    Problem,
    Workspace,
)
from linksynth.synthesis.solvers.least_squares.clearance import intrusion

_NUDGE = 1e-7


@inline
def _add_to_point(problem: Problem, workspace: Workspace, r: int, point: int, gradient: complex) -> None:
    column = problem.sites[point].column
    if column >= 0:
        workspace.jacobian[r, column] += gradient.real
        workspace.jacobian[r, column + 1] += gradient.imag


@inline
def _load(
    problem: Problem, workspace: Workspace, first: int, second: int, force: complex, moment: float
) -> None:
    """Put a load on link `second` and its opposite on link `first`."""
    for joint in range(len(workspace.forces)):
        share = problem.paths[second, joint] - problem.paths[first, joint]
        workspace.forces[joint] += scaled(force, share)
        workspace.moments[joint] += moment * share


@inline
def _pull(
    problem: Problem, shape: Shape, workspace: Workspace, r: int, link: int, point: int, force: complex
) -> None:
    """Row r grows by `force` for each unit that a link's point moves."""
    poses, sample = workspace.sweep.poses, workspace.rows[r].sample
    moment = cross(carry(poses, link, sample, shape.points[point]), force)
    _load(problem, workspace, problem.plan.ground, link, force, moment)
    _add_to_point(problem, workspace, r, point, turn_of(poses, link, sample).conjugate() * force)


@inline
def _load_goal(problem: Problem, shape: Shape, workspace: Workspace, r: int) -> None:
    row, poses = workspace.rows[r], workspace.sweep.poses
    goal = problem.goals[row.reading // (2 * len(problem.inputs))]
    if goal.kind == TURN:
        _load(problem, workspace, goal.first, goal.second, 0j, row.weight)
    elif goal.kind == TRAVEL:
        force = scaled(workspace.sweep.joint_positions[goal.point], row.weight)
        _load(
            problem,
            workspace,
            goal.first,
            goal.second,
            force,
            cross(shift_of(poses, goal.first, row.sample), force),
        )
    else:
        force = complex(0.0, row.weight) if row.reading % 2 else complex(row.weight, 0.0)
        _pull(problem, shape, workspace, r, goal.second, goal.point, force)
        if goal.kind == MOVE:
            _add_to_point(problem, workspace, r, goal.point, -force)


@inner
def _sine(plan: Plan, workspace: Workspace, index: int) -> float:
    """A group's transmission sine from `sweep.joint_positions`. This leaves a larger group factored."""
    group = plan.groups[index]
    if group.kind != LARGER:
        return abs(joint_position_dyad_sine(plan, workspace.sweep, group))
    factor_group(plan, workspace.sweep, group)
    return group_sine(plan, workspace.sweep, group)


@inner
def _load_transmission(problem: Problem, shape: Shape, workspace: Workspace, r: int, guard: Records) -> None:
    """The sine depends only on where the group's joints are, so differences on those are cheap."""
    plan, joint_positions, index = problem.plan, workspace.sweep.joint_positions, guard.first
    group, sine = plan.groups[index], _sine(plan, workspace, index)
    per_nudge = -workspace.rows[r].weight * sine / (guard.limit * _NUDGE)
    for number in range(joint_count(group)):
        j = group_joint(plan, group, number)
        joint, joint_position = plan.joints[j], joint_positions[j]
        joint_positions[j] = joint_position + (
            scaled(left_of(joint_position), _NUDGE) if joint.slides else complex(_NUDGE, 0.0)
        )
        along = (_sine(plan, workspace, index) - sine) * per_nudge
        if joint.slides:
            _load(problem, workspace, plan.ground, joint.first, 0j, along)
            if problem.axes[j].column >= 0:
                workspace.jacobian[r, problem.axes[j].column] += along
        else:
            joint_positions[j] = joint_position + complex(0.0, _NUDGE)
            across = (_sine(plan, workspace, index) - sine) * per_nudge
            _pull(problem, shape, workspace, r, joint.first, joint.point, complex(along, across))
        joint_positions[j] = joint_position
    _sine(plan, workspace, index)


@inline
def _load_clearance(problem: Problem, shape: Shape, workspace: Workspace, r: int, guard: Records) -> None:
    row, corners = workspace.rows[r], problem.corners
    for end in range(2):
        point, far = (guard.second, guard.first) if end else (guard.first, guard.second)
        one = carry(workspace.sweep.poses, guard.link, row.sample, shape.points[point])
        two = carry(workspace.sweep.poses, guard.link, row.sample, shape.points[far])
        excess = workspace.readings[row.reading]
        along = intrusion(corners, guard, one + _NUDGE, two) - excess
        across = intrusion(corners, guard, one + complex(0.0, _NUDGE), two) - excess
        _pull(
            problem,
            shape,
            workspace,
            r,
            guard.link,
            point,
            scaled(complex(along, across), row.weight / _NUDGE),
        )
        if point == far:
            break


@inline
def _load_guard(problem: Problem, shape: Shape, workspace: Workspace, r: int, guard: Records) -> None:
    row, poses = workspace.rows[r], workspace.sweep.poses
    if guard.kind == TRANSMISSION:
        _load_transmission(problem, shape, workspace, r, guard)
    elif guard.kind == SWING:
        way = cross(turn_of(poses, guard.first, row.sample), turn_of(poses, guard.second, row.sample))
        _load(problem, workspace, guard.first, guard.second, 0j, math.copysign(row.weight, way))
    else:
        _load_clearance(problem, shape, workspace, r, guard)


@inline
def _pass_on(plan: Plan, workspace: Workspace, c: int, first: float, second: float) -> None:
    """Send so much of each of cut c's two reactions around its loop."""
    cut = plan.cuts[c]
    force_one, moment_one = reaction(plan.joints[cut].slides, workspace.sweep.joint_positions[cut], 0)
    force_two, moment_two = reaction(plan.joints[cut].slides, workspace.sweep.joint_positions[cut], 1)
    force, moment = (
        scaled(force_one, first) + scaled(force_two, second),
        moment_one * first + moment_two * second,
    )
    for joint in range(len(workspace.forces)):
        workspace.forces[joint] += scaled(force, plan.loops[c, joint])
        workspace.moments[joint] += moment * plan.loops[c, joint]


@inline
def _joint_power(plan: Plan, workspace: Workspace, joint: int) -> float:
    return power(
        plan.joints[joint].slides,
        workspace.sweep.joint_positions[joint],
        workspace.forces[joint],
        workspace.moments[joint],
    )


@inline
def _dyad_equation(plan: Plan, workspace: Workspace, c: int, joint: int) -> tuple[float, float, float]:
    """The powers, on an outer joint, of the knee's two reactions and of the load that they must cancel."""
    joint_positions, cut, slides = workspace.sweep.joint_positions, plan.cuts[c], plan.joints[joint].slides
    force_one, moment_one = reaction(plan.joints[cut].slides, joint_positions[cut], 0)
    force_two, moment_two = reaction(plan.joints[cut].slides, joint_positions[cut], 1)
    return (
        power(slides, joint_positions[joint], force_one, moment_one),
        power(slides, joint_positions[joint], force_two, moment_two),
        -plan.loops[c, joint] * _joint_power(plan, workspace, joint),
    )


@inline
def _balance(plan: Plan, workspace: Workspace) -> None:
    """Add the reactions that leave no joint but the input with any power."""
    sweep = workspace.sweep
    for index in range(len(plan.groups) - 1, -1, -1):
        group = plan.groups[index]
        if group.kind == LARGER:
            for h in range(group.first_tree_joint, group.end_tree_joint):
                if plan.tree_joints[h].column >= 0:
                    sweep.vector[plan.tree_joints[h].column] = -_joint_power(
                        plan, workspace, plan.tree_joints[h].joint
                    )
            solve_transposed(sweep.matrix, sweep.pivots, sweep.vector, 2 * group.first_cut, 2 * group.end_cut)
            for c in range(group.first_cut, group.end_cut):
                _pass_on(plan, workspace, c, sweep.vector[2 * c], sweep.vector[2 * c + 1])
        elif group.kind != DRIVEN:
            a, b, load = _dyad_equation(
                plan, workspace, group.first_cut, plan.tree_joints[group.first_tree_joint].joint
            )
            e, f, other_load = _dyad_equation(
                plan, workspace, group.first_cut, plan.tree_joints[group.first_tree_joint + 1].joint
            )
            share = 1 / (a * f - b * e)
            first, second = (load * f - b * other_load) * share, (a * other_load - load * e) * share
            _pass_on(plan, workspace, group.first_cut, first, second)


@inline
def _collect(problem: Problem, workspace: Workspace, r: int) -> None:
    """Turn the joints' loads into derivatives by their places and axes."""
    plan, poses, sample = problem.plan, workspace.sweep.poses, workspace.rows[r].sample
    for j in range(len(plan.joints)):
        joint = plan.joints[j]
        if not joint.slides:
            slip = turn_of(poses, joint.first, sample) - turn_of(poses, joint.second, sample)
            _add_to_point(problem, workspace, r, joint.point, slip.conjugate() * workspace.forces[j])
        elif problem.axes[j].column >= 0:
            slide = shift_of(poses, joint.second, sample) - shift_of(poses, joint.first, sample)
            workspace.jacobian[r, problem.axes[j].column] += cross(slide, workspace.forces[j])
    workspace.rows[r].slope = _joint_power(plan, workspace, plan.driver)


@inline
def _reach(guard: Records) -> float:
    """How far within its limit a guard may be and still be reached in a step."""
    reach: float = 0.02 / guard.limit if guard.kind == TRANSMISSION else 0.04
    return reach


@inline
def _list_rows(problem: Problem, workspace: Workspace) -> int:
    """List the readings that count: every target's, and those of the guards that push or soon may."""
    positions, count = len(problem.inputs), 0
    for k in range(positions):
        for g in range(len(problem.goals)):
            if problem.weights[g, k] > 0:
                for part in range(1 if problem.goals[g].kind >= TURN else 2):
                    row, count = workspace.rows[count], count + 1
                    row.reading, row.sample, row.position = (
                        2 * (g * positions + k) + part,
                        workspace.marks[k],
                        k,
                    )
                    row.weight, row.shift, row.idle = problem.weights[g, k], 0.0, False
    for i in range(len(problem.guards)):
        guard, reading = problem.guards[i], 2 * problem.targets.size + i
        if guard.weight > 0 and workspace.readings[reading] + guard.shift > -_reach(guard):
            row, count = workspace.rows[count], count + 1
            row.reading, row.sample, row.position = reading, workspace.worst[i], 0
            row.weight, row.shift, row.idle = (
                guard.weight,
                guard.shift,
                workspace.readings[reading] < -guard.shift,
            )
            for k in range(guard.start, min(guard.stop + 1, positions)):
                if workspace.marks[k] == row.sample:
                    row.position = k
    return count


@inner
def linearise(problem: Problem, shape: Shape, workspace: Workspace) -> int:
    """Fill `workspace.rows` and `workspace.jacobian` for the design that was just read. Returns how many rows."""
    plan, count, placed = problem.plan, _list_rows(problem, workspace), -1
    for r in range(count):
        row = workspace.rows[r]
        if not math.isnan(problem.inputs[row.position]):
            row.position = -1
        for column in range(workspace.jacobian.shape[1]):
            workspace.jacobian[r, column] = 0.0
        i = row.reading - 2 * problem.targets.size
        if i >= 0 and (problem.guards[i].kind == SHORT or problem.guards[i].kind == LONG):
            guard = problem.guards[i]
            bar = shape.points[guard.first] - shape.points[guard.second]
            bar = scaled(bar, (row.weight if guard.kind == LONG else -row.weight) / (norm(bar) + 1e-300))
            _add_to_point(problem, workspace, r, guard.first, bar)
            _add_to_point(problem, workspace, r, guard.second, -bar)
            continue
        if row.sample != placed:
            placed = row.sample
            for j in range(len(plan.joints)):
                find_joint_position(plan, shape, workspace.sweep, j, plan.joints[j].first, placed)
            for index in range(len(plan.groups)):
                if plan.groups[index].kind == LARGER:
                    factor_group(plan, workspace.sweep, plan.groups[index])
        for j in range(len(plan.joints)):
            workspace.forces[j], workspace.moments[j] = 0j, 0.0
        if i < 0:
            _load_goal(problem, shape, workspace, r)
        else:
            _load_guard(problem, shape, workspace, r, problem.guards[i])
        _balance(plan, workspace)
        _collect(problem, workspace, r)
    return count
