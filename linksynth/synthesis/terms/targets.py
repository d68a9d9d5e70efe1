"""The targets: each part passes its positions within `tolerance`, or within that position's `tolerances`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.compiled import Records, inline, inner
from linksynth.geometry.planar import norm, scaled
from linksynth.model.linkage import GROUND
from linksynth.parsing import quoted, refuse
from linksynth.synthesis.solvers.least_squares.adjoint import (
    pull_output,
)
from linksynth.synthesis.solvers.least_squares.arrays import (
    TARGET,
    WHEN_LEVELLING,
    WISH,
    State,
    StateReference,
)
from linksynth.synthesis.terms.term import (
    ROUNDING,
    Figures,
    Finding,
    Measure,
    Residual,
    Term,
    require_positive,
)
from linksynth.task import demands

if TYPE_CHECKING:
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.results import Candidate
    from linksynth.synthesis.trial import Course, Trial
    from linksynth.task.model import Task


@inline
def _miss(state: State, one: Records) -> complex:
    at: complex = state.workspace.outputs[one.first, state.workspace.marks[one.start]]
    target: complex = state.problem.targets[one.first, one.start]
    return at - target


_X, _Y, _DISTANCE = range(3)
"""The residual's `option`: which part of the miss of motion `first` it is."""


@inner
def _measure(reference: StateReference, first: int, end: int) -> None:
    state = reference[0]
    for r in range(first, end):
        one = state.problem.residuals[r]
        if one.weight > 0:
            miss = _miss(state, one)
            value = (
                miss.real if one.option == _X else miss.imag if one.option == _Y else norm(miss) - one.limit
            )
            state.workspace.values[r], state.workspace.worst[r] = value, state.workspace.marks[one.start]


@inner
def _differentiate(reference: StateReference, r: int, sample: int) -> None:
    state = reference[0]
    one = state.problem.residuals[r]
    way = 1 + 0j if one.option == _X else 1j if one.option == _Y else _miss(state, one)
    pull_output(state, one.first, sample, scaled(way, 1 / (norm(way) + 1e-300)))


_MISS = Measure(_measure, _differentiate)


class Targets(Term):
    """Least squares brings each miss toward zero. Levelling then brings the worst within its tolerance."""

    order = -1

    def validate(self, task: Task) -> Task:
        for m, motion in enumerate(task.motions):
            part = quoted(motion.part)
            if motion.tolerance is not None and motion.tolerance <= 0:
                kind = "point" if motion.point else "link" if motion.link else "joint"
                problem = f"the tolerance of {kind} {part} is {motion.tolerance:g}, and must be above zero."
                raise refuse(
                    ("motions", m, "tolerance"), f"{problem} Leave it out to ask for an exact motion."
                )
            if motion.tolerances is not None and len(motion.tolerances) != task.position_count:
                problem = f"{part} has {task.position_count} positions, not {len(motion.tolerances)}."
                raise refuse(
                    ("motions", m, "tolerances"), f"{problem} Give one each; null takes 'tolerance'."
                )
            for k, own in enumerate(motion.tolerances or ()):
                require_positive(
                    ("motions", m, "tolerances", k), own, "Raise it, or give null for 'tolerance'."
                )
        return task

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (_MISS,)

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        # In the order of the positions, so that the statics of each is set up once.
        aimed = sorted(
            (k, number) for number, one in layout.motions.items() for k in layout.aimed(one).tolist()
        )
        tolerances = {number: layout.tolerances(motion).tolist() for number, motion in layout.motions.items()}
        for k, number in aimed:
            allowed = tolerances[number][k]
            miss = Residual(_MISS, TARGET, first=number, start=k, stop=k, allowance=allowed, margin=0.0)
            miss = miss._replace(weight=layout.loosest / allowed)
            yield miss._replace(option=_X)
            if layout.motions[number].point is not None:
                yield miss._replace(option=_Y)
            yield miss._replace(
                role=WISH, stage=WHEN_LEVELLING, option=_DISTANCE, limit=allowed, reach=allowed
            )

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        for name, angular in (("position_error", False), ("angle_error", True)):
            measured = [c.misses for c in trial.courses if c.angular == angular and not _is_input(trial, c)]
            misses = np.concatenate([[], *measured])
            misses = misses[~np.isnan(misses)]
            figures.candidate[name] = float(misses.max(initial=0.0))
            figures.candidate[f"rms_{name}"] = math.sqrt((misses**2).sum() / max(len(misses), 1))
        for course, fields in zip(trial.courses, figures.misses, strict=True):
            fields["values"] = demands.with_nulls(course.misses)
            ratios = np.nan_to_num(course.misses / demands.tolerances(trial.task, course.motion))
            if ratios.max() > 1:
                k, part = int(ratios.argmax()), quoted(course.motion.part)
                needed = trial.amount(course, float(f"{1.05 * course.misses[ratios > 1].max():.2g}"))
                fault = f"{part} misses position {k + 1} by {trial.amount(course, course.misses[k])}"
                yield Finding(TARGET, float(ratios[k]), fault, f"a tolerance of {needed} on {part}")

    def shortfall(self, task: Task, candidate: Candidate) -> float:
        both = zip(task.motions, candidate.misses, strict=True)
        ratios = (np.array(miss.values, float) / demands.tolerances(task, motion) for motion, miss in both)
        return max(float(np.nan_to_num(one).max()) for one in ratios)


def _is_input(trial: Trial, course: Course) -> bool:
    """Whether the part is the input, and is where it was told to be. That would only dilute the mean."""
    driver = trial.linkage.driver
    is_driven = course.motion.joint == driver.id or {course.motion.link, GROUND} == set(driver.links)
    return is_driven and not (course.misses > ROUNDING).any()


TERM = Targets()
