"""How far a part may be off when the holes are."""

import math
from typing import Literal

import numpy as np

from linksynth.compiled import Floats
from linksynth.kinematics.simulation import Simulation
from linksynth.statics.equilibrium import LoadedLinkage


def scatter(
    motion: Simulation, kind: Literal["point", "link", "joint"], part: str, hole_tolerance: float
) -> Floats:
    """In each frame, the root sum square of a part's shifts when each half of each joint is off.

    A point's scatter is a length, a link's is in radians, and a joint's is in the unit of its value. The
    input is held. By virtual work, an error in a joint shifts the part by that error times the reaction
    to a unit load on the part. The result is NaN at a dead point, and where joints are redundant.
    """
    loaded = LoadedLinkage(motion)
    if kind == "point":
        reactions = []
        for direction in (1 + 0j, 1j):
            loaded.unload()
            loaded.push_point(part, direction)
            reactions.append(loaded.balance().reactions)
    else:
        _load_turn_or_travel(loaded, kind, part)
        reactions = [loaded.balance().reactions]
    both_halves = math.sqrt(2)
    return np.asarray(hole_tolerance * both_halves * np.linalg.norm(np.vstack(reactions), axis=0), float)


def _load_turn_or_travel(loaded: LoadedLinkage, kind: str, part: str) -> None:
    """Put on the unit load that does work when a link turns, or when a joint's value changes."""
    if kind == "link":
        return loaded.turn(loaded.links[part], 1.0)
    index = loaded.joints[part]
    joint, (first, second) = loaded.linkage.joints[index], loaded.pairs[index]
    for link, sign in ((first, -1.0), (second, 1.0)):
        if joint.axis:
            axis = complex(*joint.axis)
            along = loaded.motion.turns[:, first] * (axis / abs(axis))
            loaded.push(link, loaded.motion.path(joint.point), sign * along)
        else:
            loaded.turn(link, sign)
    return None
