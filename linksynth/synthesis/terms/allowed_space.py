"""`allowedSpace`: new joints stay inside a polygon, and so do the plates of new links."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.parsing import quoted
from linksynth.synthesis.measures.intrusion import INTRUSION, trespass, watch, watch_plates
from linksynth.synthesis.scales import (
    new_pins,
)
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
    with_constraint,
)
from linksynth.task import demands
from linksynth.task.polygons import simple_polygon

if TYPE_CHECKING:
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Task


class AllowedSpace(Term):
    """A limit. The plates are steered here, and the stack has the last word on them."""

    def validate(self, task: Task) -> Task:
        if (space := task.constraints.allowed_space) is None:
            return task
        return with_constraint(task, allowed_space=simple_polygon(("constraints", "allowedSpace"), space))

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (INTRUSION,) if task.constraints.allowed_space else ()

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        if not (space := layout.task.constraints.allowed_space):
            return
        from linksynth.synthesis.layout import is_convex

        inside, pins = layout.polygon(space), new_pins(layout.task, layout.linkage)
        for pin, link in pins.items():
            layout.regions.setdefault(pin, inside)
            yield from watch(layout, link, pin, pin, inside)
        yield from watch_plates(layout, inside, corners_suffice=is_convex(space))

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        if not (space := trial.task.constraints.allowed_space):
            return
        pins, slack = new_pins(trial.task, trial.linkage), ROUNDING * trial.scale
        depths = {pin: trespass(trial.motion.path(pin)[None], space, slack, keep_in=True) for pin in pins}
        if any(depths.values()):
            pin = max(depths, key=depths.__getitem__)
            far = trial.length(depths[pin])
            fault = f"joint {quoted(pin)} leaves the allowed space by {far}"
            yield Finding(LIMIT, depths[pin] / trial.scale, fault, f"widen allowedSpace by {far}")

    def obstruction(self, task: Task) -> str | None:
        space, plates = task.constraints.allowed_space, task.constraints.plates
        if not (space and plates):
            return None
        from linksynth.geometry.shapes import covers, region

        for motion in (one for one in task.motions if one.point in task.tracers and one.positions):
            room = region(space).buffer(demands.tolerances(task, motion).max() - plates.width / 2)
            targets = demands.targets(task, motion)
            if (out := ~covers(room, targets) & ~np.isnan(targets)).any():
                where = f"At position {out.argmax() + 1}, the plate that carries {quoted(motion.part)}"
                return (
                    f"{where} is not inside allowedSpace. Widen the "
                    "space to take it in, by half a plate's width."
                )
        return None


TERM = AllowedSpace()
