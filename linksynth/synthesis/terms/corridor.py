"""`corridor`: how far a part may stray on its way from one position to the next."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.parsing import quoted, refuse
from linksynth.synthesis.measures.stray import SIDES, STRAY
from linksynth.synthesis.solvers.least_squares.arrays import (
    WISH,
)
from linksynth.synthesis.terms.term import (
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
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Task


_MARGIN = 0.1
"""The search keeps this share of a corridor's width in hand."""

_PIECES, _MOST_PIECES_EACH = 12, 3
"""A motion with few stretches is watched in about this many pieces."""


class Corridor(Term):
    """A wish: a linkage that leaves its corridor is still a candidate, but does not meet the task."""

    def validate(self, task: Task) -> Task:
        for m, motion in enumerate(task.motions):
            counts = sorted({1, task.position_count - 1, task.stretch_count})
            if motion.corridor is not None and len(motion.corridor) not in counts:
                problem = (
                    f"{quoted(motion.part)} has {len(motion.corridor)} "
                    f"widths for {task.stretch_count} stretches."
                )
                fix = "Give one for all, or one for each stretch; null leaves one free."
                raise refuse(("motions", m, "corridor"), f"{problem} {fix}")
            for k, width in enumerate(motion.corridor or ()):
                require_positive(
                    ("motions", m, "corridor", k), width, "Raise it, or give null to leave it free."
                )
            targets, widths = demands.targets(task, motion), demands.corridor(task, motion)
            loose = ~np.isnan(widths) & np.isnan(targets + np.roll(targets, -1))[: len(widths)]
            if loose.any() and (len(motion.corridor or ()) > 1 or loose.sum() == (~np.isnan(widths)).sum()):
                problem = (
                    f"stretch {loose.argmax() + 1} of {quoted(motion.part)} has a free position at one end."
                )
                fix = "Give that position a target, or make this width null."
                raise refuse(("motions", m, "corridor"), f"{problem} {fix}")
        return task

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (STRAY,)

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        for number, motion in layout.motions.items():
            widths = (
                layout.stretch_widths(motion, demands.corridor(layout.task, motion))
                if motion.corridor
                else {}
            )
            count = min(max(_PIECES // max(len(widths), 1), 1), _MOST_PIECES_EACH)
            for (k, width), piece, side in itertools.product(widths.items(), range(count), SIDES):
                yield Residual(
                    STRAY,
                    WISH,
                    first=number,
                    second=piece,
                    link=count,
                    option=side,
                    start=k,
                    stop=k + 1,
                    limit=width,
                    allowance=width,
                    weight=layout.wish_weight(width),
                    margin=_MARGIN * width,
                    reach=width / 2,
                )

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        for course, fields in zip(trial.courses, figures.misses, strict=True):
            fields["strays"] = demands.with_nulls(course.strays)
            widths = demands.corridor(trial.task, course.motion)
            ratios = np.nan_to_num(course.strays / widths)
            if ratios.max() > 1:
                k, part = int(ratios.argmax()), quoted(course.motion.part)
                got, most, needed = (
                    trial.amount(course, x) for x in (course.strays[k], widths[k], 1.05 * course.strays[k])
                )
                fault = f"{part} strays by {got} {trial.stretch_name(k)} (its corridor is {most})"
                yield Finding(
                    WISH, float(ratios[k]), fault, f"a corridor of {needed} for {part} in stretch {k + 1}"
                )

    def shortfall(self, task: Task, candidate: Candidate) -> float:
        both = zip(task.motions, candidate.misses, strict=True)
        ratios = (
            np.array(miss.strays, float) / demands.corridor(task, one) for one, miss in both if one.corridor
        )
        return max((float(np.nan_to_num(one).max()) for one in ratios), default=0.0)


TERM = Corridor()
