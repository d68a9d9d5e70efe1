"""A body's prescribed positions, and the best four-bar that carries it through them."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np

from linksynth.analysis.four_bars import four_bar
from linksynth.classical.common import RANKING_DIGITS, four_bar_lengths, proven
from linksynth.classical.results import GuidanceDesign
from linksynth.classical.screening import SLENDERNESS_COST, in_order
from linksynth.compiled import Complexes, Floats
from linksynth.errors import ImpossibleError
from linksynth.kinematics.simulation import simulate
from linksynth.model import Pair, pair
from linksynth.parsing import refuse
from linksynth.task.model import AngleUnit

SAME = 1e-9
"""Angles, or places as shares of the motion's size, are the same if they are this close."""
_MOST_STRETCH = 0.01
"""By this share, two points of a body may differ in distance between positions, as rounded figures do."""


class Poses(NamedTuple):
    """One point of a body and the body's rotation, in each position."""

    points: Complexes
    rotations: Floats

    @classmethod
    def of_two_points(cls, a: Sequence[Pair], b: Sequence[Pair]) -> Self:
        """The poses that come closest to the places of two points."""
        if len(a) != len(b):
            raise refuse(("b",), f"give as many positions as for a: {len(a)}, not {len(b)}.")
        one, other = places(a), places(b)
        lengths = np.abs(other - one)
        if lengths.min() == 0:
            raise refuse(("b",), "it is in the same place as a. Give two different points of the body.")
        if np.ptp(lengths) > _MOST_STRETCH * lengths[0]:
            apart = " and then ".join(f"{length:.6g}" for length in lengths)
            raise refuse(
                ("b",), f"a and b are {apart} apart, but a body keeps its length. Check the figures."
            )
        poses = cls((one + other) / 2, np.angle((other - one) / (other[0] - one[0])))
        poses.check_distinct(lengths[0])
        return poses

    def check_distinct(self, size: float = 0.0) -> None:
        """Refuse positions that coincide."""
        size = max(size, np.abs(self.points - self.points[0]).max())
        for i, k in combinations(range(len(self.points)), 2):
            turn = abs(np.exp(1j * self.rotations[i]) - np.exp(1j * self.rotations[k]))
            if abs(self.points[i] - self.points[k]) <= SAME * size and turn <= SAME:
                raise ImpossibleError(f"Positions {i + 1} and {k + 1} coincide. Move one, or leave it out.")

    def carry(self, drawn: Complexes) -> Complexes:
        """[point, position]: where the body takes points of its first position."""
        turns = np.exp(1j * (self.rotations - self.rotations[0]))
        return np.asarray(self.points + np.outer(drawn - self.points[0], turns), complex)


def places(pairs: Sequence[Pair]) -> Complexes:
    """Pairs as points of the complex plane."""
    return np.array([complex(*one) for one in pairs])


def best_four_bar(poses: Poses, pins: Complexes) -> tuple[list[complex], Floats] | None:
    """The best four-bar for the poses, and its crank's turns. A row of `pins` is O, A, B and Q."""
    merits, turns = in_order(pins[:, 0], poses.carry(pins[:, 1]), poses.carry(pins[:, 2]), pins[:, 3])
    if not np.isfinite(merits).any():
        return None
    # A tracer far outside the four-bar makes the coupler large, however even the other lengths are.
    overhang = np.abs(pins[:, 1:3] - poses.points[0]).max(axis=1) / np.abs(np.diff(pins)).max(axis=1)
    merits -= SLENDERNESS_COST * np.log(np.maximum(overhang, 1))
    best = merits.round(RANKING_DIGITS).argmax()
    return pins[best].tolist(), turns[best]


def guidance(
    pins: list[complex], turns: Floats, targets: Mapping[str, Complexes], unit: AngleUnit, *notes: str
) -> GuidanceDesign:
    """The design of a four-bar whose pins A and B, or else tracers, should be at their `targets`."""
    linkage = four_bar(pins, {name: path[0] for name, path in targets.items() if name not in ("A", "B")})
    fields, motion = proven(linkage, turns, four_bar_lengths(pins), unit, notes), simulate(linkage, turns)
    return GuidanceDesign(
        **fields,
        pivots=(pair(pins[0]), pair(pins[3])),
        position_error=max(np.abs(motion.path(name) - path).max() for name, path in targets.items()),
    )
