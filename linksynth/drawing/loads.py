"""The symbols of what acts on a linkage: forces, torques and masses, each with its figure."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from linksynth.compiled import Complexes
from linksynth.drawing.scene import (
    INK,
    PAPER,
    Graphic,
    Item,
    Label,
    RigidMotion,
    Style,
    arrowhead,
    circle,
    line,
    polygon,
)
from linksynth.drawing.view import View
from linksynth.model.linkage import GROUND
from linksynth.model.loading import Load, Mass

_LOAD = "#d9480f"
_ARROW = Style("load", _LOAD, 2.0)
_MASS = Style("mass", INK, 1.1, PAPER)
_QUARTER = Style("mass", None, fill=INK)

_ARROW_LENGTH = 40.0
_TORQUE_RADIUS = 24.0
_ABOVE_NUMBERS = 27j
"""A level force has its figure this far up, clear of the numbers of any targets on its line."""


def loads(view: View) -> Iterator[Item]:
    """An arrow for each force and torque, and the usual quartered circle at each centre of mass."""
    for mass in view.subject.loading.masses:
        yield from _following(view, mass.link, view.page(complex(*mass.centre)), _mass(mass))
    for load in view.subject.loading.loads:
        if load.point is not None and any(load.force or ()):
            yield from _following(
                view, view.subject.carriers[load.point], view.places[load.point], _force(load)
            )
        elif load.link is not None and load.torque:
            yield from _following(view, load.link, _hub(view, load.link), _torque(load))


def _following(view: View, link: str, place: complex, symbol: Iterator[Graphic | Label]) -> Iterator[Item]:
    """A symbol that is drawn about the origin, moved to a place on a link. It follows without turning."""
    shifts: Complexes = view.poses[link].carry(place)[:, 0] - place
    motion = None if link == GROUND else RigidMotion(shifts, np.zeros(len(shifts)))
    for item in symbol:
        if isinstance(item, Label):
            yield replace(item, at=item.at + place, motion=motion)
        else:
            yield replace(item, points=item.points + place, motion=motion)


def _hub(view: View, link: str) -> complex:
    """Where a link's torque is shown: at its pivot, or else in the middle of its joints."""
    joints = view.linkage.joints_of(link)
    places = [view.places[joint.point] for joint in [j for j in joints if GROUND in j.links] or joints]
    return sum(places) / len(places)


def _mass(mass: Mass) -> Iterator[Graphic | Label]:
    yield circle(0, 6, _MASS, mass.link)
    quarter = 6 * np.exp(1j * np.linspace(0, math.pi / 2, 5))
    yield from (polygon(0, *side * quarter, style=_QUARTER) for side in (1, -1))
    yield Label(9 - 9j, f"{mass.mass:.4g} kg", 11, anchor="start")


def _force(load: Load) -> Iterator[Graphic | Label]:
    force = complex(*load.force or (0, 0))
    heading = force.conjugate() / abs(force)
    tip, tail = -5 * heading, -_ARROW_LENGTH * heading
    yield line(tail, tip - 8 * heading, style=_ARROW, part=load.point)
    yield arrowhead(tip, heading, _ARROW, 12)
    text = _figure(abs(force), "N", load)
    if abs(heading.imag) > 0.9:
        yield Label(tail + 5 * heading + 7, text, 11, _LOAD, "start", bold=True)
    else:
        yield Label(tail + (10j if heading.imag < -0.1 else -_ABOVE_NUMBERS), text, 11, _LOAD, bold=True)


def _torque(load: Load) -> Iterator[Graphic | Label]:
    sense = math.copysign(1, load.torque or 1)
    arc = _TORQUE_RADIUS * np.exp(-1j * (math.pi / 2 + sense * np.linspace(-1.7, 1.7, 15)))
    yield Graphic(arc[:-1], _ARROW, part=load.link)
    yield arrowhead(arc[-1], arc[-1] - arc[-3], _ARROW, 11)
    text = _figure(abs(load.torque or 0), "N m", load)
    yield Label(-1j * (_TORQUE_RADIUS + 9), text, 11, _LOAD, bold=True)


def _figure(size: float, unit_name: str, load: Load) -> str:
    """A load's size, and when it acts if that is not all the time."""
    text = f"{size / 1000:.4g} k{unit_name}" if size >= 1000 else f"{size:.4g} {unit_name}"
    if load.stretches:
        return f"{text} in stretch {', '.join(map(str, load.stretches))}"
    return f"{text} from {load.between[0]:g} to {load.between[1]:g}" if load.between else text
