"""A driven pair of links that pushes a lever, in closed form. The usual one is a hydraulic cylinder.

The barrel is pinned to a placed link, the input moves the rod against the barrel, and the rod is pinned to
a pivoted lever. At each input the barrel and the rod are one body, which makes a dyad with the lever.
"""

import math

from linksynth.compiled import inner
from linksynth.geometry.planar import cross, dot, scaled, unit_turn
from linksynth.kinematics.arrays import Plan, Shape, Sweep, carry, input_value, set_pose
from linksynth.kinematics.dyads import drawn_joint_position


@inner
def follow_ram(plan: Plan, shape: Shape, sweep: Sweep, index: int, count: int) -> None:
    """Pose group `index` at the first `count` samples, on the branch that it has at sample 0."""
    group, poses = plan.groups[index], sweep.poses
    h = group.first_tree_joint
    barrel, rod, lever = plan.tree_joints[h], plan.tree_joints[h + 1], plan.tree_joints[h + 2]
    eye, pivot = (
        drawn_joint_position(plan, shape, barrel.joint),
        drawn_joint_position(plan, shape, lever.joint),
    )
    knee = drawn_joint_position(plan, shape, plan.cuts[group.first_cut])
    driver, slides = drawn_joint_position(plan, shape, rod.joint), plan.joints[rod.joint].slides
    lever_square = dot(knee - pivot, knee - pivot)
    start, end = carry(poses, barrel.parent, 0, eye), carry(poses, lever.parent, 0, pivot)
    branch = 1.0 if cross(end - start, carry(poses, lever.link, 0, knee) - start) > 0 else -1.0
    for k in range(count):
        value = rod.sign * rod.ratio * input_value(sweep, rod.column, k)
        # The rod's turn against the barrel, and the line from the eye to the knee as the barrel sees it.
        twist = 1 + 0j if slides else unit_turn(value)
        reach = (knee + scaled(driver, value) if slides else driver + twist * (knee - driver)) - eye
        start, end = carry(poses, barrel.parent, k, eye), carry(poses, lever.parent, k, pivot)
        span = end - start
        square, reach_square = dot(span, span), dot(reach, reach)
        along = 0.5 * (square + reach_square - lever_square)
        across = math.sqrt(square * reach_square - along * along)
        arm = scaled(span * complex(along, branch * across), 1 / square)
        turn = scaled(arm * reach.conjugate(), 1 / reach_square)
        lever_turn = scaled((arm - span) * (knee - pivot).conjugate(), 1 / lever_square)
        set_pose(poses, barrel.link, k, turn, eye, start)
        set_pose(poses, rod.link, k, turn * twist, knee, start + arm)
        set_pose(poses, lever.link, k, lever_turn, pivot, end)
        sweep.sines[index, k] = across / math.sqrt(reach_square * lever_square)
