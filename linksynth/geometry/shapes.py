"""Between complex points and Shapely, which does the hulls, offsets and overlaps outside the kernels.

Import this module only where it is needed, so that a command which needs no shapes starts without Shapely.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

from linksynth.model import Pair


def coordinates(points: ArrayLike) -> NDArray[np.float64]:
    """Complex points with one more axis for x and y, as Shapely's array functions take them.

    >>> shapely.linestrings(coordinates([[0, 1j], [1, 1 + 1j]])).tolist()
    [<LINESTRING (0 0, 0 1)>, <LINESTRING (1 0, 1 1)>]
    """
    z = np.asarray(points, complex)
    return np.stack([z.real, z.imag], axis=-1)


def vertices(shape: BaseGeometry) -> NDArray[np.complex128]:
    """The points of a shape. A polygon gives the corners of its outer edge once each, counter-clockwise.

    >>> vertices(region([0, 1j, 1])).tolist()
    [0j, (1+0j), 1j]
    """
    if isinstance(shape, shapely.Polygon):
        return vertices(shapely.orient_polygons(shape).exterior)[:-1]
    x, y = shapely.get_coordinates(shape).T
    return np.asarray(x + 1j * y, complex)


def region(corners: Sequence[Pair] | Sequence[complex] | NDArray[Any]) -> shapely.Polygon:
    """The polygon with these corners, which are complex points or a model's (x, y) pairs."""
    return shapely.Polygon(np.asarray(corners) if np.ndim(corners) == 2 else coordinates(corners))


def hull(points: ArrayLike) -> BaseGeometry:
    """The smallest convex shape around some points: a polygon, a segment or a point.

    >>> vertices(hull([0, 1 + 1j, 2 + 2j])).tolist()
    [0j, (2+2j)]
    """
    return shapely.MultiPoint(coordinates(points)).convex_hull


def covers(shape: BaseGeometry, points: ArrayLike) -> NDArray[np.bool_]:
    """For each point, whether it is inside a shape or on its edge.

    >>> covers(region([0, 2, 2j]), [1 + 1j, 2 + 2j]).tolist()
    [True, False]
    """
    z = np.asarray(points, complex)
    return np.asarray(shapely.intersects_xy(shape, z.real, z.imag))


def nearest(shape: BaseGeometry, point: complex) -> complex:
    """The place on or in a shape that is nearest to a point.

    >>> nearest(hull([0, 4]), 1 + 3j)
    (1+0j)
    """
    return complex(vertices(shapely.shortest_line(shape, shapely.Point(point.real, point.imag)))[0])
