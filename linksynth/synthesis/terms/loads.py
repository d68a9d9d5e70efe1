"""`loading`, `maxEffort` and `maxJointForce`: what the input must give, and what the joints must carry."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.model.lengths import metres_per
from linksynth.parsing import quoted, refuse
from linksynth.synthesis.measures.loads import EFFORT, LOAD, NO_LIMIT, add_loading, excess, pieces
from linksynth.synthesis.options import Favour
from linksynth.synthesis.solvers.least_squares.arrays import (
    LATER,
    LIMIT,
    OBJECTIVE,
)
from linksynth.synthesis.terms.term import (
    Figures,
    Finding,
    Measure,
    Residual,
    Term,
    figure,
    require_positive,
)

if TYPE_CHECKING:
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.results import Candidate
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Task


_EFFORT_PIECES, _JOINT_PIECES = 6, 2
"""In how many pieces the motion is watched. A balanced spring leaves the effort with several equal peaks."""

_WEIGHT, _MARGIN, _REACH = 0.1, 0.03, 0.2
"""Of a limit, whose residual is a share of that limit."""

_PEAK_BAND = 0.4
"""Where low effort is the aim, only efforts within this share of the peak count, so that the peak falls."""

_MOST_GRAVITY = 200.0
"""In m/s². A larger figure was probably given in other units."""

_EASE = {Favour.EFFORT: (2.0, 0.3), Favour.BALANCE: (0.5, 0.5), Favour.ACCURACY: (0.5, 0.5)}
"""The weights of low effort and of low joint forces, as objectives and in the ranking."""


def _ease(task: Task, favour: Favour) -> tuple[float, float]:
    """A spring whose tension is open is there to lower the effort, whatever else is favoured."""
    balancing = task.loading and any(spring.tension is None for spring in task.loading.springs)
    return _EASE[Favour.EFFORT] if balancing else _EASE.get(favour, (0.0, 0.0))


class ForceLimits(Term):
    """Two limits on the same statics, without inertia. They come after the plates, which have masses."""

    order = 3

    def validate(self, task: Task) -> Task:
        for name, most in (
            ("maxEffort", task.constraints.max_effort),
            ("maxJointForce", task.constraints.max_joint_force),
        ):
            require_positive(("constraints", name), most)
            if most is not None and task.loading is None:
                raise refuse(
                    ("constraints", name), "nothing loads the linkage. Add a 'loading', or omit this limit."
                )
        if task.loading is not None:
            from linksynth.statics.checks import check_loading

            parts = task.points, task.links, task.joints
            check_loading(
                task.loading,
                *parts,
                task.length_unit,
                stretch_count=task.stretch_count,
                tracers=task.tracers,
                complete=False,
            )
        return task

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (LOAD,) if task.loading else ()

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        task, limits = layout.task, layout.task.constraints
        if task.loading is None:
            return
        newtons = add_loading(layout)
        lever = layout.scale * metres_per(task.length_unit) if layout.linkage.driver.kind.angular else 1.0
        watched = [(EFFORT, limits.max_effort, newtons * lever, _EFFORT_PIECES)]
        watched += [
            (j, limits.max_joint_force, newtons, _JOINT_PIECES) for j in range(len(layout.linkage.joints))
        ]
        easy, light = _ease(task, layout.favour)
        friction = task.loading.friction
        rubbing = friction.coefficient * friction.pin_diameter / 2 / layout.scale if friction else 0.0
        options = {EFFORT: layout.add_parameter(rubbing, free=False)}
        for first, most, unit, count in watched:
            load = Residual(LOAD, LIMIT, LATER, first, option=options.get(first, -1), weight=_WEIGHT)
            for piece in pieces(layout, count):
                load = load._replace(margin=_MARGIN, reach=_REACH, **piece)
                if most is not None:
                    yield load._replace(limit=most / unit)
                if weight := easy if first == EFFORT else light:
                    band = _PEAK_BAND if weight > light else 1.0
                    low = load._replace(role=OBJECTIVE, limit=NO_LIMIT, margin=1.0, relative=True)
                    yield low._replace(weight=weight, allowance=band)

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        task, limits = trial.task, trial.task.constraints
        if task.loading is None:
            return
        from linksynth.statics.forces import forces

        masses = (*task.loading.masses, *figures.plate_masses)
        loading = figures.candidate["loading"] = task.loading.model_copy(update={"masses": masses})
        found = forces(
            trial.motion, loading, task.length_unit, stretches=trial.stretches, angle_unit=task.angle_unit
        )
        efforts, reactions = np.abs(found.effort), np.nan_to_num(np.abs(found.reactions)).max(axis=0)
        if np.isnan(efforts).any():
            yield Finding(
                LIMIT, 1.0, "it jams under the load", "lower the friction, or raise minTransmissionAngle"
            )
            return
        effort = figures.candidate["peak_effort"] = float(efforts.max())
        force = figures.candidate["peak_joint_force"] = float(reactions.max())
        unit = "N m" if trial.linkage.driver.kind.angular else "N"
        if limits.max_effort and effort > limits.max_effort * (1 + 1e-7):
            where = trial.stretch_name(int(trial.stretches[efforts.argmax()]) - 1)
            fault = (
                f"its input must give {figure(effort)} {unit} {where} "
                f"(the most is {figure(limits.max_effort)} {unit})"
            )
            yield Finding(
                LIMIT,
                excess(effort, limits.max_effort),
                fault,
                f"raise maxEffort above {figure(effort)} {unit}",
            )
        if limits.max_joint_force and force > limits.max_joint_force * (1 + 1e-7):
            joint = trial.linkage.joints[int(reactions.argmax())]
            fault = (
                f"joint {quoted(joint.id)} at {quoted(joint.point)} carries "
                f"{figure(force)} N (the most is {figure(limits.max_joint_force)} N)"
            )
            yield Finding(
                LIMIT,
                excess(force, limits.max_joint_force),
                fault,
                f"raise maxJointForce above {figure(force)} N",
            )

    def demerit(self, task: Task, candidate: Candidate, favour: Favour) -> float:
        peaks = candidate.peak_effort, candidate.peak_joint_force
        return sum(
            w * math.log(max(peak, 1e-9))
            for w, peak in zip(_ease(task, favour), peaks, strict=True)
            if peak is not None
        )

    def caution(self, task: Task) -> str | None:
        loading = task.loading
        if loading and loading.masses and loading.gravity is None:
            return "The masses weigh nothing, since the loading has no gravity. Add gravity: [0, -9.81]."
        if loading and abs(complex(*loading.gravity or (0, 0))) > _MOST_GRAVITY:
            return "Gravity counts in m/s², whatever the length unit is. On Earth it is [0, -9.81]."
        return None


TERM = ForceLimits()
