"""Bloch's synthesis: a four-bar from its links' angular velocities and accelerations at one instant.

The links, as vectors head to tail, add up to zero, and so do the first and second derivatives of that sum.
The three equations are linear in the vectors, and fix the four-bar up to its size and direction.
"""

import numpy as np

from linksynth.analysis.four_bars import four_bar
from linksynth.classical.common import check_positive, four_bar_lengths, proven
from linksynth.classical.requests import DerivativesRequest
from linksynth.classical.results import DerivativesDesign
from linksynth.compiled import Complexes
from linksynth.errors import ImpossibleError
from linksynth.kinematics.rates import rates
from linksynth.kinematics.simulation import simulate
from linksynth.model import pair

_TINY = 1e-6
"""A link shorter than this share of the longest has no length."""
_IN_LINE = 1e-4
"""Two links are in one line if the sine of their angle is smaller."""
_NO_LENGTH = {
    "crank": "the coupler and the rocker",
    "coupler": "the crank and the rocker",
    "rocker": "the crank and the coupler",
}


def design_derivatives(request: DerivativesRequest) -> DerivativesDesign:
    """The four-bar that has the prescribed rates where it is drawn."""
    check_positive(request, "ground")
    spins, spin_rates = np.array(request.velocities), np.array(request.accelerations)
    if spins[0] == 0:
        raise ImpossibleError(
            "A crank that stands still puts the four-bar at a dead point. Give it a velocity."
        )
    links = np.cross(spin_rates + 1j * spins**2, spins)
    _check_vectors(links)
    pins = [complex(z) for z in np.append(0, links.cumsum()) * request.ground / links.sum()]
    o, a, b, q = pins = [*pins[:3], complex(request.ground)]
    linkage = four_bar(pins)
    rate = rates(simulate(linkage, [0.0]))
    first, second = rate.angular_velocities[0, 1:], rate.angular_accelerations[0, 1:]
    return DerivativesDesign(
        **proven(linkage, [0.0], four_bar_lengths(pins), request.angle_unit),
        vectors=(pair(-links.sum()), pair(links[0]), pair(links[1]), pair(links[2])),
        angles=tuple(np.angle([a - o, b - a, b - q]) / request.angle_unit.radians),
        velocities=tuple(first * spins[0]),
        accelerations=tuple(second * spins[0] ** 2 + first * spin_rates[0]),
    )


def _check_vectors(links: Complexes) -> None:
    longest = np.abs(links).max()
    for (name, others), vector in zip(_NO_LENGTH.items(), links, strict=True):
        if abs(vector) <= _TINY * longest:
            raise ImpossibleError(
                f"These rates leave the {name} no length: the system is singular. Give {others} velocities "
                "that are not zero, and that differ or else have different accelerations."
            )
    if abs(links.sum()) <= _TINY * longest:
        raise ImpossibleError("These rates put both fixed pivots in one place. Change one acceleration.")
    if abs(np.sin(np.angle(links[1] / links[2]))) <= _IN_LINE:
        raise ImpossibleError(
            "These rates put the coupler and the rocker in one line, where the crank cannot drive them. "
            "The accelerations must not be in proportion to the velocities, so change one of them."
        )
