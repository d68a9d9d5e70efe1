"""A motion that is sampled finely enough to stack plates on."""

import math
from collections.abc import Sequence

import numpy as np

from linksynth.errors import ImpossibleError
from linksynth.geometry import bounding_box
from linksynth.kinematics.simulation import Simulation, simulate
from linksynth.kinematics.travel import input_range
from linksynth.model.linkage import Linkage

_STEPS = 720
"""The motion is first cut into this many even steps."""
_LARGEST_TURN = math.radians(1.5)
"""A step in which some link turns further is halved."""
_LARGEST_MOVE = 0.05
"""So is a step in which some point moves by more than this share of the linkage's size."""
_HALVINGS = 12
"""At a dead point links turn without bound for each step of the input, so the halving must end."""
_MOST_FRAMES = 8000


def fine_motion(linkage: Linkage, inputs: Sequence[float] = ()) -> Simulation:
    """The motion from the drawn position through all the inputs, or else over the input's whole range.

    Inputs are in radians, or in lengths for a slider.
    """
    travel = input_range(linkage)
    low, high = (min(0.0, *inputs), max(0.0, *inputs)) if len(inputs) else (travel.low, travel.high)
    if travel.full_rotation and high - low > travel.high:
        low, high = travel.low, travel.high
    values = np.linspace(low, high, _STEPS + 1)
    motion = simulate(linkage, values)
    if len(motion.inputs) < len(values):
        raise ImpossibleError(
            "inputs: the linkage locks before it reaches them all. Leave them out to use its whole range, "
            "which `analyze` gives."
        )
    low_corner, high_corner = bounding_box(list(linkage.places.values()))
    for _ in range(_HALVINGS):
        coarse = np.abs(np.diff(motion.rotations, axis=0)).max(axis=1) > _LARGEST_TURN
        coarse |= np.abs(np.diff(motion.points, axis=0)).max(axis=1) > _LARGEST_MOVE * abs(
            high_corner - low_corner
        )
        if not coarse.any() or len(values) + coarse.sum() > _MOST_FRAMES:
            break
        values = np.sort([*values, *(values[:-1] + np.diff(values) / 2)[coarse]])
        motion = simulate(linkage, values)
    return motion
