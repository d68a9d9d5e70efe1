"""Whether a mechanism fits in one layer, as one that is printed or cut in one piece must."""

import itertools

import numpy as np
import shapely

from linksynth.geometry.shapes import coordinates
from linksynth.kinematics.simulation import Simulation
from linksynth.model.linkage import GROUND

_CLEAR = 1e-6
"""Bars that meet within this share of their length from an end only touch."""


def crossing_links(motion: Simulation) -> tuple[str, str] | None:
    """The first two moving links that pass over each other, taken as the bars between their points."""
    linkage, bars = motion.linkage, {}
    for row, link in enumerate(linkage.links):
        if link.id != GROUND and len(link.points) > 1:
            drawn = np.array(list(itertools.combinations([linkage.places[name] for name in link.points], 2)))
            ends = motion.carry(row, drawn + _CLEAR * (drawn[:, ::-1] - drawn))
            bars[link.id] = np.asarray(shapely.linestrings(coordinates(ends)))
    for one, other in itertools.combinations(bars, 2):
        if shapely.crosses(bars[one][:, :, None], bars[other][:, None]).any():
            return one, other
    return None
