"""`minTransmissionAngle`: each Assur group keeps away from its dead points, and passes on force well."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from linksynth.compiled import Records, inline, inner
from linksynth.geometry.planar import left_of, scaled
from linksynth.kinematics.arrays import DRIVEN, LARGER, RPP, RPR
from linksynth.kinematics.groups import factor_group, group_sine
from linksynth.kinematics.sweep import group_joint, joint_count, joint_position_dyad_sine
from linksynth.model.linkage import Linkage
from linksynth.parsing import refuse
from linksynth.synthesis.options import Favour
from linksynth.synthesis.scales import (
    LEAST_TRANSMISSION,
    least_transmission,
)
from linksynth.synthesis.solvers.least_squares.adjoint import (
    NUDGE,
    place,
    pull,
    push_link,
    turn_axis,
)
from linksynth.synthesis.solvers.least_squares.arrays import (
    LIMIT,
    OBJECTIVE,
    PREFERENCE,
    StateReference,
)
from linksynth.synthesis.terms.term import (
    Figures,
    Finding,
    Measure,
    Residual,
    Term,
)

if TYPE_CHECKING:
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.results import Candidate
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Task


_POOR = math.radians(10)
"""A smaller angle earns a warning. It multiplies loads six times, and friction in the pins may lock it."""

_AMPLE = math.radians(60)
"""In the ranking, a larger angle than this is no better."""

_SMOOTHNESS = {Favour.SIZE: 0.04, Favour.TRANSMISSION: 1.6}
"""The weight of the objective of transmission, where it is not 0.8."""

_SQUARENESS = 6.0
"""The weight of a slider's slant, in a dyad whose slider can stand square to its load all through the motion.
"""

_SLACK = 1e-8
"""The simulator and the solver agree on an angle to within this."""

_SINE, _COSINE = range(2)
"""The residual's `option`. Its `first` is the group."""


@inline
def _value(one: Records, sine: float) -> float:
    """Near a dead point it is the square of the sine that is nearly linear in the dimensions."""
    value: float = 0.5 * (one.limit - sine * sine / one.limit)
    return math.sqrt(max(1 - sine * sine, 0.0) + 1e-8) if one.option == _COSINE else value


@inner
def _measure(reference: StateReference, first: int, end: int) -> None:
    problem, _, workspace = reference[0]
    for r in range(first, end):
        one = problem.residuals[r]
        if one.weight > 0:
            least, where = math.inf, 0
            for k in range(workspace.marks[one.start], workspace.marks[one.stop] + 1):
                if workspace.sweep.sines[one.first, k] < least:
                    least, where = workspace.sweep.sines[one.first, k], k
            workspace.values[r], workspace.worst[r] = _value(one, least), where


@inner
def _sine(reference: StateReference, index: int) -> float:
    """A group's transmission sine from its joints' positions. This leaves a larger group factored."""
    state = reference[0]
    plan, sweep = state.problem.plan, state.workspace.sweep
    group = plan.groups[index]
    if group.kind != LARGER:
        return abs(joint_position_dyad_sine(plan, sweep, group))
    factor_group(plan, sweep, group)
    return group_sine(plan, sweep, group)


@inner
def _differentiate(reference: StateReference, r: int, sample: int) -> None:
    """The sine depends only on where the group's own joints are, so differences on those are cheap."""
    state = reference[0]
    one, plan, positions = (
        state.problem.residuals[r],
        state.problem.plan,
        state.workspace.sweep.joint_positions,
    )
    place(state, sample)
    group, value = plan.groups[one.first], _value(one, _sine(reference, one.first))
    for number in range(joint_count(group)):
        j = group_joint(plan, group, number)
        joint, position = plan.joints[j], positions[j]
        for side in range(1 if joint.slides else 2):
            way = left_of(position) if joint.slides else 1j if side else 1 + 0j
            positions[j] = position + scaled(way, NUDGE)
            slope = (_value(one, _sine(reference, one.first)) - value) / NUDGE
            if joint.slides:
                push_link(state, joint.first, 0j, slope)
                turn_axis(state, j, slope)
            else:
                pull(state, joint.first, joint.point, sample, scaled(way, slope))
        positions[j] = position
    _sine(reference, one.first)


_TRANSMISSION = Measure(_measure, _differentiate, sample_work=1e-9)


def _is_given(task: Task, linkage: Linkage, joints: Iterable[int]) -> bool:
    """Whether the task gives all these joints whole, so that no sizing could change their angle."""
    listed, places = {joint.id for joint in task.joints}, task.places
    return all(linkage.joints[j].id in listed and linkage.joints[j].point in places for j in joints)


class MinTransmissionAngle(Term):
    """The angle is the worst over all groups and the whole motion, folded into a quarter turn."""

    def validate(self, task: Task) -> Task:
        least, unit = task.constraints.min_transmission_angle, task.angle_unit
        quarter = math.pi / 2 / unit.radians
        if least is not None and not 0 <= least <= quarter:
            problem = (
                f"{least:g} is not between 0 and {quarter:.6g} {unit.lower()}, where the angle is folded."
            )
            raise refuse(("constraints", "minTransmissionAngle"), f"{problem} Check it against angleUnit.")
        return task

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (_TRANSMISSION,)

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        task, plan, stated = (
            layout.task,
            layout.plan,
            layout.task.constraints.min_transmission_angle is not None,
        )
        for index, group in enumerate(plan.groups):
            if group["kind"] == DRIVEN:
                continue
            earlier = [*plan.tree_joints["joint"][: group["end_tree_joint"]], *plan.cuts[: group["end_cut"]]]
            spared = not stated and _is_given(task, layout.linkage, earlier)
            least = math.sin(LEAST_TRANSMISSION if spared else least_transmission(task))
            for start, stop in layout.spans():
                angle = Residual(_TRANSMISSION, LIMIT, first=index, start=start, stop=stop)
                yield angle._replace(limit=least, reach=0.02 / least)
                if not (stated or spared):
                    yield angle._replace(role=PREFERENCE, limit=math.sin(_POOR), reach=0.02 / math.sin(_POOR))
                good = angle._replace(role=OBJECTIVE, limit=1.0, margin=0.0)
                yield good._replace(weight=_SMOOTHNESS.get(layout.favour, 0.8))
                if group["kind"] in (RPP, RPR):
                    yield good._replace(option=_COSINE, weight=_SQUARENESS)

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        task, worst = trial.task, float(trial.motion.transmission.min())
        figures.candidate["min_transmission_angle"] = worst / task.angle_unit.radians
        stated, least = task.constraints.min_transmission_angle is not None, least_transmission(task)
        got, sine = trial.angle(worst), math.sin(worst)
        if worst < least - _SLACK and (
            stated or worst < LEAST_TRANSMISSION or not _starts_with_a_given_group(trial)
        ):
            fault = f"its transmission angle falls to {got} (the least is {trial.angle(least)})"
            excess = 0.5 * (math.sin(least) - sine**2 / math.sin(least))
            yield Finding(LIMIT, excess, fault, f"lower minTransmissionAngle below {got}")
        elif worst < _POOR - _SLACK and not stated:
            yield Finding(
                PREFERENCE, _POOR - worst, f"it transmits force poorly: its transmission angle falls to {got}"
            )

    def demerit(self, task: Task, candidate: Candidate, favour: Favour) -> float:
        """In balance, half the size is worth twice the sine of the angle."""
        angle = max(candidate.min_transmission_angle * task.angle_unit.radians, 1e-9)
        if favour is Favour.TRANSMISSION:
            return -math.log(math.sin(angle))
        return -math.log(math.sin(min(angle, _AMPLE))) * {Favour.SIZE: 1e-6, Favour.EFFORT: 0.1}.get(
            favour, 1.0
        )


def _starts_with_a_given_group(trial: Trial) -> bool:
    """Whether the task's own joints close a loop. The default limit spares such a group."""
    return len(trial.task.joints) >= len({link for joint in trial.task.joints for link in joint.links}) > 0


TERM = MinTransmissionAngle()
