"""For kernels: how far points and bars reach into polygons. Outside kernels, Shapely does this."""

import math

import numpy as np

from linksynth.compiled import Complexes, Records, inline, inner
from linksynth.geometry.planar import cross, dot, scaled

POLYGON = np.dtype(
    [("first", np.int64), ("end", np.int64), ("low", complex), ("high", complex), ("convex", bool)],
    align=True,
)
"""A polygon: its range in an array of corners, the box around it, and whether it is convex."""


@inline
def nearest_share(point: complex, start: complex, end: complex) -> float:
    """Where a segment is nearest to a point: 0 at its start, and 1 at its end."""
    along = end - start
    return min(1.0, max(0.0, dot(point - start, along) / (dot(along, along) + 1e-300)))


@inline
def offset_from(point: complex, start: complex, end: complex) -> complex:
    """The vector to a point from the nearest point of a segment."""
    return point - start - scaled(end - start, nearest_share(point, start, end))


@inline
def square_distance(point: complex, start: complex, end: complex) -> float:
    """The square of the distance from a point to a segment."""
    offset = offset_from(point, start, end)
    return dot(offset, offset)


@inline
def segments_cross(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Whether the segments ab and cd cross."""
    return cross(b - a, c - a) * cross(b - a, d - a) < 0 and cross(d - c, a - c) * cross(d - c, b - c) < 0


@inline
def box_gap(polygon: Records, one: complex, two: complex) -> float:
    """A quick lower bound on the distance from a bar to a polygon."""
    low, high = polygon.low, polygon.high
    across = max(low.real - max(one.real, two.real), min(one.real, two.real) - high.real)
    gap: float = max(across, max(low.imag - max(one.imag, two.imag), min(one.imag, two.imag) - high.imag))
    return gap


@inner
def point_depth(corners: Complexes, polygon: Records, point: complex) -> float:
    """The distance from a point to a polygon's edge: above zero inside, and below zero outside."""
    nearest, inside, before = math.inf, False, corners[polygon.end - 1]
    for c in range(polygon.first, polygon.end):
        corner = corners[c]
        nearest = min(nearest, square_distance(point, before, corner))
        if (before.imag > point.imag) != (corner.imag > point.imag):
            inside ^= (cross(corner - before, point - before) > 0) == (corner.imag > before.imag)
        before = corner
    return math.sqrt(nearest) if inside else -math.sqrt(nearest)


@inner
def bar_depth(corners: Complexes, polygon: Records, one: complex, two: complex) -> float:
    """How far a bar must move to stop crossing a polygon's edge. Below zero, its distance from the edge."""
    worst, before = -math.inf, corners[polygon.end - 1]
    for c in range(polygon.first, polygon.end):
        corner = corners[c]
        square = min(
            min(square_distance(one, before, corner), square_distance(two, before, corner)),
            min(square_distance(before, one, two), square_distance(corner, one, two)),
        )
        worst = max(worst, square if segments_cross(before, corner, one, two) else -square)
        before = corner
    return math.copysign(math.sqrt(abs(worst)), worst)
