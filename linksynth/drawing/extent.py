"""How much of a linkage's motion is shown. A part that runs off to infinity is followed only so far."""

import math
from collections.abc import Sequence

import numpy as np

from linksynth.geometry import bounding_box
from linksynth.kinematics.bending import Reach, reach, spanning
from linksynth.kinematics.simulation import simulate
from linksynth.model.linkage import Linkage

_NEARLY_A_TURN = math.radians(300)
"""A crank that can turn fully, and whose positions span this much, is shown going all the way round."""
_LONGEST_SLIDE = 2.0
"""A sliding input that nothing stops is shown over this many times the linkage's size."""
_RUNAWAY = 3.0
"""A point runs away once it is this many times as far from its start as the motion and the links explain."""
_STEPS = 360


def shown_range(linkage: Linkage, inputs: Sequence[float], *, whole_turn: bool) -> tuple[float, float, bool]:
    """The first and the last input to show, and whether the motion between them closes into a cycle."""
    low, high, cyclic = finite_reach(linkage)
    if not any(inputs):
        most = (
            _LONGEST_SLIDE * _size(list(linkage.places.values()))
            if linkage.driver.kind.has_axis
            else math.inf
        )
        return max(low, -most), min(high, most), cyclic
    start, end = spanning(inputs, 2)
    if cyclic and (whole_turn or abs(end - start) >= _NEARLY_A_TURN):
        return 0.0, math.copysign(high, end - start), True
    start, end = within_reach(linkage, [start, end])
    return start, end, False


def within_reach(linkage: Linkage, inputs: Sequence[float]) -> list[float]:
    """The inputs as they are if the linkage gets to them all, and otherwise clipped to its `finite_reach`."""
    if len(simulate(linkage, inputs).inputs) == len(inputs):
        return list(inputs)
    low, high, _ = finite_reach(linkage)
    return [min(max(value, low), high) for value in inputs]


def finite_reach(linkage: Linkage) -> Reach:
    """How far the input goes each way before the linkage locks, bends too far or runs away."""
    free = reach(linkage)
    low, high = (_before_running_away(linkage, end) for end in (free.low, free.high))
    return Reach(low, high, free.full_rotation and high == free.high)


def _before_running_away(linkage: Linkage, far: float) -> float:
    """The last input on the way to `far` at which no point has run away.

    Pins alone cannot take a point much further than the links reach when they are laid end to end. A slider
    can, and does so rightly if it keeps an even pace, which the median distance allows for.
    """
    inputs = np.linspace(0, far, _STEPS + 1)
    points, places = simulate(linkage, inputs).points, linkage.places
    distances = np.abs(points - points[:1]).max(axis=1)
    links = sum(_size([places[name] for name in link.points]) for link in linkage.links if link.points)
    away = np.flatnonzero(distances > _RUNAWAY * max(links, np.median(distances)))
    return float(inputs[away[0] - 1]) if len(away) else far


def _size(points: Sequence[complex]) -> float:
    low, high = bounding_box(points)
    return abs(high - low)
