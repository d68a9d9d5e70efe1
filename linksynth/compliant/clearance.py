"""Whether true beams, as they move and bend, keep inside the allowed space and out of the obstacles."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from linksynth.compiled import Complexes, Floats
from linksynth.errors import InputError
from linksynth.geometry import cross
from linksynth.kinematics.simulation import Simulation
from linksynth.model import pair
from linksynth.model.beams import Beam, bent_shapes, true_beams
from linksynth.model.linkage import GROUND
from linksynth.task.model import Constraints, Polygon, Task
from linksynth.task.polygons import simple_polygon

_SLACK = 1e-6
"""As a share of the task's size."""


def clash(task: Task, motion: Simulation) -> str | None:
    """What the first beam that is in the way would do."""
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
                for pin in (joint.point for joint in joints.values() if not joint.slides):
                    yield motion.carry(row, np.array([linkage.places[pin], end]))


def trespasses(lines: Complexes, polygon: Polygon, *, keep_inside: bool, slack: float) -> bool:
    """Whether any of the polylines, (lines, points), gets more than `slack` onto a polygon's wrong side."""
    inside, near = np.zeros(lines.shape, bool), np.zeros(lines.shape, bool)
    corners = _corners(polygon)
    for start, end in zip(corners, np.roll(corners, -1), strict=True):
        length = abs(end - start)
        local = (lines - start) * (length / (end - start))
        if _cut(local, length, slack).any():
            return True
        near |= np.abs(local - np.clip(local.real, 0, length)) <= slack
        level = (start.imag > lines.imag) != (end.imag > lines.imag)
        inside ^= level & ((local.imag > 0) == (end.imag > start.imag))
    return bool(((inside != keep_inside) & ~near).any())


def _cut(local: Complexes, length: float, slack: float) -> NDArray[np.bool_]:
    """Which segments pass clean through the edge that runs from 0 to `length` along the real axis."""
    before, after = local[:, :-1], local[:, 1:]
    across = (before.imag * after.imag < 0) & (np.minimum(np.abs(before.imag), np.abs(after.imag)) > slack)
    share = before.imag / np.where(across, before.imag - after.imag, 1.0)
    meets: Floats = (before + share * (after - before)).real
    return across & (meets >= 0) & (meets <= length)


def with_margin(constraints: Constraints, margin: float) -> Constraints:
    """The constraints with the allowed space smaller, and each obstacle larger, by `margin` all round."""
    space = constraints.allowed_space and _grown(constraints.allowed_space, -margin)
    obstacles = constraints.obstacles and tuple(_grown(each, margin) for each in constraints.obstacles)
    return constraints.model_copy(update={"allowed_space": space, "obstacles": obstacles})


def _corners(polygon: Polygon) -> Complexes:
    return np.array([complex(*corner) for corner in polygon])


def _grown(polygon: Polygon, margin: float) -> Polygon:
    """The polygon with its edges moved outward, or unchanged if that would fold it over."""
    corners = _corners(polygon)
    edges = np.roll(corners, -1) - corners
    winding = np.sign(cross(corners - corners[0], edges).sum())
    normals = -1j * winding * edges / np.abs(edges)
    moved = corners + 2 * margin / (normals + np.roll(normals, 1)).conj()
    if not np.isfinite(moved).all() or (((np.roll(moved, -1) - moved) / edges).real <= 0).any():
        return polygon
    try:
        return simple_polygon((), tuple(map(pair, moved)))
    except InputError:
        return polygon
