"""`attach`: the region of a link, as drawn, in which the synthesis may put its points."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.model.linkage import GROUND, Linkage
from linksynth.parsing import quoted
from linksynth.synthesis.measures.intrusion import INTRUSION, trespass, watch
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
    with_simple_polygons,
)

if TYPE_CHECKING:
    from linksynth.model import Polygon
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Task

_FRAME_WORDS = ("frame", "base", "chassis", "fixed")


def _placed_points(task: Task, linkage: Linkage) -> Iterator[tuple[str, str, Polygon]]:
    """Each point that the synthesis places on a link with a region, with that link and its region."""
    given = {*task.places, *(motion.point for motion in task.motions)}
    regions = {link.id: link.attach for link in task.links if link.attach}
    for link in (link for link in linkage.links if link.id in regions):
        yield from ((point, link.id, regions[link.id]) for point in link.points if point not in given)


class Attach(Term):
    """A limit. On the ground, the region is where the frame is."""

    def validate(self, task: Task) -> Task:
        return with_simple_polygons(task, "attach")

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (INTRUSION,) if any(link.attach for link in task.links) else ()

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        template = layout.template
        for point, _, region in _placed_points(layout.task, layout.linkage):
            if point in template.free_points or point in template.leaders:
                inside = layout.regions[point] = layout.polygon(region)
                # The region is as drawn, so the point is watched at the first position only.
                yield from watch(layout, GROUND, point, point, inside)

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        places, worst = trial.linkage.places, dict[str, tuple[float, str]]()
        for point, link, region in _placed_points(trial.task, trial.linkage):
            if depth := trespass(np.array([[places[point]]]), region, ROUNDING * trial.scale, keep_in=True):
                worst[link] = max((depth, point), worst.get(link, (0.0, "")))
        for link, (depth, point) in worst.items():
            far, name = trial.length(depth), quoted(link)
            fault = f"point {quoted(point)} lies {far} outside the region where {name} can take it"
            yield Finding(LIMIT, depth / trial.scale, fault, f"widen the attach region of {name} by {far}")

    def caution(self, task: Task) -> str | None:
        still = [link.id for link in task.links if link.attach and link.id.casefold() in _FRAME_WORDS]
        if still and all(link.id != GROUND for link in task.links):
            return f"Link {quoted(still[0])} is taken to move. If it is the frame, give it the id 'ground'."
        return None


TERM = Attach()
