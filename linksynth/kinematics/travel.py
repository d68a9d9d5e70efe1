"""How far an input can go from where a linkage is drawn."""

import math
from typing import NamedTuple

from linksynth.kinematics.regular import turns_regularly
from linksynth.kinematics.track import tracks_of
from linksynth.model.linkage import Linkage


class Travel(NamedTuple):
    """Values of the input, in radians or length."""

    low: float
    high: float
    full_rotation: bool
    """Whether the input turns without end. Then `low` is 0, and `high` is the period: one turn or more."""
    dead_points: tuple[float, ...]
    change_points: tuple[float, ...]


def input_range(linkage: Linkage) -> Travel:
    """The input's range on the drawn branch, carried smoothly through any change points."""
    if turns_regularly(linkage):
        return Travel(0.0, math.tau, True, (), ())
    track = tracks_of(linkage)[0]
    low, high = (0.0, track.period) if track.period else (track.low, track.high)
    return Travel(
        low=low * track.unit,
        high=high * track.unit,
        full_rotation=track.period is not None,
        dead_points=tuple(value * track.unit for value in dict.fromkeys(track.dead_points)),
        change_points=tuple(value * track.unit for value in track.change_points),
    )
