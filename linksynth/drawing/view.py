"""A subject's plane, put on a page."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from linksynth.compiled import Complexes
from linksynth.drawing.scene import RigidMotion, Shape
from linksynth.drawing.subject import Subject
from linksynth.geometry import bounding_box
from linksynth.model import Polygon
from linksynth.model.beams import bent_shapes
from linksynth.model.linkage import GROUND, Linkage

_ROOMIEST = 2.0
"""A region is cropped if showing all of it would make the view more than this many times as large."""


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

    def carried(self, link: str, *shapes: Shape) -> list[Shape]:
        """The shapes as parts of a link, with which they move."""
        motion = None if link == GROUND else self.poses[link]
        return [replace(shape, motion=motion, link=link) for shape in shapes]


def fitted(subject: Subject, spots: Sequence[complex], corner: complex, size: complex) -> View:
    """The largest view that has all the spots in the box from `corner` to `corner + size`."""
    low, high = bounding_box(spots)
    scale = 1 / (max((high - low).real / size.real, (high - low).imag / size.imag) or 1.0)
    return View(subject, (low + high) / 2 - ((corner + size / 2) / scale).conjugate(), scale)


def corners(polygon: Polygon) -> Complexes:
    """A model's polygon as complex points."""
    return np.array([complex(*corner) for corner in polygon])


def bent_beams(subject: Subject) -> dict[str, Complexes]:
    """Each beam's centre line in each frame, by the id of its link."""
    return bent_shapes(subject.linkage, subject.motion.rotations, subject.motion.shifts)


def in_sight(subject: Subject, *, still: bool) -> list[complex]:
    """The places that a picture must show.

    That is all of the motion, or for a `still` the drawn position with its paths, rays and bent beams.
    """
    linkage, limits = subject.linkage, subject.constraints
    pivoted = {link for joint in linkage.joints if GROUND in joint.links for link in joint.links}
    swung = [name for link in linkage.links if link.id in pivoted & {*subject.turned} for name in link.points]
    followed = [*subject.traced, *swung] if still else linkage.places
    spots = [
        *linkage.places.values(),
        *(z for name in followed for z in subject.motion.path(name)),
        *(z for shape in bent_beams(subject).values() for z in shape.ravel()),
        *(z for point in subject.guided for z in subject.targets(point) if z is not None),
    ]
    return _with_regions(spots, [limits.allowed_space, *(limits.obstacles or ())])


def _with_regions(spots: list[complex], regions: Iterable[Polygon | None]) -> list[complex]:
    """The spots, and the corners of those regions that do not dwarf them."""
    low, high = bounding_box(spots)
    for region in filter(None, regions):
        wider = bounding_box([*spots, *corners(region)])
        if abs(wider[1] - wider[0]) <= _ROOMIEST * abs(high - low):
            spots = [*spots, *corners(region)]
    return spots
