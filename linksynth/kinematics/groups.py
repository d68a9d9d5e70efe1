"""Assur groups larger than a dyad, followed from sample to sample by Newton's method.

The unknowns are the values of the joints that the group's links hang by, and each cut gives two
equations, so Stephenson II needs a 4 by 4 system. A load (a wrench) is a force and its moment about the
origin. Row r of the matrix is the power of the cut's r-th unit reaction on each unknown. Coupled
joints share one unknown, so their powers add up in its column, each times its ratio.
"""

import math

from linksynth.compiled import Records, inline, inner
from linksynth.geometry.planar import cross, dot, factor, left_of, norm, scaled, solve, unit_turn
from linksynth.kinematics.arrays import (
    GENERAL,
    Plan,
    Shape,
    Sweep,
    carry,
    input_value,
    set_pose,
    shift_of,
    turn_of,
)
from linksynth.kinematics.dyads import drawn_joint_position

_CLOSED = 1e-11
"""A loop whose gap is below this is closed. Lengths are near 1."""
LONGEST_CORRECTION = 0.5
"""A Newton step longer than this might land on another branch."""
ITERATIONS = 8
SHORTEST_STEP = 1e-7
"""A shorter step of the input is too short to predict the next one from."""


@inline
def power(slides: bool, position: complex, force: complex, moment: float) -> float:
    """The power of a load on a joint that moves at unit rate."""
    return dot(force, position) if slides else moment - cross(position, force)


@inline
def reaction(slides: bool, position: complex, which: int) -> tuple[complex, float]:
    """The first (0) or second (1) of the two unit loads that a joint can pass on."""
    if slides:
        return (0j, 1.0) if which else (left_of(position), 0.0)
    force = 1j if which else 1 + 0j
    return force, cross(position, force)


@inline
def find_joint_position(plan: Plan, shape: Shape, sweep: Sweep, joint: int, link: int, sample: int) -> None:
    """Note where a joint is at a sample, as one of its links carries it."""
    position = turn_of(sweep.poses, link, sample) * drawn_joint_position(plan, shape, joint)
    sweep.joint_positions[joint] = (
        position if plan.joints[joint].slides else position + shift_of(sweep.poses, link, sample)
    )


@inner
def factor_group(plan: Plan, sweep: Sweep, group: Records) -> float:
    """Build and factor the group's matrix from `sweep.joint_positions`, and return its determinant."""
    for row in range(2 * group.first_cut, 2 * group.end_cut):
        cut = plan.cuts[row // 2]
        force, moment = reaction(plan.joints[cut].slides, sweep.joint_positions[cut], row % 2)
        for column in range(2 * group.first_cut, 2 * group.end_cut):
            sweep.matrix[row, column] = 0.0
        for h in range(group.first_tree_joint, group.end_tree_joint):
            joint, column = plan.tree_joints[h].joint, plan.tree_joints[h].column
            if column >= 0:
                entry = power(plan.joints[joint].slides, sweep.joint_positions[joint], force, moment)
                sweep.matrix[row, column] += plan.tree_joints[h].ratio * plan.loops[row // 2, joint] * entry
    return factor(sweep.matrix, sweep.pivots, 2 * group.first_cut, 2 * group.end_cut)


@inner
def group_sine(plan: Plan, sweep: Sweep, group: Records) -> float:
    """The sine of the transmission angle of a group that `factor_group` has just factored.

    With all earlier links held, let one rod grow at unit rate along the force that it carries. Its ends
    then also pass each other sideways, at the cotangent of that rod's transmission angle. The group's angle
    is its worst rod's. For a dyad this is the usual angle.
    """
    worst = 0.0
    for r in range(group.first_rod, group.end_rod):
        pin, other = plan.rods[r].pin, plan.rods[r].other
        near, far = sweep.joint_positions[pin], sweep.joint_positions[other]
        if plan.joints[other].slides:
            growth, gauge_force, gauge_moment = left_of(far), far, 0.0
        else:
            gauge_force, gauge_moment = 0j, norm(far - near)
            growth = scaled(far - near, 1 / gauge_moment)
        for row in range(2 * group.first_cut, 2 * group.end_cut):
            cut = plan.cuts[row // 2]
            force, _ = reaction(plan.joints[cut].slides, sweep.joint_positions[cut], row % 2)
            sweep.vector[row] = plan.loops[row // 2, pin] * dot(force, growth)
        solve(sweep.matrix, sweep.pivots, sweep.vector, 2 * group.first_cut, 2 * group.end_cut)
        sideways = 0.0
        for h in range(group.first_tree_joint, group.end_tree_joint):
            joint, column = plan.tree_joints[h].joint, plan.tree_joints[h].column
            if column >= 0:
                gauge = power(
                    plan.joints[joint].slides, sweep.joint_positions[joint], gauge_force, gauge_moment
                )
                sideways += (
                    plan.rod_paths[r, joint] * gauge * plan.tree_joints[h].ratio * sweep.vector[column]
                )
        worst = max(worst, sideways * sideways)
    return 1 / math.sqrt(1 + worst)


@inline
def _hang_links(plan: Plan, shape: Shape, sweep: Sweep, group: Records, sample: int) -> None:
    """Pose the group's links from `sweep.values`, whether or not its loops close."""
    poses = sweep.poses
    for h in range(group.first_tree_joint, group.end_tree_joint):
        link, parent, joint = plan.tree_joints[h].link, plan.tree_joints[h].parent, plan.tree_joints[h].joint
        find_joint_position(plan, shape, sweep, joint, parent, sample)
        turn, drawn = turn_of(poses, parent, sample), drawn_joint_position(plan, shape, joint)
        if plan.joints[joint].slides:
            place = carry(poses, parent, sample, scaled(drawn, sweep.values[h].real))
            set_pose(poses, link, sample, turn, 0j, place)
        else:
            set_pose(poses, link, sample, turn * sweep.values[h], drawn, sweep.joint_positions[joint])


@inline
def _measure_gaps(plan: Plan, shape: Shape, sweep: Sweep, group: Records, sample: int) -> float:
    """Put the cuts' gaps into `sweep.vector`, and return the sum of their sizes."""
    total = 0.0
    for c in range(group.first_cut, group.end_cut):
        cut = plan.cuts[c]
        first, second = plan.joints[cut].first, plan.joints[cut].second
        find_joint_position(plan, shape, sweep, cut, first, sample)
        position = sweep.joint_positions[cut]
        if plan.joints[cut].slides:
            twist = cross(turn_of(sweep.poses, first, sample), turn_of(sweep.poses, second, sample))
            shift = shift_of(sweep.poses, second, sample)
            gap = complex(
                cross(position, shift - shift_of(sweep.poses, first, sample)) - dot(position, shift) * twist,
                twist,
            )
        else:
            gap = carry(sweep.poses, second, sample, drawn_joint_position(plan, shape, cut)) - position
        sweep.vector[2 * c], sweep.vector[2 * c + 1] = gap.real, gap.imag
        total += abs(gap.real) + abs(gap.imag)
    return total


@inline
def _move(plan: Plan, sweep: Sweep, h: int, amount: float) -> None:
    if plan.joints[plan.tree_joints[h].joint].slides:
        sweep.values[h] += amount
    else:
        sweep.values[h] *= unit_turn(amount)
    sweep.moves[h] += amount


@inner
def _close_loops(plan: Plan, shape: Shape, sweep: Sweep, group: Records, sample: int) -> float:
    """Newton's method at one sample. Returns the determinant there, or NaN if the loops do not close."""
    for _ in range(ITERATIONS):
        _hang_links(plan, shape, sweep, group, sample)
        gap = _measure_gaps(plan, shape, sweep, group, sample)
        determinant = factor_group(plan, sweep, group)
        if gap < _CLOSED:
            return determinant
        solve(sweep.matrix, sweep.pivots, sweep.vector, 2 * group.first_cut, 2 * group.end_cut)
        for h in range(group.first_tree_joint, group.end_tree_joint):
            tree_joint = plan.tree_joints[h]
            if tree_joint.column >= 0:
                correction = -tree_joint.sign * tree_joint.ratio * sweep.vector[tree_joint.column]
                if not abs(correction) < LONGEST_CORRECTION:
                    return math.nan
                _move(plan, sweep, h, correction)
    return math.nan


@inner
def follow_group(plan: Plan, shape: Shape, sweep: Sweep, index: int, count: int) -> None:
    """Carry group `index` from its poses at sample 0 through the samples, until it leaves its branch."""
    group, poses, inputs = plan.groups[index], sweep.poses, sweep.inputs
    for h in range(group.first_tree_joint, group.end_tree_joint):
        tree_joint = plan.tree_joints[h]
        back = turn_of(poses, tree_joint.parent, 0).conjugate()
        if plan.joints[tree_joint.joint].slides:
            travel = back * (shift_of(poses, tree_joint.link, 0) - shift_of(poses, tree_joint.parent, 0))
            sweep.values[h] = dot(shape.axes[tree_joint.joint], travel)
        else:
            sweep.values[h] = back * turn_of(poses, tree_joint.link, 0)
        sweep.moves[h] = 0.0
    last_step = 0.0
    for k in range(count):
        before = max(k - 1, 0)
        step = inputs[k] - inputs[before]
        stretch = step / last_step if abs(last_step) > SHORTEST_STEP else 0.0
        for h in range(group.first_tree_joint, group.end_tree_joint):
            tree_joint, guess = plan.tree_joints[h], stretch * sweep.moves[h]
            if tree_joint.column < 0:
                guess = input_value(sweep, tree_joint.column, k) - input_value(
                    sweep, tree_joint.column, before
                )
                guess *= tree_joint.sign * tree_joint.ratio
            sweep.moves[h] = 0.0
            _move(plan, sweep, h, guess)
        last_step = step
        determinant = sweep.branches[index] * _close_loops(plan, shape, sweep, group, k)
        if group.form == GENERAL:
            sweep.determinants[index, k] = determinant
        if not determinant > 0:
            sweep.sines[index, k] = math.nan
            return
        sweep.sines[index, k] = group_sine(plan, sweep, group)
