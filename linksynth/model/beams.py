"""The beams that stand for flexible links: their true ends, and their shape as they bend.

A linkage with flexible links is a pseudo-rigid-body model (Howell, as used in Pucheta 2008, chapter 8).
A clamped joint's point is the *characteristic pivot* that the beam seems to turn about. The beam itself
is longer than the model's link, and is built into its neighbour some way beyond that point.
"""

import numpy as np
from numpy.typing import NDArray

from linksynth.model import Model, Pair, pair
from linksynth.model.joints import KINDS
from linksynth.model.linkage import Linkage
from linksynth.model.types import JointType, LinkType

CHARACTERISTIC_RADIUS = 0.8517
"""The length of the model's link over the length of the beam."""

ANGLE_LIMITS = {kind.type: kind.angle_limit for kind in KINDS.values() if kind.bends}
"""How far a joint that bends may turn either way."""

_NEWTON_STEPS = 6


class Beam(Model):
    """The true, unbent beam that replaces one link of the pseudo-rigid-body model."""

    link: str
    """The id of the flexible link."""
    ends: tuple[Pair, Pair]
    """Where it ends, at the first position. A clamped end lies beyond its joint's point."""
    length: float
    """The link's length over the characteristic radius."""
    joints: tuple[str, str]
    """The id of the joint at each end."""
    clamped: tuple[bool, bool]
    """Whether each end is built into its neighbour. The other kind of end is a pin."""

    @property
    def clamps(self) -> dict[str, complex]:
        """The true end at each clamped joint, by the joint's id."""
        ends = zip(self.joints, self.ends, self.clamped, strict=True)
        return {joint: complex(*end) for joint, end, clamped in ends if clamped}

    @property
    def overhang(self) -> float:
        """How far a clamped end lies beyond its joint's point."""
        return self.length * (1 - CHARACTERISTIC_RADIUS) / sum(self.clamped)


class BeamShape(Model):
    """How one beam bends along a motion."""

    link: str
    """The id of the flexible link."""
    frames: tuple[tuple[float, ...], ...]
    """For each input that is reached, its centre line as x, y, x, y and so on, from its first end."""


def true_beams(linkage: Linkage) -> tuple[Beam, ...]:
    """The beam of each flexible link that is pinned-fixed or fixed-fixed.

    What the beam is longer than its link goes to the clamped end, or half to each of two.
    """
    places, beams = linkage.places, []
    for link in linkage.links:
        joints = linkage.joints_of(link.id)
        if link.kind is not LinkType.FLEXIBLE or len(joints) != 2:
            continue
        first, second = (joint.type is JointType.CLAMPED for joint in joints)
        start, end = (places[joint.point] for joint in joints)
        if not (first or second) or start == end:
            continue
        stub = (end - start) * (1 / CHARACTERISTIC_RADIUS - 1) / (first + second)
        beam = Beam(
            link=link.id,
            ends=(pair(start - first * stub), pair(end + second * stub)),
            length=abs(end - start) / CHARACTERISTIC_RADIUS,
            joints=(joints[0].id, joints[1].id),
            clamped=(first, second),
        )
        beams.append(beam)
    return tuple(beams)


def bent_shapes(
    linkage: Linkage, rotations: NDArray[np.float64], shifts: NDArray[np.complex128], samples: int = 17
) -> dict[str, NDArray[np.complex128]]:
    """Each beam's centre line in every frame, as (frames, samples) points, by link id.

    `rotations` and `shifts` are the links' poses, as a simulation gives them. The line runs between the
    beam's true ends and leaves each clamp along the clamp's direction. Its curvature varies linearly, as
    the bending moment does under end loads, and is zero at a pin.
    """
    column = {link.id: index for index, link in enumerate(linkage.links)}
    joints = {joint.id: joint for joint in linkage.joints}
    along = (np.arange(samples - 1) + 0.5) / (samples - 1)
    shapes = {}
    for beam in true_beams(linkage):
        holders = [next(column[k] for k in joints[name].links if k != beam.link) for name in beam.joints]
        drawn = np.array([complex(*end) for end in beam.ends])
        ends = shifts[:, holders] + drawn * np.exp(1j * rotations[:, holders])
        chord = (ends[:, 1:] - ends[:, :1]) / (drawn[1] - drawn[0])
        own = rotations[:, [column[beam.link]]]
        tilts = rotations[:, holders] - own - np.angle(chord * np.exp(-1j * own))
        steps = np.exp(1j * _slopes(tilts, beam.clamped, along))
        line = np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1)
        shapes[beam.link] = ends[:, :1] + line / line[:, -1:] * (ends[:, 1:] - ends[:, :1])
    return shapes


def _slopes(
    tilts: NDArray[np.float64], clamped: tuple[bool, bool], along: NDArray[np.float64]
) -> NDArray[np.float64]:
    """A beam's angle to its chord at the fractions `along` its length, given that angle at each clamp."""
    first, second = tilts[:, :1], tilts[:, 1:]
    if all(clamped):
        held, bow = first * (1 - along) + second * along, along * (1 - along)
    elif clamped[0]:
        held, bow = first + 0 * along, along * (2 - along)
    else:
        held, bow = second + 0 * along, 1 - along**2
    slopes: NDArray[np.float64] = held - bow * held.mean(axis=1, keepdims=True) / bow.mean()
    for _ in range(_NEWTON_STEPS):
        off_chord = np.sin(slopes).mean(axis=1, keepdims=True)
        rate = (np.cos(slopes) * bow).mean(axis=1, keepdims=True)
        slopes = slopes - bow * off_chord / np.maximum(rate, bow.mean() / 4)
    return slopes
