"""A linkage, its motion and its surroundings, fitted onto a page."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from linksynth.compiled import Complexes
from linksynth.drawing.backdrop import Backdrop
from linksynth.drawing.scene import RigidMotion
from linksynth.geometry import bounding_box
from linksynth.kinematics.bending import reach, spanning
from linksynth.kinematics.simulation import Simulation, simulate
from linksynth.model.beams import Beam, bent_shapes, true_beams
from linksynth.model.linkage import GROUND, Linkage

_FRAMES = 51
"""In one stroke. A loop is two strokes or one turn: a hundred steps."""
_NEARLY_A_TURN = math.radians(300)
_LONGEST_SLIDE = 2.0
"""A sliding input that nothing stops is shown over this many times the linkage's size."""
_ROOMIEST_SPACE = 2.0
"""An allowed space more than this many times as large as the linkage is cropped."""


class View:
    """Puts the linkage's plane in the box from `corner` to `corner + size`.

    All of its motion is in view, or for a `still` just the drawn position, paths, rays and bent beams.
    """

    def __init__(
        self,
        linkage: Linkage,
        inputs: Sequence[float],
        backdrop: Backdrop,
        corner: complex,
        size: complex,
        *,
        still: bool = False,
    ) -> None:
        self.linkage, self.backdrop = linkage, backdrop
        self.motion, self.cyclic = _motion(linkage, inputs, backdrop.whole_turn)
        self.beams: dict[str, Beam] = {beam.link: beam for beam in true_beams(linkage)}
        self._bent = bent_shapes(linkage, self.motion.rotations, self.motion.shifts)
        low, high = self._bounds(still)
        span = high - low
        self.scale = 1 / (max(span.real / size.real, span.imag / size.imag) or 1.0)
        """Pixels per unit of length."""
        self._origin = (low + high) / 2 - ((corner + size / 2) / self.scale).conjugate()

    def page(self, z: complex) -> complex:
        """Where a place of the linkage's plane is on the page."""
        return complex(z - self._origin).conjugate() * self.scale

    def pages(self, places: Complexes) -> Complexes:
        """`page` of each place."""
        return np.asarray(np.conj(places - self._origin) * self.scale, complex)

    @cached_property
    def places(self) -> dict[str, complex]:
        """Where each point is drawn on the page, by id."""
        return {name: self.page(z) for name, z in self.linkage.places.items()}

    @cached_property
    def traced(self) -> list[str]:
        """The points whose paths are shown: those with targets, or else those that look interesting."""
        backdrop = self.backdrop
        return list(backdrop.targets) if backdrop.targets or backdrop.rotations else _curious(self.linkage)

    @cached_property
    def poses(self) -> dict[str, RigidMotion]:
        """Each link's motion on the page, by id."""
        rotations = self.motion.rotations
        shifts = self.pages(self.motion.shifts + self._origin * np.exp(1j * rotations))
        return {
            link.id: RigidMotion(shifts[:, k], -rotations[:, k]) for k, link in enumerate(self.linkage.links)
        }

    def bent(self, link: str) -> Complexes:
        """A beam's centre line on the page, in each frame."""
        return self.pages(self._bent[link])

    def beam_ends(self, link: str) -> tuple[complex, complex]:
        """A beam's true ends on the page."""
        start, end = self.beams[link].ends
        return self.page(complex(*start)), self.page(complex(*end))

    def _swung(self) -> list[str]:
        """The points of the ground's links whose wanted rotations are drawn as rays."""
        pivoted = {link for joint in self.linkage.joints if GROUND in joint.links for link in joint.links}
        swung = pivoted & self.backdrop.rotations.keys()
        return [name for link in self.linkage.links if link.id in swung for name in link.points]

    def _bounds(self, still: bool) -> tuple[complex, complex]:
        backdrop = self.backdrop
        followed = [*self.traced, *self._swung()] if still else self.linkage.places
        spots = [
            *self.linkage.places.values(),
            *(z for name in followed for z in self.motion.path(name)),
            *(z for shape in self._bent.values() for z in shape.ravel()),
            *(z for targets in backdrop.targets.values() for z in targets if z is not None),
        ]
        low, high = bounding_box(spots)
        for outline in (backdrop.allowed_space, *backdrop.obstacles):
            wider = bounding_box([*spots, *outline])
            if abs(wider[1] - wider[0]) <= _ROOMIEST_SPACE * abs(high - low):
                spots += outline
        return bounding_box(spots)


def _curious(linkage: Linkage) -> list[str]:
    """The moving points that are no joints or, failing those, the joints whose path is no circle or line."""
    beside = {link for joint in linkage.joints if GROUND in joint.links for link in joint.links}
    fixed = {name for link in linkage.links if link.id == GROUND for name in link.points}
    plain = {name for link in linkage.links if link.id in beside for name in link.points}
    jointed = linkage.joint_points
    tracers = [name for name in linkage.places if name not in jointed | fixed]
    return tracers or [name for name in linkage.places if name not in plain]


def _motion(linkage: Linkage, inputs: Sequence[float], whole_turn: bool) -> tuple[Simulation, bool]:
    """The frames to show, and whether they close into a cycle."""
    start, end, cyclic = free = reach(linkage)
    if any(inputs):
        start, end = spanning(inputs, 2)
        cyclic = cyclic and (whole_turn or abs(end - start) >= _NEARLY_A_TURN)
    elif linkage.driver.slides:
        low, high = bounding_box(list(linkage.places.values()))
        most = _LONGEST_SLIDE * abs(high - low)
        start, end = np.clip([start, end], -most, most)
    if cyclic:
        values = np.linspace(0, math.copysign(free.high, end - start), 2 * _FRAMES - 1)
    else:
        values = start + (end - start) * (1 - np.cos(np.linspace(0, math.pi, _FRAMES))) / 2
    motion = simulate(linkage, values)
    if len(motion.inputs) == 0:
        motion = simulate(linkage, np.zeros(1))
    return motion, cyclic
