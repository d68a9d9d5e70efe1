"""The masses that plates give their links."""

import numpy as np

from linksynth.model import Polygon, pair
from linksynth.model.loading import Mass
from linksynth.model.plates import Plates, Stack


def plate_masses(stack: Stack, plates: Plates, metres: float) -> tuple[Mass, ...]:
    """Each moving link's mass, centre and inertia, or nothing if the plates have no density.

    `metres` is the size of the length unit. The holes count as full, which stands in for the pins.
    """
    if plates.density is None:
        return ()
    per_area = plates.density * plates.thickness * metres**3
    masses = []
    for part in stack.parts:
        area, centre, moment = area_moments(part.outline)
        inertia = per_area * moment * metres**2
        masses.append(Mass(link=part.link, mass=per_area * area, centre=pair(centre), inertia=inertia))
    return tuple(masses)


def area_moments(outline: Polygon) -> tuple[float, complex, float]:
    """A polygon's area, its centroid, and its polar moment of area about the centroid.

    >>> area_moments(((0, 0), (6, 0), (6, 2), (0, 2)))
    (12.0, (3+1j), 40.0)
    """
    origin = complex(*outline[0])
    a = np.array([complex(*corner) for corner in outline]) - origin
    b = np.roll(a, -1)
    triangles = (a.conj() * b).imag / 2
    area = triangles.sum()
    centre = (triangles * (a + b)).sum() / (3 * area)
    a, b = a - centre, b - centre
    moment = ((a.conj() * b).imag * (a.conj() * (a + b) + b.conj() * b).real).sum() / 12
    return abs(float(area)), complex(origin + centre), abs(float(moment))
