"""How far an input can go before a flexure or a beam is bent too far."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Floats
from linksynth.kinematics.rates import joint_values
from linksynth.kinematics.simulation import simulate
from linksynth.kinematics.travel import input_range
from linksynth.model.beams import ANGLE_LIMITS
from linksynth.model.linkage import Linkage
from linksynth.model.types import JointType

_STEPS = 360


class Reach(NamedTuple):
    """The values that an input can take, in radians or length, counted from the drawn position."""

    low: float
    high: float
    full_rotation: bool


def reach(linkage: Linkage, limits: Mapping[JointType, float] = ANGLE_LIMITS) -> Reach:
    """How far the input goes each way before the linkage locks, or bends a joint past its limit."""
    free = input_range(linkage)
    low, high = (-free.high, free.high) if free.full_rotation else (free.low, free.high)
    allowed = np.array([limits.get(joint.type, math.inf) for joint in linkage.joints])
    forward = _last_within(linkage, allowed, high)
    if free.full_rotation and forward == high:
        return Reach(0.0, high, True)
    return Reach(_last_within(linkage, allowed, low), forward, False)


def spanning(inputs: Sequence[float], count: int) -> Floats:
    """`count` even steps over all that the input covers, in the direction in which it first moves."""
    low, high = min(0.0, *inputs), max(0.0, *inputs)
    falls = next((value < 0 for value in inputs if value), False)
    return np.linspace(high, low, count) if falls else np.linspace(low, high, count)


def _last_within(linkage: Linkage, allowed: Floats, far: float) -> float:
    """The last input on the way to `far` at which no joint has turned more than it is allowed."""
    if np.isinf(allowed).all():
        return far
    start, end = 0.0, far
    for _ in range(2):
        inputs = np.linspace(start, end, _STEPS + 1)
        turns = joint_values(simulate(linkage, inputs))
        count = int(np.cumprod((np.abs(turns) <= allowed).all(axis=1)).sum())
        if count == len(inputs):
            return end
        start, end = float(inputs[max(count - 1, 0)]), float(inputs[count])
    return start
