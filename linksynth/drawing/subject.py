"""What a picture shows: a linkage, the motion that it goes through, and the task that it answers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.drawing.extent import shown_range
from linksynth.kinematics.simulation import Simulation, simulate
from linksynth.model.beams import Beam, true_beams
from linksynth.model.cylinders import CylinderParts, cylinders
from linksynth.model.linkage import GROUND, Joint, Link, Linkage
from linksynth.model.loading import Loading
from linksynth.model.plates import Plates, Stack
from linksynth.task.model import Constraints, Motion, Task

_FRAMES = 51
"""The frames in one stroke. A loop is two strokes or one turn, and so has a hundred steps."""
_FINE_FRAMES = 361


@dataclass(frozen=True)
class Subject:
    """A linkage and whatever is known about it."""

    linkage: Linkage
    inputs: Sequence[float] = ()
    """The input's values to pass through, in radians or length. Without any it goes as far as it can."""
    task: Task | None = None
    title: str = "Linkage"
    length_unit: str = ""
    loading: Loading = field(default_factory=Loading)
    plates: Plates | None = None
    stack: Stack | None = None
    """With these two, links are drawn as their true plates, on pins of their true size."""
    warnings: Sequence[str] = ()

    @property
    def constraints(self) -> Constraints:
        return self.task.constraints if self.task else Constraints()

    @property
    def cyclic(self) -> bool:
        """Whether the motion closes into a cycle. Any other is played forward and back."""
        return self._range[2]

    @cached_property
    def _range(self) -> tuple[float, float, bool]:
        return shown_range(self.linkage, self.inputs, whole_turn=bool(self.constraints.full_rotation))

    @cached_property
    def motion(self) -> Simulation:
        """The frames to show. A stroke slows down toward its ends."""
        return self._through(2 * _FRAMES - 1 if self.cyclic else _FRAMES)

    @cached_property
    def fine_motion(self) -> Simulation:
        """The same motion in steps that are fine enough to draw a path."""
        return self._through(_FINE_FRAMES)

    def _through(self, count: int) -> Simulation:
        start, end, cyclic = self._range
        even = np.linspace(0, 1, count)
        shares = even if cyclic else (1 - np.cos(math.pi * even)) / 2
        motion = simulate(self.linkage, start + (end - start) * shares)
        return motion if len(motion.inputs) else simulate(self.linkage, [0.0])

    @property
    def loop(self) -> tuple[int, ...]:
        """The frames in playing order, or none if nothing moves."""
        forward = range(len(self.motion.inputs))
        return (*forward, *(() if self.cyclic else forward[-2::-1])) if len(forward) > 1 else ()

    def carry(self, link: str, drawn: Complexes) -> Complexes:
        """Where a link takes drawn places, as (frames, places)."""
        return self.motion.carry([each.id for each in self.linkage.links].index(link), drawn)

    @cached_property
    def carriers(self) -> dict[str, str]:
        """A link in which each point is fixed, by the point's id."""
        return {name: link.id for link in self.linkage.links for name in self.linkage.fixed_points(link)}

    @cached_property
    def bodies(self) -> list[Link]:
        """The links that have an outline or a region for their pins."""
        given = {link.id: link for link in self.task.links} if self.task else {}
        links = (
            link if link.outline or link.attach else given.get(link.id, link) for link in self.linkage.links
        )
        return [link for link in links if link.outline or link.attach]

    @cached_property
    def cylinders(self) -> list[CylinderParts]:
        """The sliders that are drawn as cylinders: an input, and any other whose rod fits in its barrel."""

        def fits(parts: CylinderParts) -> bool:
            lengths = self.lengths(parts.eyes)
            return bool(lengths.max() < 2 * lengths.min()) and parts.joint.point not in parts.eyes

        return [one for one in cylinders(self.linkage) if one.joint.id == self.linkage.input or fits(one)]

    def lengths(self, ends: tuple[str, str]) -> Floats:
        """The distance between two points, all through the motion."""
        return np.abs(self.fine_motion.path(ends[0]) - self.fine_motion.path(ends[1]))

    @cached_property
    def beams(self) -> dict[str, Beam]:
        """The true beam of each flexible link, by the link's id."""
        return {beam.link: beam for beam in true_beams(self.linkage)}

    @cached_property
    def guided(self) -> dict[str, Motion]:
        """The task's motions that tell a point where to be, by the point's id.

        The travel of a slider on the ground is one of them, unless that slider is the input.
        """
        linkage, guided = self.linkage, {}
        sliders = {j.id: j.point for j in linkage.joints if j.axis and j.links[0] == GROUND}
        for motion in self.task.motions if self.task else ():
            if motion.point in linkage.places:
                guided[motion.point] = motion
            elif motion.joint in sliders and motion.joint != linkage.input:
                guided.setdefault(sliders[motion.joint], motion)
        return guided

    def targets(self, point: str) -> list[complex | None]:
        """Where a guided point must be at each position."""
        assert self.task is not None
        motion, place = self.guided[point], self.linkage.places[point]
        if motion.values:
            (axis,) = (complex(*j.axis) for j in self.linkage.joints if j.id == motion.joint and j.axis)
            return [None if value is None else place + value * axis / abs(axis) for value in motion.values]
        start = place if not motion.positions and point not in self.task.places else 0j
        return [None if z is None else start + z for z in self.task.targets(motion)]

    @cached_property
    def turned(self) -> dict[str, tuple[Motion, float]]:
        """The task's motions that turn a link against the ground, by the link's id.

        With each comes the link's turn in radians for one unit of the motion. An input that only times
        a path is left out.
        """
        if self.task is None:
            return {}
        links, radians = {link.id for link in self.linkage.links}, self.task.angle_unit.radians
        pivots = {j.id: j.links for j in self.linkage.joints if GROUND in j.links and j.kind.is_pin}
        turned = {}
        for motion in self.task.motions:
            if motion.link in links:
                turned[motion.link] = motion, radians
            elif motion.joint in pivots and not (self.guided and motion.joint == self.linkage.input):
                first, second = pivots[motion.joint]
                turned |= {second: (motion, radians)} if first == GROUND else {first: (motion, -radians)}
        return turned

    @cached_property
    def traced(self) -> list[str]:
        """The points whose paths are shown.

        Those are the guided points. With no task they are the moving points that carry no joint or, failing
        those, the joints whose path is no circle or line.
        """
        if self.guided or self.turned:
            return list(self.guided)
        linkage = self.linkage
        beside = {link for joint in linkage.joints if GROUND in joint.links for link in joint.links}
        fixed = {name for link in linkage.links if link.id == GROUND for name in link.points}
        plain = {name for link in linkage.links if link.id in beside for name in link.points}
        held = linkage.joint_points | fixed | {end for spring in self.loading.springs for end in spring.ends}
        tracers = [name for name in linkage.places if name not in held]
        return tracers or [name for name in linkage.places if name not in plain]


def other_link(joint: Joint, link: str) -> str:
    """The link that a joint ties this one to."""
    return joint.links[joint.links[0] == link]


def is_slot(joint: Joint) -> bool:
    """Whether a joint is a pin that travels, and so needs no block."""
    return joint.kind.has_axis and joint.kind.turns
