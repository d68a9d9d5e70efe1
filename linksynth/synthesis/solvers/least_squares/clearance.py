"""How far pins and bars reach into or out of polygons."""

import math

from linksynth.compiled import Complexes, Records, inline, inner
from linksynth.geometry.planar import cross, dot, scaled
from linksynth.synthesis.solvers.least_squares.arrays import BAR_CLEARANCE, SPACE


@inline
def _square_distance(point: complex, start: complex, end: complex) -> float:
    """From a point to a segment."""
    along = end - start
    share = min(1.0, max(0.0, dot(point - start, along) / (dot(along, along) + 1e-300)))
    gap = point - start - scaled(along, share)
    return dot(gap, gap)


@inline
def _depth(corners: Complexes, first: int, end: int, point: complex) -> float:
    """The distance from a point to a polygon's outline: above zero inside, below zero outside."""
    nearest, inside, before = math.inf, False, corners[end - 1]
    for c in range(first, end):
        corner = corners[c]
        nearest = min(nearest, _square_distance(point, before, corner))
        if (before.imag > point.imag) != (corner.imag > point.imag):
            inside ^= (cross(corner - before, point - before) > 0) == (corner.imag > before.imag)
        before = corner
    return math.sqrt(nearest) if inside else -math.sqrt(nearest)


@inline
def _overlap(corners: Complexes, first: int, end: int, one: complex, two: complex) -> float:
    """How far a bar must move to stop crossing the outline. Below zero, its distance from the outline."""
    worst, before = -math.inf, corners[end - 1]
    for c in range(first, end):
        corner = corners[c]
        square = min(
            min(_square_distance(one, before, corner), _square_distance(two, before, corner)),
            min(_square_distance(before, one, two), _square_distance(corner, one, two)),
        )
        parts_bar = cross(corner - before, one - before) * cross(corner - before, two - before) < 0
        parts_edge = cross(two - one, before - one) * cross(two - one, corner - one) < 0
        worst = max(worst, square if parts_bar and parts_edge else -square)
        before = corner
    return math.copysign(math.sqrt(abs(worst)), worst)


@inner
def intrusion(corners: Complexes, guard: Records, one: complex, two: complex) -> float:
    """The excess of a guard of space or clearance whose points are at `one` and `two`."""
    if guard.kind == BAR_CLEARANCE:
        return _overlap(corners, guard.first_corner, guard.end_corner, one, two)
    depth = _depth(corners, guard.first_corner, guard.end_corner, one)
    return -depth if guard.kind == SPACE else depth
