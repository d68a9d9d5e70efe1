"""The effort, or the force in one joint, under the task's loading, against `limit`.

Up to the limit a residual is the share of it that is used, less one. Past the limit it is the logarithm of
that share, since a poor start can be wrong a hundredfold.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from linksynth.compiled import inline, inner
from linksynth.geometry.planar import cross, norm, scaled
from linksynth.model.lengths import metres_per
from linksynth.synthesis.solvers.least_squares.adjoint import (
    apply,
    balance,
    by_differences,
    clear,
    joint_force,
    place,
)
from linksynth.synthesis.solvers.least_squares.arrays import State, StateReference
from linksynth.synthesis.solvers.least_squares.residuals import relative_turn
from linksynth.synthesis.terms.term import Measure

if TYPE_CHECKING:
    from linksynth.synthesis.layout import Layout

EFFORT = -1
"""The residual's `first`. Any other is the number of a joint.

An effort's `option` is the parameter that holds the lever of friction: its coefficient times a pin's radius.
"""

NO_LIMIT = 1e3
"""An objective takes this limit and a margin of 1, which makes its excess proportional to the load."""


def add_loading(layout: Layout) -> float:
    """Put the task's loading into the problem, once. Returns the force that counts as 1 there, in N."""
    from linksynth.kinematics.simulation import point_owners

    loading, owners = layout.task.loading, point_owners(layout.linkage)
    assert loading is not None
    lever, gravity = layout.scale * metres_per(layout.task.length_unit), complex(*loading.gravity or (0, 0))
    sizes = [
        abs(complex(*load.force)) if load.force else abs(load.torque or 0) / lever for load in loading.loads
    ]
    sizes += [abs(mass.mass * gravity) for mass in loading.masses]
    unit = max(sizes + [abs(spring.tension or 0) for spring in loading.springs], default=0.0) or 1.0
    if layout.loads or layout.springs:
        return unit
    for load in loading.loads:
        if load.point is not None and load.force is not None:
            point = layout.points[load.point]
            layout.loads.append(((owners[point], point, complex(*load.force) / unit, 0.0), load.stretches))
        elif load.link is not None and load.torque is not None:
            layout.loads.append(
                ((layout.links[load.link], -1, 0j, load.torque / lever / unit), load.stretches)
            )
    for mass in loading.masses:
        centre = layout.add_point(complex(*mass.centre), mass.link)
        layout.loads.append(((layout.links[mass.link], centre, mass.mass * gravity / unit, 0.0), None))
    for spring in loading.springs:
        first, second = (layout.points[end] for end in spring.ends)
        tension = layout.add_parameter((spring.tension or 0.0) / unit, free=spring.tension is None)
        layout.springs.append((first, second, tension, (spring.stiffness or 0.0) * layout.scale / unit))
        layout.loaded |= {first, second}
        layout.chosen_tensions[spring.id] = tension, unit
    layout.loaded |= {point for (_, point, _, _), _ in layout.loads if point >= 0}
    return unit


def pieces(layout: Layout, count: int) -> list[dict[str, Any]]:
    """The fields of about `count` residuals that divide the motion, so that each can press on one peak."""
    spans = layout.spans(count)
    each = max(1, count // len(spans))
    return [{"start": a, "stop": b, "second": piece, "link": each} for a, b in spans for piece in range(each)]


def excess(load: float, limit: float) -> float:
    """The residual's value for a load that was found by other means."""
    return load / limit - 1 if load < limit else float(np.log(load / limit))


@inner
def _solve(reference: StateReference, sample: int) -> float:
    """Balance the loading at the sample that is placed. Returns its power on the input."""
    state = reference[0]
    problem, design, workspace = state
    loads, ground, stretch = workspace.statics, problem.plan.ground, 0
    while workspace.marks[stretch + 1] < sample:
        stretch += 1
    clear(loads)
    for number in range(len(problem.loads)):
        if problem.acting[number, stretch]:
            load = problem.loads[number]
            moment = cross(workspace.places[load.point], load.force) if load.point >= 0 else load.torque
            apply(state, loads, ground, load.link, load.force, moment)
    for number in range(len(problem.springs)):
        spring = problem.springs[number]
        span = workspace.places[spring.first] - workspace.places[spring.second]
        extension = norm(span) - norm(design.points[spring.first] - design.points[spring.second])
        force = scaled(span, (design.parameters[spring.tension] + spring.stiffness * extension) / norm(span))
        first, second = problem.sites[spring.first].link, problem.sites[spring.second].link
        apply(state, loads, first, second, force, cross(workspace.places[spring.second], force))
    return balance(problem.plan, workspace.sweep, loads)


@inline
def _friction(state: State, sample: int) -> float:
    """The effort that the pins' friction takes, for each unit of its lever: their forces times their rates.

    The rates come from the neighbouring sample. That is rough, and the final check corrects it.
    """
    plan, sweep, total = state.problem.plan, state.workspace.sweep, 0.0
    other = sample - 1 if sample else 1
    for j in range(len(plan.joints)):
        first, second = plan.joints[j].first, plan.joints[j].second
        before = relative_turn(sweep.poses, first, second, other)
        turned = cross(before, relative_turn(sweep.poses, first, second, sample))
        total += norm(joint_force(state, j)) * abs(turned)
    effort: float = total / (sweep.inputs[max(sample, 1)] - sweep.inputs[max(sample, 1) - 1])
    return effort


@inline
def _value(state: State, r: int, sample: int, power: float) -> float:
    one = state.problem.residuals[r]
    if one.first == EFFORT:
        lever = state.design.parameters[one.option]
        load = abs(lever * _friction(state, sample) - power) if lever > 0 else abs(power)
    else:
        load = norm(joint_force(state, one.first))
    value: float = load / one.limit - 1 if load < one.limit else math.log(load / one.limit)
    return value


@inner
def _local(reference: StateReference, r: int, sample: int) -> float:
    return _value(reference[0], r, sample, _solve(reference, sample))


@inner
def _measure(reference: StateReference, first: int, end: int) -> None:
    state = reference[0]
    workspace, marks, wanted = state.workspace, state.workspace.marks, False
    for r in range(first, end):
        workspace.values[r], wanted = -math.inf, wanted or state.problem.residuals[r].weight > 0
    for k in range((marks[len(marks) - 1] + 1) * wanted):
        place(state, k)
        power = _solve(reference, k)
        for r in range(first, end):
            one = state.problem.residuals[r]
            along, steps = (k - marks[one.start]) * one.link, marks[one.stop] - marks[one.start]
            if one.weight > 0 and steps * one.second <= along <= steps * (one.second + 1):
                value = _value(state, r, k, power)
                if not value <= workspace.values[r]:
                    workspace.values[r], workspace.worst[r] = value, k


LOAD = Measure(_measure, by_differences, local=_local, sample_work=6e-8, row_work=3.0)
"""A residual watches piece `second` of the `link` equal pieces between its two positions."""
