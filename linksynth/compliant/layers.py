"""Whether a mechanism fits in one layer, as one that is printed or cut in one piece must."""

import itertools

import numpy as np

from linksynth.compiled import Complexes
from linksynth.geometry import cross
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
            bars[link.id] = motion.carry(row, drawn)
    for one, other in itertools.combinations(bars, 2):
        if _bars_cross(bars[one][:, :, None], bars[other][:, None]):
            return one, other
    return None


def _bars_cross(first: Complexes, second: Complexes) -> bool:
    """Whether, in any frame, two bars cross. The last axis holds a bar's two ends."""
    along, other = first[..., 1] - first[..., 0], second[..., 1] - second[..., 0]
    gap, slant = second[..., 0] - first[..., 0], cross(along, other)
    slanted = np.abs(slant) > _CLEAR * np.abs(along * other)
    shares = np.array([cross(gap, other), cross(gap, along)])[:, slanted] / slant[slanted]
    return bool((np.abs(shares - 0.5) < 0.5 - _CLEAR).all(axis=0).any())
