"""Driving a whole linkage through a run of input values, one Assur group after another."""

from linksynth.compiled import Records, inline, inner, kernel
from linksynth.kinematics.arrays import DRIVEN, GENERAL, LARGER, RAM, Plan, Shape, Sweep
from linksynth.kinematics.dyads import drawn_joint_position, drive, dyad_sine, solve_dyad
from linksynth.kinematics.groups import factor_group, follow_group
from linksynth.kinematics.rams import follow_ram
from linksynth.kinematics.tetrads import follow_tetrad


@inline
def group_joint(plan: Plan, group: Records, number: int) -> int:
    """A group's joints by number: first those that its links hang by, then its cuts."""
    h = group.first_tree_joint + number
    joint: int = (
        plan.tree_joints[h].joint
        if h < group.end_tree_joint
        else plan.cuts[group.first_cut + h - group.end_tree_joint]
    )
    return joint


@inline
def joint_count(group: Records) -> int:
    count: int = group.end_tree_joint - group.first_tree_joint + group.end_cut - group.first_cut
    return count


@inline
def joint_position_dyad_sine(plan: Plan, sweep: Sweep, group: Records) -> float:
    """A dyad's signed sine from `sweep.joint_positions`."""
    h, positions = group.first_tree_joint, sweep.joint_positions
    one, knee, two = plan.tree_joints[h].joint, plan.cuts[group.first_cut], plan.tree_joints[h + 1].joint
    return dyad_sine(group.kind, positions[one], positions[knee], positions[two])


@inner
def start_as_drawn(plan: Plan, shape: Shape, sweep: Sweep, index: int) -> None:
    """Put group `index` on the branch that it is drawn on, and at its drawn pose in sample 0."""
    group = plan.groups[index]
    for number in range(joint_count(group)):
        joint = group_joint(plan, group, number)
        sweep.joint_positions[joint] = drawn_joint_position(plan, shape, joint)
    if group.kind == LARGER:
        sweep.branches[index] = 1.0 if factor_group(plan, sweep, group) > 0 else -1.0
        for h in range(group.first_tree_joint, group.end_tree_joint):
            for part in range(4):
                sweep.poses[plan.tree_joints[h].link, part, 0] = part == 0
    elif group.kind != DRIVEN:
        sweep.branches[index] = 1.0 if joint_position_dyad_sine(plan, sweep, group) > 0 else -1.0


@inner
def solve_group(plan: Plan, shape: Shape, sweep: Sweep, index: int, count: int) -> int:
    """Pose one group at the first `count` samples. Returns how many it reaches on its branch."""
    group = plan.groups[index]
    if group.kind == DRIVEN:
        drive(plan, shape, sweep, plan.tree_joints[group.first_tree_joint], count)
        return count
    if group.kind == LARGER:
        follow_group(plan, shape, sweep, index, count if group.form == GENERAL else min(count, 1))
        if group.form == RAM and sweep.sines[index, 0] > 0:
            follow_ram(plan, shape, sweep, index, count)
        elif group.form != GENERAL and sweep.sines[index, 0] > 0:
            follow_tetrad(plan, shape, sweep, index, count)
    else:
        solve_dyad(plan, shape, sweep, index, count)
    for k in range(count):
        if not sweep.sines[index, k] > 0:
            return k
    return count


@kernel
def run(plan: Plan, shape: Shape, sweep: Sweep, count: int, as_drawn: bool) -> int:
    """Pose the linkage at the first `count` of `sweep.inputs`. Returns how many it reaches.

    With `as_drawn`, the first input is 0 and the branches are the drawing's. Without, the branches are
    `sweep.branches`, and larger groups go on from their poses in sample 0.
    """
    for index in range(len(plan.groups)):
        if as_drawn:
            start_as_drawn(plan, shape, sweep, index)
        count = solve_group(plan, shape, sweep, index, count)
    return count
