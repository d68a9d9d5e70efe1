"""The two groups of four links and six pins, as in Stephenson's six-bars. They are by far the commonest
groups after the dyad, so they have a solver of their own, several times quicker than the general one.

In both, two of the links are rods, p and q, that only keep a distance. Each spans `gap + one * a + two * b`,
where `one` and `two` are the turns of the other two links, `a` and `b` are drawn arms, and `gap` lies between
links that are already placed. That leaves two equations in two angles; `p_one` is a derivative of the first.
"""

import math

from linksynth.compiled import Records, inline, inner
from linksynth.geometry.planar import cross, dot, scaled
from linksynth.kinematics.arrays import TRIAD, Plan, Shape, Sweep, carry, set_pose, turn_of
from linksynth.kinematics.dyads import drawn_joint_position
from linksynth.kinematics.groups import ITERATIONS, LONGEST_CORRECTION, SHORTEST_STEP

_LAST_CORRECTION = 3e-8
"""After a Newton step this short, what is left is rounding."""

_Rod = tuple[int, int, complex, complex, complex, complex]
"""The rod's link; the placed link and the drawn point at which its loop ends; `a`, `b` and the drawn span."""


@inline
def _small_turn(angle: float) -> complex:
    """A unit number that agrees with exp(i angle) to second order (Cayley's form)."""
    quarter = 0.25 * angle * angle
    return scaled(complex(1 - quarter, angle), 1 / (1 + quarter))


@inner
def _rod(plan: Plan, shape: Shape, group: Records, number: int) -> _Rod:
    """Rod 0 or 1. A triad hangs its rods first and then links one and two; a quad hangs its rods last."""
    first, skip = group.first_tree_joint, 2 * (group.form == TRIAD)
    one, two = plan.tree_joints[first + skip], plan.tree_joints[first + skip + 1]
    rod = plan.tree_joints[first + 2 - skip + number]
    cut = plan.cuts[group.first_cut]
    if rod.link != plan.joints[cut].first and rod.link != plan.joints[cut].second:
        cut = plan.cuts[group.first_cut + 1]
    hub, knee = drawn_joint_position(plan, shape, one.joint), drawn_joint_position(plan, shape, two.joint)
    near, far = drawn_joint_position(plan, shape, rod.joint), drawn_joint_position(plan, shape, cut)
    if group.form == TRIAD:
        return rod.link, rod.parent, near, knee - hub, far - knee, far - near
    on_one, on_two = (near, far) if rod.parent == one.link else (far, near)
    return rod.link, two.parent, knee, on_one - hub, knee - on_two, on_one - on_two


@inner
def follow_tetrad(plan: Plan, shape: Shape, sweep: Sweep, index: int, count: int) -> None:
    """Carry group `index` from its closed poses at sample 0 onward, until it leaves its branch."""
    group, poses, inputs = plan.groups[index], sweep.poses, sweep.inputs
    h = group.first_tree_joint + 2 * (group.form == TRIAD)
    link_one, link_two, base = (
        plan.tree_joints[h].link,
        plan.tree_joints[h + 1].link,
        plan.tree_joints[h].parent,
    )
    hub = drawn_joint_position(plan, shape, plan.tree_joints[h].joint)
    one, two = turn_of(poses, link_one, 0), turn_of(poses, link_two, 0)
    rod_p, base_p, end_p, a_p, b_p, span_p = _rod(plan, shape, group, 0)
    rod_q, base_q, end_q, a_q, b_q, span_q = _rod(plan, shape, group, 1)
    square_p, square_q = dot(span_p, span_p), dot(span_q, span_q)
    branch = move_one = move_two = last_step = 0.0
    for k in range(count):
        start = carry(poses, base, k, hub)
        gap_p, gap_q = start - carry(poses, base_p, k, end_p), start - carry(poses, base_q, k, end_q)
        step = inputs[k] - inputs[max(k - 1, 0)]
        stretch = step / last_step if abs(last_step) > SHORTEST_STEP else 0.0
        d_one, d_two, last_step = stretch * move_one, stretch * move_two, step
        move_one = move_two = p_one = p_two = q_one = q_two = 0.0
        closed = False
        for iteration in range(ITERATIONS + 1):
            one, two = one * _small_turn(d_one), two * _small_turn(d_two)
            move_one, move_two = move_one + d_one, move_two + d_two
            p, q = gap_p + one * a_p + two * b_p, gap_q + one * a_q + two * b_q
            closed = iteration > 0 and abs(d_one) + abs(d_two) < _LAST_CORRECTION
            p_one, p_two = cross(one * a_p, p), cross(two * b_p, p)
            q_one, q_two = cross(one * a_q, q), cross(two * b_q, q)
            if closed:
                break
            miss_p, miss_q = 0.5 * (square_p - dot(p, p)), 0.5 * (square_q - dot(q, q))
            per_determinant = 1 / (p_one * q_two - p_two * q_one)
            d_one = (miss_p * q_two - miss_q * p_two) * per_determinant
            d_two = (miss_q * p_one - miss_p * q_one) * per_determinant
            if not (abs(d_one) < LONGEST_CORRECTION and abs(d_two) < LONGEST_CORRECTION):
                break
        determinant = p_one * q_two - p_two * q_one
        branch = branch or determinant
        if not (closed and branch * determinant > 0):
            sweep.sines[index, k] = math.nan
            return
        # As in `group_sine`: how fast each rod's ends pass sideways while that rod alone grows.
        worst = max(
            abs(dot(p, scaled(one * a_p, q_two) - scaled(two * b_p, q_one))),
            abs(dot(q, scaled(one * a_q, p_two) - scaled(two * b_q, p_one))),
        )
        if group.form == TRIAD:
            worst = max(worst, abs(dot(one * a_p, scaled(p, q_two) - scaled(q, p_two))))
        sweep.determinants[index, k] = abs(determinant)
        sweep.sines[index, k] = abs(determinant) / math.sqrt(determinant * determinant + worst * worst)
        turn_p = scaled(p * span_p.conjugate(), 1 / square_p)
        turn_q = scaled(q * span_q.conjugate(), 1 / square_q)
        for h in range(group.first_tree_joint, group.end_tree_joint):
            link, pin = plan.tree_joints[h].link, shape.points[plan.joints[plan.tree_joints[h].joint].point]
            turn = turn_p if link == rod_p else turn_q if link == rod_q else one if link == link_one else two
            set_pose(poses, link, k, turn, pin, carry(poses, plan.tree_joints[h].parent, k, pin))
