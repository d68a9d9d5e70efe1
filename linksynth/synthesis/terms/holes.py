"""`holeTolerance`: holes that are a little off scatter each part, and that counts toward its miss."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.compiled import Floats, inner
from linksynth.geometry.planar import cross, dot, norm, scaled
from linksynth.parsing import quoted, refuse
from linksynth.synthesis.solvers.least_squares.adjoint import (
    apply,
    balance,
    by_differences,
    clear,
    joint_force,
    place,
    pull_output,
)
from linksynth.synthesis.solvers.least_squares.arrays import (
    GUIDE,
    LATER,
    TRAVEL,
    TURN,
    WHEN_LEVELLING,
    WISH,
    StateReference,
)
from linksynth.synthesis.terms.term import (
    Figures,
    Finding,
    Measure,
    Residual,
    Term,
)
from linksynth.task import demands

if TYPE_CHECKING:
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.results import Candidate
    from linksynth.synthesis.trial import Course, Trial
    from linksynth.task.model import Task


_SCATTER_ALONE, _WITH_MISS = range(2)
"""The residual's `option`.

Its `first` is the motion, and `second` the parameter that holds the holes' error.
"""

_HALVES = math.sqrt(2)
"""Each joint has two halves, and each may be off."""

_GUIDE_SHARE = 0.8
"""The search keeps the scatter below this share of a tolerance, and leaves the rest for the miss."""

_MOST_GUIDES = 6
"""It watches at most this many positions of each motion. Scatter changes slowly between them."""


@inner
def _local(reference: StateReference, r: int, sample: int) -> float:
    """By virtual work, a joint's error moves the part by the force that a unit load on it puts there."""
    state = reference[0]
    problem, design, workspace = state
    one = problem.residuals[r]
    output, total = problem.outputs[one.first], 0.0
    for side in range(1 if output.kind >= TURN else 2):
        force, moment = 0j, 1.0
        if output.kind == TRAVEL:
            force, moment = workspace.sweep.joint_positions[output.point], 0.0
        elif output.kind != TURN:
            force = 1j if side else 1 + 0j
            moment = cross(workspace.places[output.point], force)
        clear(workspace.statics)
        apply(state, workspace.statics, output.first, output.second, force, moment)
        balance(problem.plan, workspace.sweep, workspace.statics)
        for joint in range(len(problem.plan.joints)):
            carried = joint_force(state, joint)
            total += dot(carried, carried)
    scatter: float = design.parameters[one.second] * math.sqrt(total)
    return scatter


@inner
def _measure(reference: StateReference, first: int, end: int) -> None:
    state = reference[0]
    workspace = state.workspace
    for r in range(first, end):
        one = state.problem.residuals[r]
        if one.weight > 0:
            sample = workspace.worst[r] = workspace.marks[one.start]
            place(state, sample)
            miss = norm(workspace.outputs[one.first, sample] - state.problem.targets[one.first, one.start])
            workspace.values[r] = _local(reference, r, sample) + one.option * miss - one.limit


@inner
def _differentiate(reference: StateReference, r: int, sample: int) -> None:
    state = reference[0]
    one = state.problem.residuals[r]
    by_differences(reference, r, sample)
    miss = state.workspace.outputs[one.first, sample] - state.problem.targets[one.first, one.start]
    pull_output(state, one.first, sample, scaled(miss, one.option / (norm(miss) + 1e-300)))


_SCATTER = Measure(_measure, _differentiate, local=_local, sample_work=3e-7, row_work=6.0)


def scatters(trial: Trial, course: Course, hole_tolerance: float) -> Floats:
    """Per position, how far holes that are off by this much shift a part, in the task's units."""
    from linksynth.kinematics.simulation import simulate
    from linksynth.statics.scatter import scatter

    motion = course.motion
    at_positions = simulate(trial.linkage, trial.motion.inputs[trial.marks[:-1]])
    found = scatter(
        at_positions,
        "point" if motion.point else "link" if motion.link else "joint",
        motion.part,
        hole_tolerance,
    )
    return np.asarray(found / (trial.task.angle_unit.radians if course.angular else 1.0), float)


class Holes(Term):
    """A position is met when its miss and its scatter together are within its tolerance."""

    order = 1

    def validate(self, task: Task) -> Task:
        if (holes := task.constraints.hole_tolerance) is not None and holes < 0:
            raise refuse(
                ("constraints", "holeTolerance"), f"{holes:g} is negative. Give a length, or omit it."
            )
        return task

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (_SCATTER,) if task.constraints.hole_tolerance else ()

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        if not (holes := layout.task.constraints.hole_tolerance):
            return
        error = layout.add_parameter(_HALVES * holes / layout.scale, free=False)
        for number, motion in layout.motions.items():
            if motion.point is not None:
                layout.loaded.add(layout.points[motion.point])
            aimed = np.flatnonzero(~np.isnan(layout.targets(motion))).tolist()
            watched = {aimed[-1], *aimed[:: math.ceil(len(aimed) / _MOST_GUIDES)]} if aimed else set()
            tolerances = layout.tolerances(motion).tolist()
            for k in aimed:
                allowed = tolerances[k]
                both = Residual(
                    _SCATTER, WISH, WHEN_LEVELLING, number, error, option=_WITH_MISS, start=k, stop=k
                )
                both = both._replace(
                    limit=allowed, allowance=allowed, weight=layout.loosest / allowed, margin=0.0
                )
                yield both._replace(reach=allowed / 4)
                if k in watched:
                    alone = both._replace(role=GUIDE, stage=LATER, option=_SCATTER_ALONE)
                    yield alone._replace(limit=_GUIDE_SHARE * allowed, reach=allowed / 10)

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        if (holes := trial.task.constraints.hole_tolerance) is None:
            return
        for course, fields in zip(trial.courses, figures.misses, strict=True):
            spread, allowed = scatters(trial, course, holes), demands.tolerances(trial.task, course.motion)
            fields["scatters"] = demands.with_nulls(spread)
            ratios = np.nan_to_num((course.misses + np.nan_to_num(spread, nan=math.inf)) / allowed)
            if ratios.max() > 1 and not (course.misses > allowed).any():  # A plain miss is named already.
                k, part = int(ratios.argmax()), quoted(course.motion.part)
                fault = (
                    f"holes that are off by {trial.length(holes)} "
                    f"scatter {part} by {trial.amount(course, spread[k])} "
                    f"at position {k + 1}, where its miss is "
                    f"{trial.amount(course, course.misses[k])} and its "
                    f"tolerance {trial.amount(course, allowed[k])}"
                )
                finer = np.nanmin((allowed - course.misses) / spread) * holes
                wider = f"a tolerance of {trial.amount(course, 1.05 * ratios[k] * allowed[k])} on {part}"
                remedy = f"a holeTolerance of {trial.length(0.95 * finer)}" if finer > holes / 100 else wider
                yield Finding(WISH, float(ratios[k]), fault, remedy)

    def shortfall(self, task: Task, candidate: Candidate) -> float:
        worst = 0.0
        for motion, miss in zip(task.motions, candidate.misses, strict=True):
            if miss.scatters:
                both = np.array([miss.values, miss.scatters], float).sum(axis=0)
                worst = max(worst, float(np.nan_to_num(both / demands.tolerances(task, motion)).max()))
        return worst

    def obstruction(self, task: Task) -> str | None:
        for motion in task.motions if task.constraints.hole_tolerance else ():
            if motion.point is not None and not (motion.tolerance or any(motion.tolerances or ())):
                problem = f"The holes' tolerance scatters {quoted(motion.part)}, which is asked to be exact."
                return f"{problem} Give its motion a tolerance."
        return None


TERM = Holes()
