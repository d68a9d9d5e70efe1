"""`cylinder`: the input is a cylinder, whose eyes stay between its closed and its open length."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.model.cylinders import cylinders
from linksynth.parsing import quoted, refuse
from linksynth.synthesis.measures.distance import AT_LEAST, AT_MOST, SPAN
from linksynth.synthesis.solvers.least_squares.arrays import (
    LIMIT,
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

if TYPE_CHECKING:
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Task


class CylinderLength(Term):
    """A limit. The template has already put the eyes on the cylinder's axis."""

    def validate(self, task: Task) -> Task:
        if task.cylinder is None:
            return task
        closed, stroke = task.cylinder.closed_length, task.cylinder.stroke
        require_positive(
            ("cylinder", "closedLength"), closed, "Give the distance between its eyes when it is closed."
        )
        require_positive(("cylinder", "stroke"), stroke, "Give how much longer it can get.")
        if task.input is not None:
            problem = f"the cylinder drives the linkage, so joint {quoted(task.input)} cannot."
            raise refuse(("input",), f"{problem} Leave 'input' out, or leave 'cylinder' out.")
        if task.constraints.full_rotation:
            problem = "a cylinder drives the linkage, and cannot make whole turns."
            raise refuse(("constraints", "fullRotation"), f"{problem} Remove this, or remove 'cylinder'.")
        return task

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (SPAN,) if task.cylinder else ()

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        if cylinder := layout.task.cylinder:
            first, second = (
                layout.points[eye] for eye in layout.template.cylinder_eyes[layout.linkage.input]
            )
            # Its length follows the input, so it is longest and shortest at positions.
            span = Residual(SPAN, LIMIT, first=first, second=second, weight=2.0)
            for start, stop in ((0, 0), (len(layout.positions) - 1,) * 2):
                for option, length in (
                    (AT_LEAST, cylinder.closed_length),
                    (AT_MOST, cylinder.closed_length + cylinder.stroke),
                ):
                    yield span._replace(option=option, limit=length / layout.scale, start=start, stop=stop)

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        if (wanted := trial.task.cylinder) is None:
            return
        eyes = next(
            (one.eyes for one in cylinders(trial.linkage) if one.joint.id == trial.linkage.input), None
        )
        if eyes is None:
            yield Finding(
                LIMIT, 1.0, "its input is no cylinder between two pins on its axis", "drop 'cylinder'"
            )
            return
        lengths = np.abs(trial.motion.path(eyes[0]) - trial.motion.path(eyes[1]))
        low, high, closed = float(lengths.min()), float(lengths.max()), wanted.closed_length
        if (over := max(closed - low, high - closed - wanted.stroke) / trial.scale) > ROUNDING:
            goes = f"from {trial.length(low)} to {trial.length(high)}"
            may = f"from {trial.length(closed)} to {trial.length(closed + wanted.stroke)}"
            remedy = (
                f"take a cylinder with a closedLength of {trial.length(low)} "
                f"and a stroke of {trial.length(high - low)}"
            )
            yield Finding(LIMIT, over, f"its cylinder goes {goes} (it can go {may})", remedy)


TERM = CylinderLength()
