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
    wished_room,
)
from linksynth.synthesis.scales import (
    Bar,
    bars,
    new_pins,
)
from linksynth.synthesis.solvers.least_squares.arrays import (
    LIMIT,
    PREFERENCE,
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

_GRAZING = 0.75
"""A bar that passes an obstacle within this share of the wished room earns a warning."""


def _bars_to_watch(task: Task, linkage: Linkage, obstacle: Polygon) -> list[Bar]:
    """A bar may enter an obstacle in which the task puts one of its ends."""
    from linksynth.geometry.shapes import covers, region

    given = task.places
    exempt = set(itertools.compress(given, covers(region(obstacle), list(given.values()))))
    return [
        b for b in bars(task, linkage) if not b.given and b.link != GROUND and not {b.one, b.two} & exempt
    ]


def _may_keep_clear(task: Task, obstacle: Polygon, watched: list[Bar], room: float) -> list[Bar]:
    """The bars that could pass an obstacle at this distance: the task puts neither of their ends nearer.

    Plates have a width of their own, which the limit already covers.
    """
    from linksynth.geometry.shapes import covers, region

    near = region(obstacle).buffer(2 * room)
    places = {point: [at] for point, at in task.places.items()}
    places |= {m.point: [z for z in task.targets(m) if z is not None] for m in task.motions if m.point}
    close = {point for point, some in places.items() if covers(near, some).any()}
    return [] if task.constraints.plates else [bar for bar in watched if not {bar.one, bar.two} & close]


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
            watched, room = (
                _bars_to_watch(task, layout.linkage, obstacle),
                _GRAZING * wished_room(task, layout.scale),
            )
            clear = _may_keep_clear(task, obstacle, watched, room * layout.scale)
            for bar in (bar for bar in watched if bar.link not in plated_links(layout)):
                for residual in watch(layout, bar.link, bar.one, bar.two, away):
                    yield residual
                    if residual.role == LIMIT and bar in clear:
                        yield residual._replace(role=PREFERENCE, limit=room)
            yield from watch_plates(layout, away)

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        path, slack, depths = trial.motion.path, ROUNDING * trial.scale, dict[str, float]()
        grazing = ""
        for number, obstacle in enumerate(trial.task.constraints.obstacles or (), 1):
            watched = _bars_to_watch(trial.task, trial.linkage, obstacle)
            lines = [(f"joint {quoted(pin)}", path(pin)[None]) for pin in new_pins(trial.task, trial.linkage)]
            lines += [
                (f"link {quoted(b.link)}", np.stack([path(b.one), path(b.two)], axis=1)) for b in watched
            ]
            for part, line in lines:
                depths[part] = max(depths.get(part, 0.0), trespass(line, obstacle, slack))
            room = _GRAZING * wished_room(trial.task, trial.scale) * trial.scale
            for bar in _may_keep_clear(trial.task, obstacle, watched, room):
                if trespass(np.stack([path(bar.one), path(bar.two)], axis=1), obstacle, -0.99 * room):
                    grazing = (
                        f"link {quoted(bar.link)} passes within {trial.length(room)} of obstacle {number}"
                    )
            if link := _is_swallowed(trial, obstacle, watched):
                yield Finding(
                    LIMIT, 1.0, f"link {quoted(link)} lies over obstacle {number}", "move that obstacle"
                )
        if any(depths.values()):
            part = max(depths, key=depths.__getitem__)
            far = trial.length(depths[part])
            remedy = f"make {far} more room beside the obstacles"
            yield Finding(LIMIT, depths[part] / trial.scale, f"{part} runs {far} into an obstacle", remedy)
        elif grazing:
            yield Finding(PREFERENCE, 1.0, f"{grazing}, which leaves it no width")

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
