"""The derivatives of the readings by every free dimension, found by statics.

By virtual work, a reading's derivatives are the joint loads that hold the linkage still against a unit
load on what is read. So one pass from the last Assur group to the first gives a whole row of the
Jacobian, however many dimensions there are.
"""

import math

from linksynth.compiled import Records, inline, inner
from linksynth.geometry.planar import cross, left_of, norm, scaled, solve_transposed
from linksynth.kinematics.arrays import DRIVEN, LARGER, Plan, Shape, carry, shift_of, turn_of
from linksynth.kinematics.groups import factor_group, find_spot, group_sine, power, reaction
from linksynth.kinematics.sweep import group_joint, joint_count, spot_dyad_sine
from linksynth.synthesis.solvers.least_squares.arrays import (
    LONG,
    MOVE,
    SHORT,
    SWING,
    TRANSMISSION,
    TRAVEL,
    TURN,
    Problem,
    Room,
)
from linksynth.synthesis.solvers.least_squares.clearance import intrusion

_NUDGE = 1e-7


@inline
def _add_to_point(problem: Problem, room: Room, r: int, point: int, gradient: complex) -> None:
    column = problem.sites[point].column
    if column >= 0:
        room.jacobian[r, column] += gradient.real
        room.jacobian[r, column + 1] += gradient.imag


@inline
def _load(problem: Problem, room: Room, first: int, second: int, force: complex, moment: float) -> None:
    """Put a load on link `second` and its opposite on link `first`."""
    for joint in range(len(room.forces)):
        share = problem.paths[second, joint] - problem.paths[first, joint]
        room.forces[joint] += scaled(force, share)
        room.moments[joint] += moment * share


@inline
def _pull(problem: Problem, shape: Shape, room: Room, r: int, link: int, point: int, force: complex) -> None:
    """Row r grows by `force` for each unit that a link's point moves."""
    poses, sample = room.sweep.poses, room.rows[r].sample
    moment = cross(carry(poses, link, sample, shape.points[point]), force)
    _load(problem, room, problem.plan.ground, link, force, moment)
    _add_to_point(problem, room, r, point, turn_of(poses, link, sample).conjugate() * force)


@inline
def _load_goal(problem: Problem, shape: Shape, room: Room, r: int) -> None:
    row, poses = room.rows[r], room.sweep.poses
    goal = problem.goals[row.reading // (2 * len(problem.inputs))]
    if goal.kind == TURN:
        _load(problem, room, goal.first, goal.second, 0j, row.weight)
    elif goal.kind == TRAVEL:
        force = scaled(room.sweep.spots[goal.point], row.weight)
        _load(
            problem,
            room,
            goal.first,
            goal.second,
            force,
            cross(shift_of(poses, goal.first, row.sample), force),
        )
    else:
        force = complex(0.0, row.weight) if row.reading % 2 else complex(row.weight, 0.0)
        _pull(problem, shape, room, r, goal.second, goal.point, force)
        if goal.kind == MOVE:
            _add_to_point(problem, room, r, goal.point, -force)


@inner
def _sine(plan: Plan, room: Room, index: int) -> float:
    """A group's transmission sine from `sweep.spots`. This leaves a larger group factored."""
    group = plan.groups[index]
    if group.kind != LARGER:
        return abs(spot_dyad_sine(plan, room.sweep, group))
    factor_group(plan, room.sweep, group)
    return group_sine(plan, room.sweep, group)


@inner
def _load_transmission(problem: Problem, shape: Shape, room: Room, r: int, guard: Records) -> None:
    """The sine depends only on where the group's joints are, so differences on those are cheap."""
    plan, spots, index = problem.plan, room.sweep.spots, guard.first
    group, sine = plan.groups[index], _sine(plan, room, index)
    per_nudge = -room.rows[r].weight * sine / (guard.limit * _NUDGE)
    for number in range(joint_count(group)):
        j = group_joint(plan, group, number)
        joint, spot = plan.joints[j], spots[j]
        spots[j] = spot + (scaled(left_of(spot), _NUDGE) if joint.slides else complex(_NUDGE, 0.0))
        along = (_sine(plan, room, index) - sine) * per_nudge
        if joint.slides:
            _load(problem, room, plan.ground, joint.first, 0j, along)
            if problem.axes[j].column >= 0:
                room.jacobian[r, problem.axes[j].column] += along
        else:
            spots[j] = spot + complex(0.0, _NUDGE)
            across = (_sine(plan, room, index) - sine) * per_nudge
            _pull(problem, shape, room, r, joint.first, joint.point, complex(along, across))
        spots[j] = spot
    _sine(plan, room, index)


@inline
def _load_clearance(problem: Problem, shape: Shape, room: Room, r: int, guard: Records) -> None:
    row, corners = room.rows[r], problem.corners
    for end in range(2):
        point, far = (guard.second, guard.first) if end else (guard.first, guard.second)
        one = carry(room.sweep.poses, guard.link, row.sample, shape.points[point])
        two = carry(room.sweep.poses, guard.link, row.sample, shape.points[far])
        excess = room.readings[row.reading]
        along = intrusion(corners, guard, one + _NUDGE, two) - excess
        across = intrusion(corners, guard, one + complex(0.0, _NUDGE), two) - excess
        _pull(problem, shape, room, r, guard.link, point, scaled(complex(along, across), row.weight / _NUDGE))
        if point == far:
            break


@inline
def _load_guard(problem: Problem, shape: Shape, room: Room, r: int, guard: Records) -> None:
    row, poses = room.rows[r], room.sweep.poses
    if guard.kind == TRANSMISSION:
        _load_transmission(problem, shape, room, r, guard)
    elif guard.kind == SWING:
        way = cross(turn_of(poses, guard.first, row.sample), turn_of(poses, guard.second, row.sample))
        _load(problem, room, guard.first, guard.second, 0j, math.copysign(row.weight, way))
    else:
        _load_clearance(problem, shape, room, r, guard)


@inline
def _pass_on(plan: Plan, room: Room, c: int, first: float, second: float) -> None:
    """Send so much of each of cut c's two reactions around its loop."""
    cut = plan.cuts[c]
    force_one, moment_one = reaction(plan.joints[cut].slides, room.sweep.spots[cut], 0)
    force_two, moment_two = reaction(plan.joints[cut].slides, room.sweep.spots[cut], 1)
    force, moment = (
        scaled(force_one, first) + scaled(force_two, second),
        moment_one * first + moment_two * second,
    )
    for joint in range(len(room.forces)):
        room.forces[joint] += scaled(force, plan.loops[c, joint])
        room.moments[joint] += moment * plan.loops[c, joint]


@inline
def _joint_power(plan: Plan, room: Room, joint: int) -> float:
    return power(plan.joints[joint].slides, room.sweep.spots[joint], room.forces[joint], room.moments[joint])


@inline
def _dyad_equation(plan: Plan, room: Room, c: int, joint: int) -> tuple[float, float, float]:
    """The powers, on an outer joint, of the knee's two reactions and of the load that they must cancel."""
    spots, cut, slides = room.sweep.spots, plan.cuts[c], plan.joints[joint].slides
    force_one, moment_one = reaction(plan.joints[cut].slides, spots[cut], 0)
    force_two, moment_two = reaction(plan.joints[cut].slides, spots[cut], 1)
    return (
        power(slides, spots[joint], force_one, moment_one),
        power(slides, spots[joint], force_two, moment_two),
        -plan.loops[c, joint] * _joint_power(plan, room, joint),
    )


@inline
def _balance(plan: Plan, room: Room) -> None:
    """Add the reactions that leave no joint but the input with any power."""
    sweep = room.sweep
    for index in range(len(plan.groups) - 1, -1, -1):
        group = plan.groups[index]
        if group.kind == LARGER:
            for h in range(group.first_hanger, group.end_hanger):
                if plan.hangers[h].column >= 0:
                    sweep.vector[plan.hangers[h].column] = -_joint_power(plan, room, plan.hangers[h].joint)
            solve_transposed(sweep.matrix, sweep.pivots, sweep.vector, 2 * group.first_cut, 2 * group.end_cut)
            for c in range(group.first_cut, group.end_cut):
                _pass_on(plan, room, c, sweep.vector[2 * c], sweep.vector[2 * c + 1])
        elif group.kind != DRIVEN:
            a, b, load = _dyad_equation(plan, room, group.first_cut, plan.hangers[group.first_hanger].joint)
            e, f, other_load = _dyad_equation(
                plan, room, group.first_cut, plan.hangers[group.first_hanger + 1].joint
            )
            share = 1 / (a * f - b * e)
            first, second = (load * f - b * other_load) * share, (a * other_load - load * e) * share
            _pass_on(plan, room, group.first_cut, first, second)


@inline
def _collect(problem: Problem, room: Room, r: int) -> None:
    """Turn the joints' loads into derivatives by their places and axes."""
    plan, poses, sample = problem.plan, room.sweep.poses, room.rows[r].sample
    for j in range(len(plan.joints)):
        joint = plan.joints[j]
        if not joint.slides:
            slip = turn_of(poses, joint.first, sample) - turn_of(poses, joint.second, sample)
            _add_to_point(problem, room, r, joint.point, slip.conjugate() * room.forces[j])
        elif problem.axes[j].column >= 0:
            slide = shift_of(poses, joint.second, sample) - shift_of(poses, joint.first, sample)
            room.jacobian[r, problem.axes[j].column] += cross(slide, room.forces[j])
    room.rows[r].slope = _joint_power(plan, room, plan.driver)


@inline
def _reach(guard: Records) -> float:
    """How far within its limit a guard may be and still be reached in a step."""
    reach: float = 0.02 / guard.limit if guard.kind == TRANSMISSION else 0.04
    return reach


@inline
def _list_rows(problem: Problem, room: Room) -> int:
    """List the readings that count: every target's, and those of the guards that push or soon may."""
    positions, count = len(problem.inputs), 0
    for k in range(positions):
        for g in range(len(problem.goals)):
            if problem.weights[g, k] > 0:
                for part in range(1 if problem.goals[g].kind >= TURN else 2):
                    row, count = room.rows[count], count + 1
                    row.reading, row.sample, row.position = 2 * (g * positions + k) + part, room.marks[k], k
                    row.weight, row.shift, row.idle = problem.weights[g, k], 0.0, False
    for i in range(len(problem.guards)):
        guard, reading = problem.guards[i], 2 * problem.targets.size + i
        if guard.weight > 0 and room.readings[reading] + guard.shift > -_reach(guard):
            row, count = room.rows[count], count + 1
            row.reading, row.sample, row.position = reading, room.worst[i], 0
            row.weight, row.shift, row.idle = guard.weight, guard.shift, room.readings[reading] < -guard.shift
            for k in range(guard.start, min(guard.stop + 1, positions)):
                if room.marks[k] == row.sample:
                    row.position = k
    return count


@inner
def linearise(problem: Problem, shape: Shape, room: Room) -> int:
    """Fill `room.rows` and `room.jacobian` for the design that was just read. Returns how many rows."""
    plan, count, placed = problem.plan, _list_rows(problem, room), -1
    for r in range(count):
        row = room.rows[r]
        if not math.isnan(problem.inputs[row.position]):
            row.position = -1
        for column in range(room.jacobian.shape[1]):
            room.jacobian[r, column] = 0.0
        i = row.reading - 2 * problem.targets.size
        if i >= 0 and (problem.guards[i].kind == SHORT or problem.guards[i].kind == LONG):
            guard = problem.guards[i]
            bar = shape.points[guard.first] - shape.points[guard.second]
            bar = scaled(bar, (row.weight if guard.kind == LONG else -row.weight) / (norm(bar) + 1e-300))
            _add_to_point(problem, room, r, guard.first, bar)
            _add_to_point(problem, room, r, guard.second, -bar)
            continue
        if row.sample != placed:
            placed = row.sample
            for j in range(len(plan.joints)):
                find_spot(plan, shape, room.sweep, j, plan.joints[j].first, placed)
            for index in range(len(plan.groups)):
                if plan.groups[index].kind == LARGER:
                    factor_group(plan, room.sweep, plan.groups[index])
        for j in range(len(plan.joints)):
            room.forces[j], room.moments[j] = 0j, 0.0
        if i < 0:
            _load_goal(problem, shape, room, r)
        else:
            _load_guard(problem, shape, room, r, problem.guards[i])
        _balance(plan, room)
        _collect(problem, room, r)
    return count
