"""Finds the true arcs in a polygon that Shapely has rounded, for the formats that can hold them."""

import cmath
import math

import numpy as np
import shapely

from linksynth.geometry.shapes import vertices

_SHARPEST = math.radians(18)
"""A corner that turns further is a corner, and not part of an arc."""
_FEWEST_EDGES = 3
_ALIKE = 1e-5


def arcs(polygon: shapely.Polygon) -> list[tuple[complex, float]]:
    """A polygon's edge, counter-clockwise: each vertex, and the angle of the arc that leaves it, or 0.

    An arc is a run of equal edges with equal, slight turns between them. None passes half a circle.

    >>> [round(angle, 3) for _, angle in arcs(shapely.LineString([(0, 0), (9, 0)]).buffer(1))]
    [0.0, 3.142, 0.0, 3.142]
    """
    corners = vertices(polygon)
    corners = np.roll(corners, -int(np.abs(np.roll(corners, -1) - corners).argmax()))
    edges = (np.roll(corners, -1) - corners).tolist()
    found, start = [], 0
    while start < len(edges):
        step = edges[(start + 1) % len(edges)] / edges[start]
        turn, count = cmath.phase(step), 1
        while (
            start + count < len(edges)
            and abs(edges[start + count] / edges[start + count - 1] - step / abs(step)) < _ALIKE
            and (count + 1) * abs(turn) < math.pi + _ALIKE
        ):
            count += 1
        is_arc = count >= _FEWEST_EDGES and _ALIKE < abs(turn) < _SHARPEST
        found.append((complex(corners[start]), count * turn if is_arc else 0.0))
        start += count if is_arc else 1
    return found
