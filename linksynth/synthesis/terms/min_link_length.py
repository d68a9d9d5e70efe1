"""`minLinkLength`, and pins that are well apart: close pins multiply loads and the errors of their holes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.parsing import quoted, refuse
from linksynth.synthesis.measures.distance import AT_LEAST, LENGTH
from linksynth.synthesis.options import Favour
from linksynth.synthesis.scales import (
    bars,
)
from linksynth.synthesis.solvers.least_squares.arrays import (
    LIMIT,
    OBJECTIVE,
    PREFERENCE,
)
from linksynth.synthesis.terms.term import (
    ROUNDING,
    Figures,
    Finding,
    Measure,
    Residual,
    Term,
)

if TYPE_CHECKING:
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.results import Candidate
    from linksynth.synthesis.trial import Course, Trial
    from linksynth.task.model import Task


_DEFAULT = 0.01
"""The shortest link where the task sets no limit, in units of the working scale."""

_CLOSE = 0.06
"""Pins that are closer than this share of the working scale may earn a warning."""

_MAGNIFIED = 10.0
"""They earn it if the error of a hole moves a part this many times as far."""

_WELL_APART, _CLEAR_OF_LIMIT = 0.15, 1.5
"""Spare freedom draws pins this share of the working scale apart, and this many times the stated limit."""

_SPREAD = 1.5
"""The weight of two pins in one place, against the objective of size."""

_EVEN_ENOUGH = 8.0
"""A longest link of more than this many times the shortest counts against a linkage."""


def _shortest(task: Task, scale: float) -> float:
    given = task.constraints.min_link_length
    return max(_DEFAULT * scale if given is None else given, 1e-5 * scale)


class MinLinkLength(Term):
    """A limit on the distance between two pins of one link, the ground too."""

    def validate(self, task: Task) -> Task:
        place, least, most = (
            ("constraints", "minLinkLength"),
            task.constraints.min_link_length,
            task.constraints.max_link_length,
        )
        if least is not None and least < 0:
            raise refuse(place, f"{least:g} is negative. Give a length, or omit it.")
        if least is not None and most is not None and least > most:
            raise refuse(
                place, f"{least:g} is above maxLinkLength, {most:g}. Lower the one or raise the other."
            )
        return task

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (LENGTH,)

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        least = _shortest(layout.task, layout.scale) / layout.scale
        apart = max(_WELL_APART, min(_CLEAR_OF_LIMIT * least, least + _WELL_APART))
        for bar in layout.bars:
            if bar.pinned:
                length = Residual(
                    LENGTH,
                    LIMIT,
                    first=layout.points[bar.one],
                    second=layout.points[bar.two],
                    option=AT_LEAST,
                )
                # A short limit needs a stiff residual, or the pins would slip past each other.
                yield length._replace(
                    limit=least, weight=min(3.0, 0.1 / min(least, 0.1)), margin=1e-3 * least
                )
                if layout.favour is not Favour.SIZE:
                    yield length._replace(role=OBJECTIVE, limit=apart, weight=_SPREAD / apart, margin=0.0)
                if layout.task.constraints.min_link_length is None:
                    yield length._replace(role=PREFERENCE, limit=_CLOSE)

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        pinned = {bar: length for bar, length in trial.lengths.items() if bar.pinned and not bar.given}
        if not pinned:
            return
        bar, least = min(pinned, key=pinned.__getitem__), _shortest(trial.task, trial.scale)
        got, short = trial.length(pinned[bar]), (least - pinned[bar]) / trial.scale
        fault = f"two pins of link {quoted(bar.link)} are only {got} apart"
        if short > ROUNDING:
            yield Finding(
                LIMIT,
                short,
                f"{fault} (the least is {trial.length(least)})",
                f"lower minLinkLength below {got}",
            )
        elif pinned[bar] < _CLOSE * trial.scale and trial.task.constraints.hole_tolerance is None:
            gain = max(_magnification(trial, course) for course in trial.courses)
            if gain > _MAGNIFIED:
                yield Finding(
                    PREFERENCE, gain, f"{fault}, so errors in the holes and loads grow {gain:.0f} times"
                )

    def demerit(self, task: Task, candidate: Candidate, favour: Favour) -> float:
        """Without this, the smallest linkages would all be ones with a loop shrunk to nothing."""
        places = candidate.linkage.places
        lengths = [
            abs(places[bar.one] - places[bar.two]) for bar in bars(task, candidate.linkage) if bar.pinned
        ]
        if favour in (Favour.SIZE, Favour.TRANSMISSION) or not any(lengths):
            return 0.0
        return 0.7 * math.log(max(max(lengths) / min(filter(None, lengths)) / _EVEN_ENOUGH, 1.0))


def _magnification(trial: Trial, course: Course) -> float:
    """How many times as far as a hole is off a part moves. An angle counts at one working scale."""
    from linksynth.synthesis.terms.holes import scatters

    lever = trial.scale * trial.task.angle_unit.radians if course.angular else 1.0
    return float(np.nan_to_num(scatters(trial, course, 1.0)).max()) * lever


TERM = MinLinkLength()
