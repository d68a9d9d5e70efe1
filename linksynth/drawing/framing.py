"""Fitting a subject into a box of the page.

A linkage that is small beside the body that it moves fills the box alone, next to a small view of the whole.
So do targets that are small beside the linkage.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from linksynth.drawing.gears import gears_room
from linksynth.drawing.parts import linkage_shapes
from linksynth.drawing.regions import bodies, phantoms, surroundings
from linksynth.drawing.scene import GREY, INK, Inset, Item, Label, Scene, Style, rectangle
from linksynth.drawing.subject import Subject, is_slot
from linksynth.drawing.targets import paths
from linksynth.drawing.view import View, bent_beams, corners
from linksynth.geometry import bounding_box
from linksynth.model.linkage import GROUND

_ROOMIEST, _ROOMIEST_DETAIL = 2.0, 1.4
"""A region is cropped if all of it would make a view, or a detail, more than this many times as large."""
_JOINTS_GAIN, _WORK_GAIN = 3.5, 6.0
"""The joints, or else the targets, get a view of their own if it shows them this many times as large."""
_OVERVIEW_SHARE = 0.34
"""The share of the box's width that the view of the whole then takes."""
_OVERVIEW_ZOOM = 0.5
"""How much thinner the lines and symbols are in it."""

_WINDOW = Style("detail", INK, 2.0)
_BORDER = Style("frame", GREY, 1.0)


def framed(
    subject: Subject, low: complex, high: complex, margin: complex, *, still: bool
) -> tuple[View, list[Item]]:
    """The view that fills a box within a margin, and the items of the view of the whole if one is needed.

    All of the motion is in sight, or for a `still` the drawn position with its paths, rays and bodies.
    """
    whole = _fitted(subject, _everything(subject, still=still), low + margin, high - margin)
    side = _OVERVIEW_SHARE * (high - low).real
    for box, gain in ((_joints(subject), _JOINTS_GAIN), (_work(subject), _WORK_GAIN)):
        detail = _fitted(subject, box, low + side + margin, high - margin)
        if box[0] != box[1] and detail.scale >= gain * whole.scale:
            return detail, [
                *_overview(subject, detail.plane([low, high]), low, complex(side, side), still=still)
            ]
    return whole, []


def _fitted(subject: Subject, spots: ArrayLike, low: complex, high: complex) -> View:
    """The largest view that has all the spots in the box from `low` to `high`."""
    least, most = bounding_box(spots)
    span, size = most - least, high - low
    scale = 1 / (max(span.real / size.real, span.imag / size.imag) or 1.0)
    pin = subject.plates.pin_diameter * scale / 2 if subject.plates and subject.stack else 0.0
    origin = (least + most) / 2 - ((low + high) / 2 / scale).conjugate()
    return View(subject, origin, scale, pin_radius=max(pin, View.pin_radius))


def _overview(
    subject: Subject, window: ArrayLike, at: complex, size: complex, *, still: bool
) -> Iterator[Item]:
    """The whole at a small scale, with a box around the part that the detail shows."""
    page, margin = size / _OVERVIEW_ZOOM, 22 + 22j
    view = _fitted(subject, _everything(subject, still=False), margin + 24j, page - margin)
    view = replace(view, half_bar=2.5, pin_radius=1.5)
    links = [shape for shape in linkage_shapes(view) if shape.style.kind in ("link", "beam", "cylinder")]
    box = rectangle(*view.pages(window), style=_WINDOW)
    items = (*surroundings(view), *phantoms(view), *bodies(view), *links, *paths(view), box)
    scene = Scene(round(page.real), round(page.imag), "The whole", items, () if still else subject.loop)
    yield Inset(at, scene, _OVERVIEW_ZOOM)
    yield rectangle(at, at + size, style=_BORDER)
    yield Label(at + 7 + 11j, "The whole, with the detail boxed", min(11, size.real / 16), GREY, "start")


def _everything(subject: Subject, *, still: bool) -> list[complex]:
    linkage, limits = subject.linkage, subject.constraints
    pivoted = {link for joint in linkage.joints if GROUND in joint.links for link in joint.links}
    swung = [name for link in linkage.links if link.id in pivoted & {*subject.turned} for name in link.points]
    moving = [link for link in subject.bodies if link.id != GROUND]
    carried = [(link.id, corners(area)) for link in moving for area in (link.outline, link.attach) if area]
    carried += [
        (plate.link, corners(plate.outline)) for plate in (subject.stack.parts if subject.stack else ())
    ]
    carried += [(mass.link, corners((mass.centre,))) for mass in subject.loading.masses]
    spots = [
        *_around(subject, [*subject.traced, *swung] if still else linkage.places),
        *linkage.places.values(),
        *(z for link, drawn in carried for z in (drawn if still else subject.carry(link, drawn).ravel())),
        *(z for point in subject.guided for z in subject.targets(point) if z is not None),
    ]
    fixed = [area for link in subject.bodies if link.id == GROUND for area in (link.outline, link.attach)]
    areas = [*fixed, limits.allowed_space, *(limits.obstacles or ())]
    return _with_near(spots, [corners(area) for area in areas if area], _ROOMIEST)


def _joints(subject: Subject) -> list[complex]:
    """What a detail shows: the joints and springs all through the motion, and what lies close to them."""
    linkage = subject.linkage
    ends = {end for spring in subject.loading.springs for end in spring.ends}
    near = [corners(link.attach) for link in subject.bodies if link.attach]
    near += [subject.motion.path(point) for point in subject.traced]
    return _with_near(_around(subject, linkage.joint_points | ends), near, _ROOMIEST_DETAIL)


def _work(subject: Subject) -> list[complex]:
    """What a detail shows of a linkage that dwarfs its task: the targets, and the joints close to them."""
    spots = [z for point in subject.guided for z in subject.targets(point) if z is not None]
    near = [subject.motion.path(point) for point in subject.linkage.places]
    return _with_near(spots or [0j], near, 2 * _ROOMIEST)


def _around(subject: Subject, points: Iterable[str]) -> list[complex]:
    """The paths of some points, with the room that beams, slots and gears take."""
    spots = [z for name in points for z in subject.motion.path(name)]
    spots += [z for shape in bent_beams(subject).values() for z in shape.ravel()]
    unscaled = View(subject, 0j, 1.0)
    for slot in filter(is_slot, subject.linkage.joints):
        spots += list(subject.carry(slot.links[0], unscaled.plane(unscaled.stroke(slot))).ravel())
    return [*spots, *gears_room(subject)]


def _with_near(spots: list[complex], groups: Iterable[ArrayLike], growth: float) -> list[complex]:
    """The corners of the box around the spots, and around those groups that grow it only by this factor."""
    low, high = box = bounding_box(spots)
    for group in groups:
        wider = bounding_box(np.append(group, box))
        if abs(wider[1] - wider[0]) <= growth * abs(high - low):
            box = wider
    return list(box)
