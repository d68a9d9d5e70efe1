"""The symbols of couplings: gears, a belt on two pulleys, and a rack with its pinion.

Pitch circles are true. Teeth are only a symbol, but their numbers keep the ratio, so that they mesh.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.drawing.scene import Graphic, Style, circle, line, polygon, unit
from linksynth.drawing.subject import Subject, other_link
from linksynth.drawing.view import View
from linksynth.geometry.shapes import hull, vertices
from linksynth.model.linkage import Coupling, Joint, Linkage

_BRASS = "#9c6f19"
_TEETH = Style("teeth", _BRASS, 1.0, "#f3dfa2", 0.55)
_PITCH = Style("gear", _BRASS, 0.6)
_PULLEY = Style("gear pulley", _BRASS, 1.0, "#f3dfa2", 0.55)
_SPOKE = Style("teeth spoke", _BRASS, 1.0)
_BELT = Style("gear belt", "#52606d", 2.2)

_TEETH_WANTED = 30
"""The larger gear has about this many teeth. With more, it would seem to turn backward in a GIF."""
_FEWEST_TEETH, _MOST_TEETH = 5, 200
"""A gear with fewer teeth, or a rack with more, is drawn plain."""
_PULLEYS = 0.6
"""The sum of two pulleys' radii, as a share of the distance between them."""
_TOOTH_SHARES, _TOOTH_HEIGHTS = np.array([-0.33, -0.15, 0.15, 0.33]), np.array([-1, 1, 1, -1])
"""The corners of a tooth: along the pitch line in pitches, and across it in half depths."""


class Wheel(NamedTuple):
    """A pitch circle, in the linkage's plane."""

    link: str
    centre: complex
    radius: float


def wheels(linkage: Linkage, coupling: Coupling) -> list[Wheel]:
    """A coupling's two gears or pulleys, its one pinion, or none if it ties two sliders."""
    joints, links, rate = _sides(linkage, coupling)
    centres = [linkage.places[joint.point] for joint in joints]
    if not joints[0].kind.angular:
        return []
    if not joints[1].kind.angular:
        return [Wheel(links[0], centres[0], abs(rate))]
    apart = abs(centres[1] - centres[0]) or max(abs(z - centres[0]) for z in linkage.places.values()) / 3
    second = apart * (_PULLEYS if rate > 0 else 1) / (1 + abs(rate))
    return [Wheel(links[0], centres[0], second * abs(rate)), Wheel(links[1], centres[1], second)]


def _sides(linkage: Linkage, coupling: Coupling) -> tuple[list[Joint], list[str], float]:
    """A coupling's joints with any pin first, the links that it ties, and the second's rate over the first's.

    Both rates count against the link that carries the two joints.
    """
    joints = [next(joint for joint in linkage.joints if joint.id == name) for name in coupling.joints]
    carrier = next(link for link in joints[0].links if link in joints[1].links)
    links = [other_link(joint, carrier) for joint in joints]
    rate = coupling.ratio * math.prod(1 if joint.links[0] == carrier else -1 for joint in joints)
    return (joints, links, rate) if joints[0].kind.angular else (joints[::-1], links[::-1], 1 / rate)


def gears_room(subject: Subject) -> Iterator[complex]:
    """The corners of boxes that hold the wheels and racks all through the motion, in the linkage's plane."""
    for coupling in subject.linkage.couplings:
        (_, second), _, _ = _sides(subject.linkage, coupling)
        for link, centre, radius in wheels(subject.linkage, coupling):
            path = subject.carry(link, np.array([centre, centre + radius]))
            yield from (path[:, :1] + radius * np.array([1 + 1j, -1 - 1j])).ravel()
            if second.axis:
                rolled = radius * np.ptp(np.unwrap(np.angle(path[:, 1] - path[:, 0])))
                yield from (centre + way * rolled * unit(complex(*second.axis)) for way in (1, -1))


def couplings(view: View) -> Iterator[Graphic]:
    """The shapes of all the linkage's couplings."""
    for coupling in view.linkage.couplings:
        joints, links, rate = _sides(view.linkage, coupling)
        found = wheels(view.linkage, coupling)
        if len(found) == 1:
            yield from _rack_and_pinion(view, found[0], joints[1], links[1], rate)
        elif found and rate < 0 and found[0].centre != found[1].centre:
            yield from _gears(view, *found)
        elif found:
            yield from _belt(view, found, other_link(joints[0], links[0]))


def _gears(view: View, *pair: Wheel) -> Iterator[Graphic]:
    small, large = sorted(pair, key=lambda wheel: wheel.radius)
    ratio = Fraction(small.radius / large.radius).limit_denominator(24)
    repeats = math.ceil(_TEETH_WANTED / ratio.denominator)
    toward = unit(view.page(large.centre) - view.page(small.centre))
    yield from _gear(view, small, repeats * ratio.numerator, toward, 0.0)
    yield from _gear(view, large, repeats * ratio.denominator, -toward, 0.5)


def _gear(view: View, wheel: Wheel, teeth: int, toward: complex, phase: float) -> list[Graphic]:
    """A gear that has a tooth in the direction `toward`, or with a `phase` of a half, a gap."""
    centre, radius = view.page(wheel.centre), wheel.radius * view.scale
    if teeth < _FEWEST_TEETH:
        return view.carried(wheel.link, circle(centre, radius, _PULLEY, wheel.link))
    edge = _toothed(np.arange(teeth, dtype=np.float64) + phase, math.tau * radius / teeth)
    rim = centre + toward * (radius + edge.imag) * np.exp(1j * edge.real / radius)
    shapes = polygon(*rim, style=_TEETH, part=wheel.link), circle(centre, radius, _PITCH, wheel.link)
    return view.carried(wheel.link, *shapes)


def _toothed(numbers: Floats, pitch: float) -> Complexes:
    """The edge of a row of teeth along the real axis, with a tooth at each of these numbers of pitches."""
    corners = pitch * (numbers[:, None] + _TOOTH_SHARES) + 0.22j * pitch * _TOOTH_HEIGHTS
    return np.asarray(corners, complex).ravel()


def _belt(view: View, pulleys: list[Wheel], carrier: str) -> Iterator[Graphic]:
    rims: list[complex] = []
    for link, centre, radius in pulleys:
        at, reach = view.page(centre), radius * view.scale
        spokes = (line(at - reach * way, at + reach * way, style=_SPOKE) for way in (1, 1j))
        yield from view.carried(link, circle(at, reach, _PULLEY, link), *spokes)
        rims += list(at + reach * np.exp(1j * np.linspace(0, math.tau, 64, endpoint=False)))
    yield from view.carried(carrier, polygon(*vertices(hull(rims)), style=_BELT))


def _rack_and_pinion(view: View, pinion: Wheel, slider: Joint, link: str, rate: float) -> Iterator[Graphic]:
    """The rack touches the pinion on the side where the two move together, and is as long as it must be."""
    radius, axis = pinion.radius * view.scale, view.axis(slider)
    outward = 1j * axis * math.copysign(1, rate)
    teeth = _TEETH_WANTED
    yield from _gear(view, pinion, teeth, outward, 0.0)
    pitch, contact = math.tau * radius / teeth, view.page(pinion.centre) + radius * outward
    passed = view.travel(slider) * (-1 if link == slider.links[1] else 1) / pitch
    first, last = math.floor(passed.min()) - 1.5, math.ceil(passed.max()) + 1.5
    numbers = np.arange(first, last + 1) if last - first <= _MOST_TEETH else np.array([first, last])
    edge = _toothed(numbers, pitch)
    outline = np.append(edge, edge[[-1, 0]].real - 0.9j * pitch)
    rack = contact + axis * outline.real - outward * outline.imag
    block = view.places[slider.point]
    nearest = np.clip(((block - contact) / axis).real, edge[0].real, edge[-1].real)
    tie = line(block, contact + axis * nearest + 0.6 * pitch * outward, style=_BELT)
    yield from view.carried(link, tie, polygon(*rack, style=_TEETH, part=slider.id))
