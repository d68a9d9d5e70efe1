"""The driven link and the five dyads, in closed form, each solved across all samples at once.

A dyad is two links joined at a knee, each hanging by an outer joint from a link that is already placed.
Where it cannot be assembled, its sine comes out as NaN or below zero.
"""

import math

from linksynth.compiled import Records, inline, inner
from linksynth.geometry.planar import cross, dot, norm, scaled, unit_turn
from linksynth.kinematics.arrays import (
    INPUT,
    PRP,
    RPR,
    RRP,
    RRR,
    Plan,
    Shape,
    Sweep,
    carry,
    set_pose,
    shift_of,
    turn_of,
)


@inline
def drawn_joint_position(plan: Plan, shape: Shape, joint: int) -> complex:
    """A joint's position as drawn: a pin's place or a slider's direction."""
    position: complex = (
        shape.axes[joint] if plan.joints[joint].slides else shape.points[plan.joints[joint].point]
    )
    return position


@inline
def dyad_sine(kind: int, first: complex, knee: complex, second: complex) -> float:
    """The signed sine of a dyad's transmission angle, from its joints' positions. Its sign is the branch."""
    if kind == RRR:
        return cross(knee - first, knee - second) / (norm(knee - first) * norm(knee - second))
    if kind == RRP:
        return dot(second, knee - first) / norm(knee - first)
    if kind == RPR:
        return dot(knee, second - first) / norm(second - first)
    return cross(first, second) if kind == PRP else cross(second, knee)


@inner
def drive(plan: Plan, shape: Shape, sweep: Sweep, tree_joint: Records, count: int) -> None:
    """Pose a link that an input moves against a placed link, directly or through gears."""
    poses, link, parent, column = sweep.poses, tree_joint.link, tree_joint.parent, tree_joint.column
    position, rate = drawn_joint_position(plan, shape, tree_joint.joint), tree_joint.sign * tree_joint.ratio
    inputs = sweep.inputs if column == INPUT else sweep.drives[INPUT - 1 - column]
    if plan.joints[tree_joint.joint].slides:
        for k in range(count):
            place = carry(poses, parent, k, scaled(position, rate * inputs[k]))
            set_pose(poses, link, k, turn_of(poses, parent, k), 0j, place)
    else:
        for k in range(count):
            turn = turn_of(poses, parent, k) * unit_turn(rate * inputs[k])
            set_pose(poses, link, k, turn, position, carry(poses, parent, k, position))


@inner
def solve_dyad(plan: Plan, shape: Shape, sweep: Sweep, index: int, count: int) -> None:
    """Pose the two links of group `index` at the first `count` samples, on its branch."""
    group = plan.groups[index]
    one, two = plan.tree_joints[group.first_tree_joint], plan.tree_joints[group.first_tree_joint + 1]
    positions = (
        drawn_joint_position(plan, shape, one.joint),
        drawn_joint_position(plan, shape, plan.cuts[group.first_cut]),
        drawn_joint_position(plan, shape, two.joint),
    )
    links = one.parent, one.link, two.link, two.parent
    if group.kind == RRR:
        _three_pins(sweep, index, links, positions, count)
    elif group.kind == RRP:
        _rod_and_block(sweep, index, links, positions, count)
    elif group.kind == RPR:
        _swinging_slide(sweep, index, links, positions, count)
    elif group.kind == PRP:
        _two_blocks(sweep, index, links, positions, count)
    else:
        _yoke(sweep, index, links, positions, count)


_Links = tuple[int, int, int, int]
_Positions = tuple[complex, complex, complex]


@inline
def _three_pins(sweep: Sweep, index: int, links: _Links, positions: _Positions, count: int) -> None:
    poses, sines, branch = sweep.poses, sweep.sines, sweep.branches[index]
    (base, one, two, other_base), (first, knee, second) = links, positions
    square_one, square_two = dot(knee - first, knee - first), dot(knee - second, knee - second)
    undo_one = scaled((knee - first).conjugate(), 1 / square_one)
    undo_two = scaled((knee - second).conjugate(), 1 / square_two)
    per_area = 1 / math.sqrt(square_one * square_two)
    for k in range(count):
        start, end = carry(poses, base, k, first), carry(poses, other_base, k, second)
        span = end - start
        square = dot(span, span)
        along = 0.5 * (square + square_one - square_two)
        across = math.sqrt(square * square_one - along * along)
        arm = scaled(span * complex(along, branch * across), 1 / square)
        set_pose(poses, one, k, arm * undo_one, first, start)
        set_pose(poses, two, k, (arm - span) * undo_two, second, end)
        sines[index, k] = across * per_area


@inline
def _rod_and_block(sweep: Sweep, index: int, links: _Links, positions: _Positions, count: int) -> None:
    poses, sines, branch = sweep.poses, sweep.sines, sweep.branches[index]
    (base, rod, block, guide), (pin, knee, axis) = links, positions
    square = dot(knee - pin, knee - pin)
    undo, per_length = scaled((knee - pin).conjugate(), 1 / square), 1 / math.sqrt(square)
    for k in range(count):
        start, turn = carry(poses, base, k, pin), turn_of(poses, guide, k)
        across = cross(turn * axis, carry(poses, guide, k, knee) - start)
        along = math.sqrt(square - across * across)
        arm = turn * axis * complex(branch * along, across)
        set_pose(poses, rod, k, arm * undo, pin, start)
        set_pose(poses, block, k, turn, knee, start + arm)
        sines[index, k] = along * per_length


@inline
def _swinging_slide(sweep: Sweep, index: int, links: _Links, positions: _Positions, count: int) -> None:
    poses, sines, branch = sweep.poses, sweep.sines, sweep.branches[index]
    (base, one, two, other_base), (first, axis, second) = links, positions
    offset = cross(axis, second - first)
    for k in range(count):
        start, end = carry(poses, base, k, first), carry(poses, other_base, k, second)
        square = dot(end - start, end - start)
        along = math.sqrt(square - offset * offset)
        turn = scaled((end - start) * (axis * complex(branch * along, offset)).conjugate(), 1 / square)
        set_pose(poses, one, k, turn, first, start)
        set_pose(poses, two, k, turn, second, end)
        sines[index, k] = along / math.sqrt(square)


@inline
def _two_blocks(sweep: Sweep, index: int, links: _Links, positions: _Positions, count: int) -> None:
    poses, sines, branch = sweep.poses, sweep.sines, sweep.branches[index]
    (guide, one, two, other_guide), (first_axis, knee, second_axis) = links, positions
    for k in range(count):
        turn_one, turn_two = turn_of(poses, guide, k), turn_of(poses, other_guide, k)
        start, end = carry(poses, guide, k, knee), carry(poses, other_guide, k, knee)
        sine = cross(turn_one * first_axis, turn_two * second_axis)
        place = start + scaled(turn_one * first_axis, cross(end - start, turn_two * second_axis) / sine)
        set_pose(poses, one, k, turn_one, knee, place)
        set_pose(poses, two, k, turn_two, knee, place)
        sines[index, k] = branch * sine


@inline
def _yoke(sweep: Sweep, index: int, links: _Links, positions: _Positions, count: int) -> None:
    poses, sines = sweep.poses, sweep.sines
    (base, block, yoke, guide), (pin, slot, axis) = links, positions
    sine = cross(axis, slot)
    for k in range(count):
        turn = turn_of(poses, guide, k)
        set_pose(poses, block, k, turn, pin, carry(poses, base, k, pin))
        travel = cross(shift_of(poses, block, k) - shift_of(poses, guide, k), turn * slot) / sine
        set_pose(poses, yoke, k, turn, 0j, carry(poses, guide, k, scaled(axis, travel)))
        sines[index, k] = abs(sine)
