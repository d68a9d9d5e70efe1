"""Each link as a flat plate: its outline, holes and slots, in the linkage's own plane.

A slider is a slot in its guide, and two pins on its second link that ride in the slot. Joints that bend
are only marked, since their thickness depends on the material.
"""

import cmath
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from atlas_server.formats.design import Design
from linksynth.errors import InputError
from linksynth.geometry import convex_hull
from linksynth.kinematics.simulation import Simulation
from linksynth.model.beams import true_beams
from linksynth.model.linkage import Joint, Link
from linksynth.parsing import quoted
from linksynth.topology.graph import JointType

_ROUND_SIZES = (8, 6, 5, 4, 3, 2.5, 2, 1.5, 1)
_WIDTH = 2.5
"""Of a link, in hole diameters."""
_WHEELBASE = 3.0
"""Between the two pins of a slider, in hole diameters."""

Segment = tuple[complex, complex]


class Sizes(NamedTuple):
    hole: float
    width: float


@dataclass
class Plate:
    """One link. Its outline lies half a link's width outside all that it carries."""

    link: str
    holes: list[complex] = field(default_factory=list)
    slots: list[Segment] = field(default_factory=list)
    """The centres of each slot's ends."""
    marks: list[complex] = field(default_factory=list)
    """Tracers, flexures and the clamped ends of beams."""

    @property
    def corners(self) -> list[complex]:
        return convex_hull([*self.holes, *self.marks, *itertools.chain(*self.slots)])


def cuts_meet(plate: Plate, hole: float) -> bool:
    """Whether a hole runs into another, or into a slot, so that the plate needs a designer's eye."""
    gaps = [abs(a - b) for a, b in itertools.combinations(plate.holes, 2)]
    for (start, end), at in itertools.product(plate.slots, plate.holes):
        share = min(1.0, max(0.0, ((at - start) / (end - start)).real))
        gaps.append(abs(start + share * (end - start) - at))
    return min(gaps, default=math.inf) <= hole


def part_sizes(design: Design, hole: float | None, width: float | None) -> Sizes:
    """The sizes that were asked for, or else the largest round hole that leaves room around every pin."""
    gaps = [(gap, link.id) for link in design.linkage.links for gap in _pin_gaps(design, link)]
    gap, link = min(gaps, default=(design.size, ""))
    if hole is None:
        most = min(gap / 3, design.size / 25, (width or math.inf) / _WIDTH) * (1 + 1e-9)
        decade = 10.0 ** math.floor(math.log10(most))
        hole = next((size * decade for size in _ROUND_SIZES if size * decade <= most), decade)
    if hole >= gap:
        problem = f"Holes of {hole:g} would meet on link {quoted(link)}, whose pins are {gap:g} apart."
        raise InputError(f"{problem} Choose a smaller hole diameter.")
    if width is not None and width <= hole:
        raise InputError(f"A link {width:g} wide has no room for a hole of {hole:g}. Make it wider.")
    return Sizes(hole, width or _WIDTH * hole)


def _pin_gaps(design: Design, link: Link) -> list[float]:
    places = design.linkage.places
    pins = [places[joint.point] for joint in design.linkage.joints_of(link.id) if not joint.slides]
    return [abs(a - b) for a, b in itertools.combinations(pins, 2) if abs(a - b) > 1e-9 * design.size]


def plates(design: Design, motion: Simulation, sizes: Sizes) -> list[Plate]:
    """One plate per link, the ground too. Slots are as long as this motion needs."""
    linkage, places = design.linkage, design.linkage.places
    made = {link.id: Plate(link.id) for link in linkage.links}
    beam_ends = {j: complex(*at) for b in true_beams(linkage) for j, at in zip(b.joints, b.ends, strict=True)}
    for joint in linkage.joints:
        first, second = (made[link] for link in joint.links)
        if joint.axis:
            axis = complex(*joint.axis) / abs(complex(*joint.axis))
            at, half = places[joint.point], _WHEELBASE * sizes.hole / 2
            low, high = _travel(joint, axis, motion)
            first.slots.append((at + (low - half) * axis, at + (high + half) * axis))
            second.holes += [at - half * axis, at + half * axis]
            continue
        for plate in first, second:
            spots = plate.holes if joint.type is JointType.REVOLUTE else plate.marks
            spots.append(beam_ends.get(joint.id, places[joint.point]))
    jointed = linkage.joint_points
    for link in linkage.links:
        plate = made[link.id]
        plate.marks += [places[point] for point in link.points if point not in jointed]
        plate.holes = list(dict.fromkeys(plate.holes))
    return list(made.values())


def _travel(joint: Joint, axis: complex, motion: Simulation) -> tuple[float, float]:
    """How far a slider goes each way along its guide."""
    guide = [link.id for link in motion.linkage.links].index(joint.links[0])
    frames = zip(motion.path(joint.point), motion.shifts[:, guide], motion.rotations[:, guide], strict=True)
    drawn = motion.linkage.places[joint.point]
    along = [0.0, *((((z - shift) / cmath.rect(1, turn) - drawn) / axis).real for z, shift, turn in frames)]
    return float(min(along)), float(max(along))


def outline(corners: Sequence[complex], radius: float) -> list[tuple[complex, float]]:
    """The convex polygon grown by a radius: each vertex, and the angle of the arc that leaves it."""
    if len(corners) == 1:
        return [(corners[0] + radius, math.pi), (corners[0] - radius, math.pi)]
    vertices = []
    for before, corner, after in zip(
        [corners[-1], *corners], corners, [*corners[1:], corners[0]], strict=False
    ):
        inward, onward = (corner - before) / abs(corner - before), (after - corner) / abs(after - corner)
        turn = abs(cmath.phase(onward / inward))
        if turn > 1e-9:
            vertices += [(corner - 1j * radius * inward, turn), (corner - 1j * radius * onward, 0.0)]
    return vertices
