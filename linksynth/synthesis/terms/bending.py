"""`maxFlexureAngle` and `maxClampAngle`: a joint that turns by bending can turn only so far."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.compiled import inner
from linksynth.model.joints import KINDS
from linksynth.model.types import JointType
from linksynth.parsing import quoted
from linksynth.synthesis.solvers.least_squares.adjoint import (
    apply,
)
from linksynth.synthesis.solvers.least_squares.arrays import (
    LIMIT,
    StateReference,
)
from linksynth.synthesis.solvers.least_squares.residuals import relative_turn
from linksynth.synthesis.terms.term import (
    ROUNDING,
    Figures,
    Finding,
    Measure,
    Residual,
    Term,
    require_positive,
)

if TYPE_CHECKING:
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import AngleUnit, Constraints, Task


_FIELDS = {JointType.FLEXURE: "maxFlexureAngle", JointType.CLAMPED: "maxClampAngle"}

_WRAPS = 0.95 * math.pi
"""The kernel measures an angle that wraps at half a turn, so a limit must stay below that."""


def angle_limits(constraints: Constraints, unit: AngleUnit) -> dict[JointType, float]:
    """How far each kind of bending joint may turn either way from the first position, in radians."""
    require_positive(("constraints", "maxFlexureAngle"), constraints.max_flexure_angle)
    require_positive(("constraints", "maxClampAngle"), constraints.max_clamp_angle)
    given = {JointType.FLEXURE: constraints.max_flexure_angle, JointType.CLAMPED: constraints.max_clamp_angle}
    return {kind: angle * unit.radians if angle else KINDS[kind].angle_limit for kind, angle in given.items()}


@inner
def _measure(reference: StateReference, first: int, end: int) -> None:
    problem, _, workspace = reference[0]
    for r in range(first, end):
        one = problem.residuals[r]
        if one.weight > 0:
            worst = 2 + 0j
            for k in range(workspace.marks[one.start], workspace.marks[one.stop] + 1):
                turn = relative_turn(workspace.sweep.poses, one.first, one.second, k)
                if turn.real < worst.real:
                    worst, workspace.worst[r] = turn, k
            workspace.values[r] = math.atan2(abs(worst.imag), worst.real) - one.limit


@inner
def _differentiate(reference: StateReference, r: int, sample: int) -> None:
    state = reference[0]
    one = state.problem.residuals[r]
    way = math.copysign(1.0, relative_turn(state.workspace.sweep.poses, one.first, one.second, sample).imag)
    apply(state, state.workspace.adjoint, one.first, one.second, 0j, way)


_SWING = Measure(_measure, _differentiate, sample_work=2e-9)
"""How far link `second` turns against link `first`."""


class Bending(Term):
    """A limit on the turn of each flexure and each clamp."""

    def validate(self, task: Task) -> Task:
        angle_limits(task.constraints, task.angle_unit)
        return task

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (_SWING,)

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        limits = angle_limits(layout.task.constraints, layout.task.angle_unit)
        for joint in (joint for joint in layout.linkage.joints if joint.kind.bends):
            (first, second), limit = (
                (layout.links[link] for link in joint.links),
                min(limits[joint.type], _WRAPS),
            )
            for start, stop in layout.spans():
                yield Residual(_SWING, LIMIT, first=first, second=second, start=start, stop=stop, limit=limit)

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        limits = angle_limits(trial.task.constraints, trial.task.angle_unit)
        rotations = dict(
            zip((link.id for link in trial.linkage.links), trial.motion.rotations.T, strict=True)
        )
        for joint in (joint for joint in trial.linkage.joints if joint.kind.bends):
            swing, most = (
                float(np.abs(rotations[joint.links[1]] - rotations[joint.links[0]]).max()),
                limits[joint.type],
            )
            if swing > most + ROUNDING:
                fault = (
                    f"joint {quoted(joint.id)} bends by "
                    f"{trial.angle(swing)} (the most is {trial.angle(most)})"
                )
                yield Finding(
                    LIMIT, swing - most, fault, f"raise {_FIELDS[joint.type]} above {trial.angle(swing)}"
                )


TERM = Bending()
