"""Whether two shapes on moving links ever come too close, at the samples of a motion or between them.

Two polygons that start apart can only approach each other corner to edge. So it is enough to trace each
corner of one in the other's plane, and to measure from that path. Between two samples the path is taken as
its chord, give or take the bulge that its curvature allows.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from linksynth.compiled import Complexes, Floats
from linksynth.geometry.shapes import coordinates, vertices
from linksynth.kinematics.simulation import Simulation

_BULGE = 2 / 8
"""An arc leaves its chord by an eighth of curvature times chord squared. Twice that covers the estimate."""
_SAME_INPUT = 1e-7
"""Inputs that differ by less than this share of their range count as one sample."""
_SWEPT_PIECES, _FEWEST_POSES = 150, 25
"""The area that a shape sweeps is joined from about this many pieces, but from no fewer poses than this."""
_SMOOTHING = 0.03
"""How far the edge of a swept area may be moved to save corners, as a share of the distance to keep."""
_PADDING = 1.1
"""A swept area is widened by this factor more than needed, which covers its smoothing and its facets."""


@dataclass(frozen=True, eq=False)
class Footprint:
    """The part of a link's plane that something covers: all that lies within `radius` of `core`."""

    link: int
    """The index of the link that carries it."""
    core: BaseGeometry
    """A point, lines or a polygon, as the linkage is drawn."""
    radius: float = 0.0

    @cached_property
    def corners(self) -> Complexes:
        return np.unique(vertices(self.core))


class Collisions:
    """Answers questions about footprints through one motion, and remembers the answers."""

    def __init__(self, motion: Simulation) -> None:
        order = np.argsort(motion.inputs, kind="stable")
        steps = np.diff(motion.inputs[order], prepend=-np.inf)
        frames = order[steps > _SAME_INPUT * np.ptp(motion.inputs)]
        self._shifts = np.ascontiguousarray(motion.shifts[frames].T)
        self._turns = np.exp(1j * np.ascontiguousarray(motion.rotations[frames].T))
        self._known: dict[tuple[Footprint, Footprint, float], bool] = {}

    def paths(self, drawn: Complexes, link: int, seen_from: int) -> Complexes:
        """[point, frame]: where points of one link go, in the plane of another as that is drawn."""
        moved = self._shifts[link] - self._shifts[seen_from] + drawn[:, None] * self._turns[link]
        return np.asarray(moved * self._turns[seen_from].conj(), complex)

    def collide(self, one: Footprint, other: Footprint, gap: float) -> bool:
        """Whether two footprints ever come within `gap` of each other."""
        key = (one, other, gap)
        if key not in self._known:
            self._known[key] = self._collide(one, other, gap + one.radius + other.radius)
        return self._known[key]

    def _collide(self, one: Footprint, other: Footprint, apart: float) -> bool:
        if isinstance(other.core, shapely.Point):
            return self._corners_reach(other, one, apart)
        return (
            self._at_start(other, one.link).distance(one.core) <= apart
            or self._corners_reach(other, one, apart)
            or self._corners_reach(one, other, apart)
        )

    def _corners_reach(self, moving: Footprint, still: Footprint, apart: float) -> bool:
        paths = self.paths(moving.corners, moving.link, still.link)
        if paths.shape[1] == 1:
            paths = paths.repeat(2, axis=1)
        distances = shapely.distance(still.core, lines(paths))
        if distances.min() <= apart:
            return True
        longest_chords = np.abs(np.diff(paths)).max(axis=1)
        close = distances <= apart + longest_chords
        for path, distance in zip(paths[close], distances[close], strict=True):
            bulge = bulges(path)
            doubtful = np.flatnonzero(distance - bulge <= apart)
            chords = lines(path[doubtful[:, None] + [0, 1]])
            if (shapely.distance(still.core, chords) - bulge[doubtful] <= apart).any():
                return True
        return False

    def _at_start(self, footprint: Footprint, seen_from: int) -> BaseGeometry:
        def moved(pairs: Floats) -> Floats:
            return coordinates(self.paths(pairs[:, 0] + 1j * pairs[:, 1], footprint.link, seen_from)[:, 0])

        return shapely.transform(footprint.core, moved)

    def room_around(self, point: Footprint, other: Footprint) -> float:
        """The least distance from a point to a footprint, through the whole motion."""
        (path,) = self.paths(point.corners, point.link, other.link)
        line = shapely.LineString(coordinates(np.append(path, path[-1])))
        return float(line.distance(other.core) - bulges(path).max(initial=0.0) - other.radius)

    def swept(self, footprint: Footprint, seen_from: int, margin: float, near: BaseGeometry) -> BaseGeometry:
        """A simple area that holds all that comes within `margin` of a footprint. It is valid in `near`."""
        apart = margin + footprint.radius
        if isinstance(footprint.core, shapely.Point):
            paths = self.paths(footprint.corners, footprint.link, seen_from)
            area: BaseGeometry = shapely.LineString(coordinates(np.append(paths, paths[0, -1])))
        else:
            pieces, count = _convex_pieces(footprint.core), self._turns.shape[1]
            poses = min(count, max(_FEWEST_POSES, _SWEPT_PIECES // max(len(pieces), 3)))
            frames = np.linspace(0, count - 1, poses).round().astype(int)
            paths = self.paths(pieces.ravel(), footprint.link, seen_from)[:, frames]
            corners = paths.reshape(*pieces.shape, poses).swapaxes(1, 2)
            moves = np.concatenate([corners[:, :-1], corners[:, 1:]], axis=2)
            steps = shapely.convex_hull(lines(moves.reshape(-1, moves.shape[2])))
            steps = steps[shapely.dwithin(steps, near, _PADDING * apart)]
            area = shapely.union_all([self._at_start(footprint, seen_from), *steps])
        reach = _PADDING * apart + min(apart, bulges(paths).max(initial=0.0))
        # A path that retraces itself cannot be smoothed if its crossings must be kept.
        smooth = area.simplify(_SMOOTHING * apart, preserve_topology=area.area > 0)
        return smooth.buffer(reach, quad_segs=4)


def bulges(paths: Complexes) -> Floats:
    """How far a smooth path may leave each chord between its samples, which run along the last axis."""
    chords = np.diff(paths)
    lengths = np.abs(chords)
    turning = np.abs(np.angle(chords[..., 1:] * chords[..., :-1].conj()))
    curvature = np.zeros(paths.shape)
    curvature[..., 1:-1] = 2 * turning / np.maximum(lengths[..., 1:] + lengths[..., :-1], 1e-300)
    return np.asarray(_BULGE * lengths**2 * np.maximum(curvature[..., 1:], curvature[..., :-1]))


def lines(points: Complexes) -> NDArray[np.object_]:
    """A Shapely line through each row of points."""
    return np.asarray(shapely.linestrings(coordinates(points)))


def _convex_pieces(core: BaseGeometry) -> Complexes:
    """[piece, corner]: a convex polygon whole, and else the edges."""
    if core.area and core.equals(core.convex_hull):
        return vertices(core)[None]
    chains = [vertices(part) for part in shapely.get_parts(core.boundary if core.area else core)]
    return np.concatenate([np.column_stack([line[:-1], line[1:]]) for line in chains])
