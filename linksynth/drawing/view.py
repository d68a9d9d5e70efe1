"""A subject's plane, put on a page."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from linksynth.compiled import Complexes, Floats
from linksynth.drawing.scene import Graphic, RigidMotion
from linksynth.drawing.subject import Subject
from linksynth.model import Polygon
from linksynth.model.beams import bent_shapes
from linksynth.model.linkage import GROUND, Joint, Linkage


@dataclass(frozen=True)
class View:
    """Where a subject lies on a page, and how thick its links are drawn there."""

    subject: Subject
    origin: complex
    """The place of the linkage's plane that is at the page's top left corner."""
    scale: float
    """Pixels for each unit of length."""
    half_bar: float = 5.5
    """Half the width of a link, in pixels."""
    pin_radius: float = 3.6
    finest: float = 1.5
    """A tolerance of fewer pixels than this is left out, and a corridor is drawn at least this wide."""

    @property
    def linkage(self) -> Linkage:
        return self.subject.linkage

    def page(self, z: complex) -> complex:
        """Where a place of the linkage's plane is on the page."""
        return complex(z - self.origin).conjugate() * self.scale

    def pages(self, places: ArrayLike) -> Complexes:
        """`page` of each place."""
        return np.asarray(np.conj(np.asarray(places) - self.origin) * self.scale, complex)

    def plane(self, pixels: ArrayLike) -> Complexes:
        """Where places on the page are in the linkage's plane."""
        return np.asarray(self.origin + np.conj(np.asarray(pixels)) / self.scale, complex)

    @cached_property
    def places(self) -> dict[str, complex]:
        """Where each point is drawn on the page, by id."""
        return {name: self.page(z) for name, z in self.linkage.places.items()}

    @cached_property
    def poses(self) -> dict[str, RigidMotion]:
        """Each link's motion on the page, by id."""
        motion = self.subject.motion
        shifts = self.pages(motion.shifts + self.origin * np.exp(1j * motion.rotations))
        links = enumerate(self.linkage.links)
        return {link.id: RigidMotion(shifts[:, k], -motion.rotations[:, k]) for k, link in links}

    def path(self, point: str) -> Complexes:
        """Where a point is on the page in each frame."""
        return self.pages(self.subject.motion.path(point))

    def axis(self, joint: Joint) -> complex:
        """The direction of a slider or slot on the page."""
        axis = complex(*joint.axis or (1, 0))
        return axis.conjugate() / abs(axis)

    def travel(self, joint: Joint) -> Floats:
        """How many pixels a slider or slot has travelled: none as it is drawn, and then in each frame."""
        guide, rider = (self.poses[link] for link in joint.links)
        gaps = (rider.carry(self.places[joint.point]) - guide.carry(self.places[joint.point]))[:, 0]
        return np.append(0.0, (gaps / (self.axis(joint) * np.exp(1j * guide.rotations))).real)

    def stroke(self, joint: Joint, spare: float = 0.0) -> tuple[complex, complex]:
        """The ends of the travel of a slider or slot, and `spare` beyond, as drawn on its first link."""
        place, axis, travel = self.places[joint.point], self.axis(joint), self.travel(joint)
        return place + (travel.min() - spare) * axis, place + (travel.max() + spare) * axis

    def carried(self, link: str, *shapes: Graphic) -> list[Graphic]:
        """The shapes as parts of a link, with which they move."""
        motion = None if link == GROUND else self.poses[link]
        return [replace(shape, motion=motion, link=link) for shape in shapes]


def corners(polygon: Polygon) -> Complexes:
    """A model's polygon as complex points."""
    return np.array([complex(*corner) for corner in polygon])


def bent_beams(subject: Subject) -> dict[str, Complexes]:
    """Each beam's centre line in each frame, by the id of its link."""
    return bent_shapes(subject.linkage, subject.motion.rotations, subject.motion.shifts)
