"""Whether true beams, as they move and bend, keep inside the allowed space and out of the obstacles."""

from collections.abc import Iterator

import numpy as np
import shapely

from linksynth.compiled import Complexes
from linksynth.geometry.shapes import coordinates, region, vertices
from linksynth.kinematics.simulation import Simulation
from linksynth.model import pair
from linksynth.model.beams import Beam, bent_shapes, true_beams
from linksynth.model.linkage import GROUND
from linksynth.task.model import Constraints, Polygon, Task

_SLACK = 1e-6
"""A beam may overstep a boundary by this share of the task's size."""


def clash(task: Task, motion: Simulation) -> str | None:
    """The fault of the first beam that is in the way, as the end of a sentence, or None if no beam is."""
    space, obstacles, slack = task.constraints.allowed_space, task.constraints.obstacles, _SLACK * task.size
    if not space and not obstacles:
        return None
    shapes = bent_shapes(motion.linkage, motion.rotations, motion.shifts)
    for beam in true_beams(motion.linkage):
        if space and trespasses(shapes[beam.link], space, keep_inside=True, slack=slack):
            return "leave the allowed space"
        for lines in (shapes[beam.link], *_arms(motion, beam)):
            if any(trespasses(lines, each, keep_inside=False, slack=slack) for each in obstacles or ()):
                return "meet an obstacle"
    return None


def _arms(motion: Simulation, beam: Beam) -> Iterator[Complexes]:
    """In each frame, the lines along which the moving links that hold a beam reach out to its true ends."""
    linkage = motion.linkage
    for name, end in beam.clamps.items():
        for row, link in enumerate(linkage.links):
            joints = {joint.id: joint for joint in linkage.joints_of(link.id)}
            if joints.pop(name, None) and link.id not in (beam.link, GROUND):
                for pin in (joint.point for joint in joints.values() if joint.kind.is_pin):
                    yield motion.carry(row, np.array([linkage.places[pin], end]))


def trespasses(lines: Complexes, polygon: Polygon, *, keep_inside: bool, slack: float) -> bool:
    """Whether any of the polylines, (lines, points), gets more than `slack` onto a polygon's wrong side."""
    shapes = shapely.linestrings(coordinates(lines))
    area = region(polygon).buffer(slack if keep_inside else -slack, join_style="mitre")
    shapely.prepare(area)
    wrong = ~shapely.covers(area, shapes) if keep_inside else shapely.intersects(area, shapes)
    return bool(wrong.any())


def with_margin(constraints: Constraints, margin: float) -> Constraints:
    """The constraints with the allowed space smaller, and each obstacle larger, by `margin` all round."""
    space = constraints.allowed_space and _grown(constraints.allowed_space, -margin)
    obstacles = constraints.obstacles and tuple(_grown(each, margin) for each in constraints.obstacles)
    return constraints.model_copy(update={"allowed_space": space, "obstacles": obstacles})


def _grown(polygon: Polygon, margin: float) -> Polygon:
    """The polygon with its edges moved outward, or unchanged if that would leave nothing or split it."""
    grown = region(polygon).buffer(margin, join_style="mitre")
    if grown.is_empty or not isinstance(grown, shapely.Polygon):
        return polygon
    return tuple(map(pair, vertices(grown)))
