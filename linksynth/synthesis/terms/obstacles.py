"""`obstacles`: new joints and links stay out of some polygons."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.model.linkage import GROUND, Linkage
from linksynth.parsing import quoted
from linksynth.synthesis.measures.intrusion import (
    INTRUSION,
    outside,
    plated_links,
    trespass,
    watch,
    watch_plates,
)
from linksynth.synthesis.scales import (
    Bar,
    bars,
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
    from linksynth.model import Polygon
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Task


def _bars_to_watch(task: Task, linkage: Linkage, obstacle: Polygon) -> list[Bar]:
    """A bar may enter an obstacle in which the task puts one of its ends."""
    from linksynth.geometry.shapes import covers, region

    given = task.places
    exempt = set(itertools.compress(given, covers(region(obstacle), list(given.values()))))
    return [
        b for b in bars(task, linkage) if not b.given and b.link != GROUND and not {b.one, b.two} & exempt
    ]


def _is_swallowed(trial: Trial, obstacle: Polygon, watched: list[Bar]) -> str | None:
    """The link, if any, whose points lie all around the obstacle, where none of its bars ever meets it."""
    from linksynth.geometry.shapes import hull, region

    places, shape = trial.linkage.places, region(obstacle)
    plates = (
        link
        for link in trial.linkage.links
        if len(link.points) > 2 and any(b.link == link.id for b in watched)
    )
    return next((link.id for link in plates if hull([places[p] for p in link.points]).covers(shape)), None)


class Obstacles(Term):
    """A limit. Without plates, a link is the bars between its pins and traced points."""

    order = 1

    def validate(self, task: Task) -> Task:
        if (given := task.constraints.obstacles) is None:
            return task
        tidy = tuple(simple_polygon(("constraints", "obstacles", k), one) for k, one in enumerate(given))
        return with_constraint(task, obstacles=tidy)

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (INTRUSION,) if task.constraints.obstacles else ()

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        task = layout.task
        for obstacle in task.constraints.obstacles or ():
            away = outside(layout.polygon(obstacle))
            for pin, link in new_pins(task, layout.linkage).items():
                yield from watch(layout, link, pin, pin, away)
            for bar in _bars_to_watch(task, layout.linkage, obstacle):
                if bar.link not in plated_links(layout):
                    yield from watch(layout, bar.link, bar.one, bar.two, away)
            yield from watch_plates(layout, away)

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        path, slack, depths = trial.motion.path, ROUNDING * trial.scale, dict[str, float]()
        for number, obstacle in enumerate(trial.task.constraints.obstacles or (), 1):
            watched = _bars_to_watch(trial.task, trial.linkage, obstacle)
            lines = [(f"joint {quoted(pin)}", path(pin)[None]) for pin in new_pins(trial.task, trial.linkage)]
            lines += [
                (f"link {quoted(b.link)}", np.stack([path(b.one), path(b.two)], axis=1)) for b in watched
            ]
            for part, line in lines:
                depths[part] = max(depths.get(part, 0.0), trespass(line, obstacle, slack))
            if link := _is_swallowed(trial, obstacle, watched):
                yield Finding(
                    LIMIT, 1.0, f"link {quoted(link)} lies over obstacle {number}", "move that obstacle"
                )
        if any(depths.values()):
            part = max(depths, key=depths.__getitem__)
            far = trial.length(depths[part])
            remedy = f"make {far} more room beside the obstacles"
            yield Finding(LIMIT, depths[part] / trial.scale, f"{part} runs {far} into an obstacle", remedy)

    def obstruction(self, task: Task) -> str | None:
        from linksynth.geometry.shapes import covers, region

        for number, obstacle in enumerate(task.constraints.obstacles or (), 1):
            for motion in (one for one in task.motions if one.positions or one.point in task.places):
                if (inside := covers(region(obstacle), demands.targets(task, motion))).any():
                    where = (
                        f"Position {inside.argmax() + 1} of {quoted(motion.part)} lies in obstacle {number}"
                    )
                    return f"{where}, where its link may not go. Move the one or the other."
        return None


TERM = Obstacles()
