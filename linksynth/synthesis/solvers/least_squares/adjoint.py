"""Statics at one sample, and with it the derivative of any residual by every free dimension.

By virtual work, a residual's derivatives are the joint loads that hold the linkage still against a unit load
on what the residual measures. So a term only says which links it pulls on. One pass from the last Assur group
to the first then gives a whole row of the Jacobian, however many dimensions there are.
"""

from linksynth.compiled import inline, inner
from linksynth.dispatch import call_for_float
from linksynth.geometry.planar import cross, left_of, norm, scaled, solve_transposed
from linksynth.kinematics.arrays import DRIVEN, LARGER, Plan, Shape, Sweep, carry, shift_of, turn_of
from linksynth.kinematics.groups import factor_group, find_joint_position, power, reaction
from linksynth.synthesis.solvers.least_squares.arrays import (
    MOVE,
    TRAVEL,
    TURN,
    JointLoads,
    State,
    StateReference,
)

NUDGE = 1e-7
"""The step of a finite difference. Lengths are near 1."""


@inline
def clear(loads: JointLoads) -> None:
    for joint in range(len(loads.forces)):
        loads.forces[joint], loads.moments[joint] = 0j, 0.0


@inline
def apply(state: State, loads: JointLoads, first: int, second: int, force: complex, moment: float) -> None:
    """Put a load on link `second` and its opposite on link `first`."""
    paths = state.problem.paths
    for joint in range(len(loads.forces)):
        share = paths[second, joint] - paths[first, joint]
        loads.forces[joint] += scaled(force, share)
        loads.moments[joint] += moment * share


@inline
def shift_point(state: State, point: int, gradient: complex) -> None:
    """The residual in hand grows by `gradient` for each unit that a point moves in the drawing."""
    column = state.problem.sites[point].column
    if column >= 0:
        state.workspace.gradient[column] += gradient.real
        state.workspace.gradient[column + 1] += gradient.imag


@inline
def turn_axis(state: State, joint: int, gradient: float) -> None:
    """The residual in hand grows by `gradient` for each radian that a slider's axis turns in the drawing."""
    axis = state.problem.axes[joint]
    if axis.column >= 0:
        state.workspace.gradient[axis.column] += gradient
    elif axis.head >= 0:
        span = state.design.points[axis.head] - state.design.points[axis.tail]
        sideways = scaled(left_of(state.design.axes[joint]), gradient / norm(span))
        shift_point(state, axis.head, sideways)
        shift_point(state, axis.tail, -sideways)


@inline
def push_link(state: State, link: int, force: complex, moment: float) -> None:
    """The residual grows by `force` as a link shifts, and by `moment` as it turns about the origin."""
    apply(state, state.workspace.adjoint, state.problem.plan.ground, link, force, moment)


@inline
def pull(state: State, link: int, point: int, sample: int, force: complex) -> None:
    """The residual in hand grows by `force` for each unit that a link's point moves at this sample."""
    poses = state.workspace.sweep.poses
    push_link(state, link, force, cross(carry(poses, link, sample, state.design.points[point]), force))
    shift_point(state, point, turn_of(poses, link, sample).conjugate() * force)


@inline
def pull_output(state: State, number: int, sample: int, force: complex) -> None:
    """As `pull`, for the part that a motion names. An angle or a travel takes the real part of `force`."""
    output, poses = state.problem.outputs[number], state.workspace.sweep.poses
    if output.kind == TURN:
        apply(state, state.workspace.adjoint, output.first, output.second, 0j, force.real)
    elif output.kind == TRAVEL:
        along = scaled(turn_of(poses, output.first, sample) * state.design.axes[output.point], force.real)
        moment = cross(shift_of(poses, output.first, sample), along)
        apply(state, state.workspace.adjoint, output.first, output.second, along, moment)
    else:
        pull(state, output.second, output.point, sample, force)
        if output.kind == MOVE:
            shift_point(state, output.point, -force)


@inner
def factor_groups(plan: Plan, sweep: Sweep) -> None:
    """Factor the matrix of each larger group at the joints' present positions."""
    for index in range(len(plan.groups)):
        if plan.groups[index].kind == LARGER:
            factor_group(plan, sweep, plan.groups[index])


@inline
def place(state: State, sample: int) -> None:
    """Note where the joints and the loaded points are at a sample, for the statics there."""
    problem, design, workspace = state
    if workspace.placed[0] == sample:
        return
    workspace.placed[0], plan, shape = sample, problem.plan, Shape(design.points, design.axes)
    for j in range(len(plan.joints)):
        find_joint_position(plan, shape, workspace.sweep, j, plan.joints[j].first, sample)
    for p in range(len(problem.sites)):
        if problem.sites[p].loaded:
            workspace.places[p] = carry(
                workspace.sweep.poses, problem.sites[p].link, sample, design.points[p]
            )
    factor_groups(plan, workspace.sweep)


@inline
def _joint_power(plan: Plan, sweep: Sweep, loads: JointLoads, joint: int) -> float:
    position = sweep.joint_positions[joint]
    return power(plan.joints[joint].slides, position, loads.forces[joint], loads.moments[joint])


@inline
def _pass_on(plan: Plan, sweep: Sweep, loads: JointLoads, c: int, first: float, second: float) -> None:
    """Send so much of each of cut c's two reactions around its loop."""
    cut = plan.cuts[c]
    force_one, moment_one = reaction(plan.joints[cut].slides, sweep.joint_positions[cut], 0)
    force_two, moment_two = reaction(plan.joints[cut].slides, sweep.joint_positions[cut], 1)
    force = scaled(force_one, first) + scaled(force_two, second)
    moment = moment_one * first + moment_two * second
    for joint in range(len(loads.forces)):
        loads.forces[joint] += scaled(force, plan.loops[c, joint])
        loads.moments[joint] += moment * plan.loops[c, joint]


@inline
def _dyad_equation(plan: Plan, sweep: Sweep, loads: JointLoads, c: int, t: int) -> tuple[float, float, float]:
    """The powers, on tree joint t, of the knee's two reactions and of the load that they must cancel."""
    positions, cut, joint = sweep.joint_positions, plan.cuts[c], plan.tree_joints[t].joint
    force_one, moment_one = reaction(plan.joints[cut].slides, positions[cut], 0)
    force_two, moment_two = reaction(plan.joints[cut].slides, positions[cut], 1)
    return (
        power(plan.joints[joint].slides, positions[joint], force_one, moment_one),
        power(plan.joints[joint].slides, positions[joint], force_two, moment_two),
        -plan.loops[c, joint] * _joint_power(plan, sweep, loads, joint),
    )


@inner
def balance(plan: Plan, sweep: Sweep, loads: JointLoads) -> float:
    """Add the reactions that leave only the input with any power, and return that power."""
    for index in range(len(plan.groups) - 1, -1, -1):
        group = plan.groups[index]
        if group.kind == LARGER:
            for column in range(2 * group.first_cut, 2 * group.end_cut):
                sweep.vector[column] = 0.0
            for t in range(group.first_tree_joint, group.end_tree_joint):
                one = plan.tree_joints[t]
                if one.column >= 0:
                    sweep.vector[one.column] -= one.ratio * _joint_power(plan, sweep, loads, one.joint)
            solve_transposed(sweep.matrix, sweep.pivots, sweep.vector, 2 * group.first_cut, 2 * group.end_cut)
            for c in range(group.first_cut, group.end_cut):
                _pass_on(plan, sweep, loads, c, sweep.vector[2 * c], sweep.vector[2 * c + 1])
        elif group.kind != DRIVEN:
            a, b, load = _dyad_equation(plan, sweep, loads, group.first_cut, group.first_tree_joint)
            e, f, other_load = _dyad_equation(plan, sweep, loads, group.first_cut, group.first_tree_joint + 1)
            share = 1 / (a * f - b * e)
            first, second = (load * f - b * other_load) * share, (a * other_load - load * e) * share
            _pass_on(plan, sweep, loads, group.first_cut, first, second)
    total = 0.0
    for t in range(len(plan.tree_joints)):
        if plan.tree_joints[t].column < 0:
            total += plan.tree_joints[t].ratio * _joint_power(plan, sweep, loads, plan.tree_joints[t].joint)
    return total


@inline
def joint_force(state: State, joint: int) -> complex:
    """The force in a joint, from the balanced `workspace.statics`. Of a slider's, only the part across it."""
    force: complex = state.workspace.statics.forces[joint]
    if state.problem.plan.joints[joint].slides:
        return complex(cross(state.workspace.sweep.joint_positions[joint], force), 0.0)
    return force


@inline
def complete_gradient(state: State, sample: int) -> float:
    """Add to the gradient what comes of the links' poses. Returns the derivative by the input."""
    plan, sweep, loads = state.problem.plan, state.workspace.sweep, state.workspace.adjoint
    place(state, sample)
    slope = balance(plan, sweep, loads)
    for j in range(len(plan.joints)):
        joint = plan.joints[j]
        if joint.slides:
            slide = shift_of(sweep.poses, joint.second, sample) - shift_of(sweep.poses, joint.first, sample)
            turn_axis(state, j, cross(slide, loads.forces[j]))
        else:
            slip = turn_of(sweep.poses, joint.first, sample) - turn_of(sweep.poses, joint.second, sample)
            shift_point(state, joint.point, slip.conjugate() * loads.forces[j])
    return slope


@inner
def by_differences(reference: StateReference, r: int, sample: int) -> None:
    """Differentiate a residual that its term's `local` kernel finds from the statics at one sample.

    Such a residual depends only on where the joints and the loaded points are at that instant, on the drawn
    lengths of springs, and on the parameters. Differences on those need no new simulation.
    """
    state = reference[0]
    problem, design, workspace = state
    plan, positions = problem.plan, workspace.sweep.joint_positions
    local = problem.terms[problem.residuals[r].term].local
    place(state, sample)
    value = call_for_float(local, reference, r, sample)
    for p in range(len(problem.sites)):
        for side in range(2 * problem.sites[p].loaded):
            way, placed, drawn = 1j if side else 1 + 0j, workspace.places[p], design.points[p]
            workspace.places[p] = placed + scaled(way, NUDGE)
            slope = (call_for_float(local, reference, r, sample) - value) / NUDGE
            workspace.places[p] = placed
            pull(state, problem.sites[p].link, p, sample, scaled(way, slope))
            if len(problem.springs):
                design.points[p] = drawn + scaled(way, NUDGE)
                slope = (call_for_float(local, reference, r, sample) - value) / NUDGE
                design.points[p] = drawn
                shift_point(state, p, scaled(way, slope))
    for k in range(len(problem.parameters)):
        if problem.parameters[k].column >= 0:
            given = design.parameters[k]
            design.parameters[k] = given + NUDGE
            slope = (call_for_float(local, reference, r, sample) - value) / NUDGE
            design.parameters[k] = given
            workspace.gradient[problem.parameters[k].column] += slope
    for j in range(len(plan.joints)):
        joint, position = plan.joints[j], positions[j]
        for side in range(1 if joint.slides else 2):
            way = left_of(position) if joint.slides else 1j if side else 1 + 0j
            positions[j] = position + scaled(way, NUDGE)
            factor_groups(plan, workspace.sweep)
            slope = (call_for_float(local, reference, r, sample) - value) / NUDGE
            if joint.slides:
                push_link(state, joint.first, 0j, slope)
                turn_axis(state, j, slope)
            else:
                pull(state, joint.first, joint.point, sample, scaled(way, slope))
        positions[j] = position
    factor_groups(plan, workspace.sweep)
