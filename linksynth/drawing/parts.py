"""The symbols of a linkage: hatched ground, bars and plates, pins, sliders, flexures and beams."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from linksynth.compiled import Complexes
from linksynth.drawing.scene import (
    INK,
    PAPER,
    Shape,
    Style,
    arrowhead,
    circle,
    line,
    polygon,
    rounded,
    unit,
)
from linksynth.drawing.view import View, bent_beams
from linksynth.geometry import box
from linksynth.geometry.shapes import hull
from linksynth.model.linkage import GROUND, Joint, Link
from linksynth.model.types import JointType

_BENDING, _DRIVE = "#8a3fd1", "#1864ab"
_BAR = Style("link", "#334e68", 1.2, "#bcccdc", 0.92)
_PLATE = Style("link plate", "#334e68", 1.2, "#9fb3c8", 0.42)
_DRIVEN = Style("link driven", _DRIVE, 1.2, "#74c0fc", 0.7)
_GROUND = Style("ground", INK, 1.4)
_HATCH = Style("ground hatch", "#52606d", 0.9)
_STAND = Style("ground", INK, 1.2, "#e4e7eb")
_PIN = Style("pin", INK, 1.4, PAPER)
_BLOCK = Style("slider", INK, 1.3, "#f0f4f8")
_RAIL = Style("rail", "#334e68", 2.6)
_BEAM = Style("beam", _BENDING, 3.0)
_FLEXURE = Style("flexure", _BENDING, 2.2)
_CLAMP = Style("clamp", "#334e68", 1.2, "#829ab1")
_MARK = Style("point", PAPER, 1.0, INK)
_ARROW = Style("input", _DRIVE, 1.6)
_GHOST = Style("ghost", "#b6c2cf", 0.9, "#e9eef3", 0.35)
_BENT_GHOST = Style("ghost bent", "#cfaeee", 2.4)

_NECK = 15.0
"""From a flexure's point to the bodies that it joins."""
_HALF_BLOCK = 15 + 9j
_MOST_HATCHES = 400


def linkage_shapes(view: View) -> list[Shape]:
    """The linkage's shapes, from back to front."""
    joints, links = view.linkage.joints, view.linkage.links
    bodies = [_body(view, link) for link in links if link.id != GROUND and link.id not in view.subject.beams]
    supported = {(joint.point, joint.type): joint for joint in joints[::-1] if GROUND in joint.links}
    return [
        *view.carried(GROUND, *(shape for joint in supported.values() for shape in _support(view, joint))),
        *(shape for joint in joints if joint.kind.has_axis for shape in _slider(view, joint)),
        *sorted(bodies, key=lambda body: hull(body.points).buffer(view.half_bar).area, reverse=True),
        *(_beam(view, link, bent) for link, bent in bent_beams(view.subject).items()),
        *(shape for joint in joints for shape in _hinge(view, joint)),
        *_marks(view),
        *_input_arrow(view),
    ]


def ghosts(view: View, shapes: Sequence[Shape]) -> Iterator[Shape]:
    """Faint copies of the shapes that move, in the frame in which they are furthest from the start."""
    moving = [shape for shape in shapes if shape.motion is not None]

    def distance(frame: int) -> float:
        return sum(np.abs(shape.at(frame) - shape.points).mean() for shape in moving)

    frame = max(range(len(view.subject.motion.inputs)), key=distance)
    for shape in moving:
        style = _BENT_GHOST if shape.style in (_BEAM, _FLEXURE) else _GHOST
        yield replace(shape, points=shape.at(frame), style=style, motion=None)


def _other(joint: Joint, link: str) -> str:
    return joint.links[joint.links[0] == link]


def _inward(view: View, link: str, point: str) -> complex:
    """From a point of a moving link to the middle of its other points."""
    names = next(each.points for each in view.linkage.links if each.id == link)
    others = [view.places[name] - view.places[point] for name in names if name != point]
    return sum(others) / len(others) if others else 0j


def _clamp(view: View, joint: Joint) -> tuple[complex, complex] | None:
    """The true end of the beam that a joint clamps, and the direction in which the beam leaves it."""
    for link in joint.links:
        if joint.type is JointType.CLAMPED and link in view.subject.beams:
            side, ends = view.subject.beams[link].joints.index(joint.id), _beam_ends(view, link)
            return ends[side], unit(ends[1 - side] - ends[side])
    return None


def _anchor(view: View, joint: Joint, link: str) -> complex:
    """Where a rigid link ends at a joint: at a beam's true end, short of a flexure, or on the point."""
    place = view.places[joint.point]
    if clamp := _clamp(view, joint):
        return clamp[0]
    if joint.type is not JointType.FLEXURE:
        return place
    if link == GROUND:
        return place - 0.7 * _NECK * unit(_inward(view, _other(joint, link), joint.point), -1j)
    inward = _inward(view, link, joint.point)
    return place + min(_NECK, abs(inward) / 3) * unit(inward)


def outline_points(view: View, link: Link) -> list[complex]:
    """The places on the page that a rigid link's body must reach."""
    joints = view.linkage.joints_of(link.id)
    jointed = {joint.point for joint in joints}
    anchors = [_anchor(view, joint, link.id) for joint in joints]
    return anchors + [view.places[name] for name in link.points if name not in jointed]


def _body(view: View, link: Link) -> Shape:
    body = rounded(*outline_points(view, link), radius=view.half_bar, style=_BAR, part=link.id)
    driven = {link.id, GROUND} == {*view.linkage.driver.links}
    style = _DRIVEN if driven else _PLATE if len(body.points) > 2 else _BAR
    return view.carried(link.id, replace(body, style=style))[0]


def _beam_ends(view: View, link: str) -> list[complex]:
    """A beam's true ends on the page."""
    return [view.page(complex(*end)) for end in view.subject.beams[link].ends]


def _beam(view: View, link: str, bent: Complexes) -> Shape:
    start, end = _beam_ends(view, link)
    straight = start + (end - start) * np.linspace(0, 1, bent.shape[1], dtype=complex)
    return Shape(straight, _BEAM, motion=view.pages(bent), part=link, link=link)


def _hinge(view: View, joint: Joint) -> Iterator[Shape]:
    place = view.places[joint.point]
    if clamp := _clamp(view, joint):
        holder = next(link for link in joint.links if link not in view.subject.beams)
        if holder != GROUND:
            jaw = box(clamp[0] - clamp[1], 6 + 8j, clamp[1])
            yield from view.carried(holder, polygon(*jaw, style=_CLAMP, part=joint.id))
    elif joint.type is JointType.FLEXURE:
        first, second = (_neck_end(view, joint, link) for link in joint.links)
        controls = np.array([first, place, second])
        carriers = (joint.links[0], *joint.links)
        moved = np.hstack([view.poses[link].carry(z) for link, z in zip(carriers, controls, strict=True)])
        t = np.linspace(0, 1, 7)
        bezier = np.array([(1 - t) ** 2, 2 * t * (1 - t), t**2])
        yield Shape(controls @ bezier, _FLEXURE, motion=moved @ bezier, part=joint.id)
    elif joint.kind.is_pin:
        carrier = GROUND if GROUND in joint.links else joint.links[0]
        yield from view.carried(carrier, circle(place, view.pin_radius, _PIN, joint.id))


def _neck_end(view: View, joint: Joint, link: str) -> complex:
    """Where a flexure leaves the edge of a link's body."""
    anchor = _anchor(view, joint, link)
    return (
        anchor
        if link == GROUND
        else anchor + (view.half_bar - 1) * unit(view.places[joint.point] - anchor, 0)
    )


def _axis(joint: Joint) -> complex:
    """A slider's direction on the page."""
    return unit(complex(*(joint.axis or (1, 0))).conjugate())


def _stroke(view: View, joint: Joint) -> tuple[complex, complex]:
    """The ends of the rail that a slider's block needs, as drawn on its first link."""
    place, axis = view.places[joint.point], _axis(joint)
    guide, block = (view.poses[link] for link in joint.links)
    gaps = (block.carry(place) - guide.carry(place))[:, 0]
    along = (gaps / (axis * np.exp(1j * guide.rotations))).real
    spare = _HALF_BLOCK.real + 7
    return place + (min(along.min(), 0) - spare) * axis, place + (max(along.max(), 0) + spare) * axis


def _slider(view: View, joint: Joint) -> Iterator[Shape]:
    guide, block = joint.links
    if guide != GROUND:
        yield from view.carried(guide, line(*_stroke(view, joint), style=_RAIL, part=joint.id))
    corners = box(view.places[joint.point], _HALF_BLOCK, _axis(joint))
    yield from view.carried(block, polygon(*corners, style=_BLOCK, part=joint.id))


def _support(view: View, joint: Joint) -> Iterator[Shape]:
    """The piece of ground under a joint."""
    place, link = view.places[joint.point], _other(joint, GROUND)
    if joint.kind.has_axis:
        axis, outward = _axis(joint), _below(view, joint)
        ends = _stroke(view, joint) if joint.links[0] == GROUND else (place - 20 * axis, place + 20 * axis)
        yield from _wall(*(end + (_HALF_BLOCK.imag + 1) * outward for end in ends), outward=outward)
    elif joint.type is JointType.REVOLUTE:
        outward = _below(view, joint)
        foot = place + 19 * outward
        yield polygon(place, foot - 10, foot + 10, style=_STAND, part=joint.id)
        yield from _wall(foot - 17, foot + 17, outward=outward)
    else:
        foot, outward = _anchor(view, joint, GROUND), -unit(_inward(view, link, joint.point), -1j)
        yield from _wall(foot - 15j * outward, foot + 15j * outward, outward=outward)


def _below(view: View, joint: Joint) -> complex:
    """The side of a joint on which the ground is drawn: down the page, unless its link hangs there."""
    link = _other(joint, GROUND)
    if joint.kind.has_axis:
        inward, side = unit(_inward(view, link, joint.point), 0), 1j * _axis(joint)
        return min(side, -side, key=lambda side: (inward / side).real - 0.7 * side.imag)
    heading = unit(_inward(view, link, joint.point), -1j) * np.exp(1j * view.poses[link].rotations)
    return -1j if heading.mean().imag > 0.75 else 1j


def _wall(start: complex, end: complex, *, outward: complex) -> Iterator[Shape]:
    """A fixed surface, hatched on its `outward` side."""
    yield line(start, end, style=_GROUND)
    count = min(max(2, round(abs(end - start) / 5.5)), _MOST_HATCHES)
    for k in range(count + 1):
        foot = start + (end - start) * k / count
        yield line(foot, foot + 6.5 * outward * (1 + 0.8j), style=_HATCH)


def _marks(view: View) -> Iterator[Shape]:
    """A dot on each point that is no joint."""
    jointed = view.linkage.joint_points
    for link in view.linkage.links:
        for name in itertools.filterfalse(jointed.__contains__, link.points):
            yield from view.carried(link.id, circle(view.places[name], 3.4, _MARK, name))


def _input_arrow(view: View) -> Iterator[Shape]:
    """An arrow at an input on the ground, in the direction in which it drives the moving link."""
    joint, inputs = view.linkage.driver, view.subject.motion.inputs
    if GROUND not in joint.links:
        return
    link = next(each for each in view.linkage.links if each.id == _other(joint, GROUND))
    place = view.places[joint.point]
    sense = math.copysign(1, inputs[-1] - inputs[0]) * (1 if joint.links[0] == GROUND else -1)
    if joint.kind.has_axis:
        way = place + 27 * _below(view, joint) + sense * _axis(joint) * np.linspace(-16, 16, 5)
    else:
        arms = [unit(z - place) for z in outline_points(view, link) if abs(z - place) > _NECK]
        arm = min(arms or [-1j], key=lambda arm: (arm / _below(view, joint)).real)
        way = place + 32 * arm * np.exp(-1j * sense * np.linspace(-0.75, 0.75, 9))
    yield Shape(way[:-1], _ARROW, part=joint.id)
    yield arrowhead(way[-1], way[-1] - way[-2], _DRIVE)
