"""Small pieces of plane geometry that the sketches share. Points are complex numbers."""

import cmath
import math
from collections.abc import Sequence
from typing import TypeAlias, TypeVar

import numpy as np
import shapely
from numpy.typing import ArrayLike

from linksynth.compiled import Floats
from linksynth.geometry.shapes import coordinates, hull, region

Item = TypeVar("Item")
Segment: TypeAlias = tuple[complex, complex]

COMPASS = [cmath.rect(1, math.tau * hour / 12) for hour in (3, 0, 6, 9, 2, 4, 1, 5, 7, 11, 8, 10)]
"""Twelve directions: up, right, left and down, and then those between."""


def sides(ring: Sequence[Item]) -> list[tuple[Item, Item]]:
    """The sides of a polygon. Two corners have one side between them."""
    pairs = [(ring[place - 1], corner) for place, corner in enumerate(ring)]
    return pairs if len(ring) > 2 else pairs[1:]


def is_convex(corners: Sequence[complex]) -> bool:
    """Whether a polygon fills its hull."""
    return len(corners) < 4 or math.isclose(region(corners).area, hull(corners).area)


def centre(points: Sequence[complex]) -> complex:
    return sum(points) / len(points)


def unit(vector: complex) -> complex:
    """The direction of a vector; upward, if it has none."""
    return vector / abs(vector) if vector else 1j


def clearances(shapes: ArrayLike, segments: Sequence[Segment]) -> Floats:
    """For each row of points, how near they come to any of the segments."""
    lines = shapely.multilinestrings(coordinates(segments))
    return np.asarray(shapely.distance(shapely.multipoints(coordinates(shapes)), lines))


def roomiest(shapes: ArrayLike, segments: Sequence[Segment], enough: float) -> int:
    """The first row of points that is `enough` away from the segments, or else the farthest."""
    return int(np.minimum(clearances(shapes, segments), enough).round(2).argmax())
