"""A plain motion: where the task sets no corridor, a part should neither turn back nor make a detour."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.compiled import Floats
from linksynth.parsing import quoted
from linksynth.synthesis.measures.stray import EITHER_SIDE, STRAY
from linksynth.synthesis.scales import (
    working_scale,
)
from linksynth.synthesis.solvers.least_squares.arrays import (
    GUIDE,
    OBJECTIVE,
    PREFERENCE,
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
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Motion, Task


_BOW = 0.35
"""A point may stray by this share of the distance between its targets, as an arc of 140 degrees does."""

_OVERSHOOT = 0.08
"""An angle or a travel may leave the range between two values by this share of its whole range."""

_LEAST_ANGLE, _LEAST_TRAVEL = math.radians(2), 0.02
"""It may always leave it by this angle, or by this share of the working scale."""

_CURVE, _DENSE = 10, 20
"""So many positions are a curve, which the search follows between them too.

A dense one it follows closely.
"""

_SPARSE_SLACK = 2.5
"""Between the positions of a curve that is not dense, a true cusp or loop may stray this much further."""

_CLOSING = 2.0
"""A curve is closed if its ends are no further apart than this many of its usual steps."""

_STRAIGHTNESS = 0.3
"""The weight of straying by a whole width, against the objective of size."""


def _widths(task: Task, motion: Motion) -> Floats:
    """Per stretch, how far a plain motion strays at most. NaN where the task has settled that."""
    targets, count = demands.targets(task, motion), task.position_count
    chords = np.abs(np.roll(targets, -1) - targets)
    known = chords[:-1][~np.isnan(chords[:-1])]
    if not len(known):
        return np.full(task.stretch_count, math.nan)
    if count < _CURVE or not chords[-1] <= _CLOSING * known.mean():
        chords[-1] = math.nan
    if motion.point is not None:
        beside = np.fmax(np.roll(chords, 1), np.roll(chords, -1))
        widths = _BOW * np.fmax(
            np.fmax(chords, beside / 2), known.mean() * (1.0 if count >= _CURVE else 0.25)
        )
    else:
        least = (
            _LEAST_ANGLE / task.angle_unit.radians
            if task.is_angular(motion)
            else _LEAST_TRAVEL * working_scale(task)
        )
        widths = np.full(count, max(least, _OVERSHOOT * (np.nanmax(targets.real) - np.nanmin(targets.real))))
    tolerances = demands.tolerances(task, motion)
    widths = np.maximum(widths, tolerances + np.roll(tolerances, -1)) + 0 * chords
    settled = count - 1 if len(motion.corridor or ()) == 1 else len(motion.corridor or ())
    widths[:settled] = math.nan
    return np.asarray(widths[: task.stretch_count], float)


def _detours(task: Task, motion: Motion, strays: Floats, misses: Floats) -> Floats:
    """Per stretch, how much further than plain the part strays, beyond what its misses explain."""
    explained = np.maximum(misses, np.roll(misses, -1))[: len(strays)]
    return np.nan_to_num(strays - explained - _widths(task, motion), nan=-math.inf)


class PlainMotion(Term):
    """A preference that earns a warning, a guide along dense curves, and a use for spare freedom."""

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (STRAY,)

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        count = layout.task.position_count
        for number, motion in layout.motions.items():
            for k, width in layout.stretch_widths(motion, _widths(layout.task, motion)).items():
                stray = Residual(
                    STRAY, PREFERENCE, first=number, link=1, option=EITHER_SIDE, start=k, stop=k + 1
                )
                stray = stray._replace(limit=width, margin=0.05 * width, reach=width / 2)
                yield stray
                if count >= _CURVE:
                    yield stray._replace(role=GUIDE, limit=width * (1 if count >= _DENSE else _SPARSE_SLACK))
                else:
                    yield stray._replace(
                        role=OBJECTIVE, limit=0.0, margin=0.0, weight=_STRAIGHTNESS / width / count**0.5
                    )

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        for course in trial.courses:
            detours = _detours(trial.task, course.motion, course.strays, course.misses)
            if detours.max() > 0 and course.motion.joint != trial.linkage.input:
                k = int(detours.argmax())
                how = "makes a detour of" if course.motion.point else "turns back or overshoots by"
                fault = f"{quoted(course.motion.part)} {how} {trial.amount(course, course.strays[k])}"
                yield Finding(PREFERENCE, float(detours[k]), f"{fault} {trial.stretch_name(k)}")

    def shortfall(self, task: Task, candidate: Candidate) -> float:
        """A detour from a dense curve is as bad as a miss of the same length."""
        worst = 0.0
        for motion, miss in zip(task.motions, candidate.misses, strict=True):
            if task.position_count >= _DENSE and miss.strays and not candidate.meets_task:
                beyond = np.nan_to_num(np.array(miss.strays, float) - _widths(task, motion)).max()
                worst = max(worst, float(beyond / demands.tolerances(task, motion).max()))
        return worst


TERM = PlainMotion()
