"""The symbols of a linkage: hatched ground, bars and plates, pins, sliders, slots, flexures and beams."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from linksynth.compiled import Complexes
from linksynth.drawing.gears import couplings
from linksynth.drawing.scene import (
    DRIVE,
    INK,
    PAPER,
    Graphic,
    Style,
    arrowhead,
    circle,
    line,
    polygon,
    rounded,
    unit,
)
from linksynth.drawing.struts import cylinder, springs
from linksynth.drawing.subject import is_slot, other_link
from linksynth.drawing.view import View, bent_beams, corners
from linksynth.geometry import box
from linksynth.geometry.shapes import hull, nearest, region
from linksynth.model.linkage import GROUND, Joint, Link
from linksynth.model.types import JointType

_BENDING = "#8a3fd1"
_BAR = Style("link", "#334e68", 1.2, "#bcccdc", 0.92)
_PLATE = Style("link plate", "#334e68", 1.2, "#9fb3c8", 0.42)
_DRIVEN = Style("link driven", DRIVE, 1.2, "#74c0fc", 0.7)
_TRUE_PLATE = Style("link plate", "#334e68", 1.1, "#bcccdc", 0.66)
_GROUND = Style("ground", INK, 1.4)
_HATCH = Style("ground hatch", "#52606d", 0.9)
_STAND = Style("ground", INK, 1.2, "#e4e7eb")
_PIN = Style("pin", INK, 1.4, PAPER)
_SHARED = Style("shared", INK, 1.0, PAPER)
_SLOT = Style("slot", INK, 1.1, PAPER)
_BLOCK = Style("slider", INK, 1.3, "#f0f4f8")
_RAIL = Style("rail", "#334e68", 2.6)
_BEAM = Style("beam", _BENDING, 3.0)
_FLEXURE = Style("flexure", _BENDING, 2.2)
_CLAMP = Style("clamp", "#334e68", 1.2, "#829ab1")
_MARK = Style("point", PAPER, 1.0, INK)
_ARROW = Style("input", DRIVE, 1.6)
_GHOST = Style("ghost", "#b6c2cf", 0.9, "#e9eef3", 0.35)
_BENT_GHOST = Style("ghost bent", "#cfaeee", 2.4)

_NECK = 15.0
"""From a flexure's point to the bodies that it joins."""
_HALF_BLOCK = 15 + 9j
_RAIL_SPARE = 22.0
"""How far a rail reaches beyond the travel of its block's middle."""
_MOST_HATCHES = 400


def linkage_shapes(view: View) -> list[Graphic]:
    """The linkage's shapes, from back to front."""
    subject = view.subject
    in_cylinders = {link for parts in subject.cylinders for link in parts.joint.links}
    joints = [
        joint
        for joint in view.linkage.joints
        if not in_cylinders.issuperset(joint.links) or joint.kind.is_pin
    ]
    bare = {link.id for link in view.linkage.links if link.id in in_cylinders and _has_no_tracer(view, link)}
    plated = [link for link in view.linkage.links if link.id not in {GROUND, *subject.beams, *bare}]
    return [
        *couplings(view),
        *view.carried(GROUND, *_supports(view)),
        *(shape for joint in joints if joint.kind.has_axis for shape in _guide(view, joint)),
        *(shape for link in _back_to_front(view, plated) for shape in _link(view, link)),
        *(shape for parts in subject.cylinders for shape in cylinder(view, parts)),
        *(_beam(view, link, bent) for link, bent in bent_beams(subject).items()),
        *(shape for joint in joints for shape in _hinge(view, joint)),
        *_marks(view),
        *springs(view),
        *_input_arrow(view),
    ]


def _has_no_tracer(view: View, link: Link) -> bool:
    return view.linkage.joint_points.issuperset(link.points)


def _back_to_front(view: View, links: Sequence[Link]) -> list[Link]:
    """Links by their layers, or else with the small ones in front, where they can be seen."""
    if stack := view.subject.stack:
        layers = {plate.link: plate.layer for plate in stack.parts}
        return sorted(links, key=lambda link: layers.get(link.id, 0))

    def area(link: Link) -> float:
        slots = [end for joint in _slots(view, link) for end in view.stroke(joint)]
        return hull([*outline_points(view, link), *slots]).buffer(view.half_bar).area

    return sorted(links, key=area, reverse=True)


def ghosts(view: View, shapes: Sequence[Graphic]) -> Iterator[Graphic]:
    """Faint copies of the shapes that move, in the frame in which they are furthest from the start."""
    moving = [
        shape for shape in shapes if shape.motion is not None and shape.style.kind not in ("teeth", "gear")
    ]

    def distance(frame: int) -> float:
        return sum(np.abs(shape.at(frame) - shape.points).mean() for shape in moving)

    frame = max(range(len(view.subject.motion.inputs)), key=distance)
    for shape in moving:
        style = (
            _BENT_GHOST
            if shape.style in (_BEAM, _FLEXURE)
            else _GHOST
            if shape.style.fill
            else replace(_GHOST, fill=None)
        )
        yield replace(shape, points=shape.at(frame), style=style, motion=None)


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
        return place - 0.7 * _NECK * unit(_inward(view, other_link(joint, link), joint.point), -1j)
    inward = _inward(view, link, joint.point)
    return place + min(_NECK, abs(inward) / 3) * unit(inward)


def outline_points(view: View, link: Link) -> list[complex]:
    """The places on the page that a rigid link must reach. It takes the shortest way to each slot."""
    joints, slots = view.linkage.joints_of(link.id), _slots(view, link)
    jointed = {joint.point for joint in joints}
    places = [_anchor(view, joint, link.id) for joint in joints if joint not in slots]
    places += [view.places[name] for name in link.points if name not in jointed]
    middle = complex(np.mean(places or [view.places[joint.point] for joint in slots]))
    return places + [nearest(hull(view.stroke(joint)), middle) for joint in slots]


def _slots(view: View, link: Link) -> list[Joint]:
    """The slots that are cut in a link."""
    return [joint for joint in view.linkage.joints if is_slot(joint) and joint.links[0] == link.id]


def _link(view: View, link: Link) -> list[Graphic]:
    """A link with its slots: its true plate if it has one, or else a bar or plate over its points."""
    body = rounded(*_reach(view, link), radius=view.half_bar, style=_BAR, part=link.id)
    driven = {link.id, GROUND} == {*view.linkage.driver.links}
    body = replace(body, style=_DRIVEN if driven else _PLATE if len(body.points) > 2 else _BAR)
    for plate in view.subject.stack.parts if view.subject.stack else ():
        if plate.link == link.id:
            style = _DRIVEN if driven else _TRUE_PLATE
            body = polygon(*view.pages(corners(plate.outline)), style=style, part=link.id)
    rim = _DRIVEN if driven else _BAR
    return view.carried(
        link.id, body, *(shape for joint in _slots(view, link) for shape in _slot(view, joint, rim))
    )


def _reach(view: View, link: Link) -> list[complex]:
    """The places that a link's bar or plate covers. On a body's outline it is a bracket for the pins."""
    outline = next((body.outline for body in view.subject.bodies if body.id == link.id), None)
    places = outline_points(view, link)
    if not outline:
        return places
    body = region(view.pages(corners(outline)))
    pins = [view.places[joint.point] for joint in view.linkage.joints_of(link.id)]
    held = [z for z in places if z in pins or abs(nearest(body, z) - z) > 1] or places
    return held + [nearest(body, z) for z in held]


def _beam_ends(view: View, link: str) -> list[complex]:
    """A beam's true ends on the page."""
    return [view.page(complex(*end)) for end in view.subject.beams[link].ends]


def _beam(view: View, link: str, bent: Complexes) -> Graphic:
    start, end = _beam_ends(view, link)
    straight = start + (end - start) * np.linspace(0, 1, bent.shape[1], dtype=complex)
    return Graphic(straight, _BEAM, motion=view.pages(bent), part=link, link=link)


def _hinge(view: View, joint: Joint) -> Iterator[Graphic]:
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
        yield Graphic(controls @ bezier, _FLEXURE, motion=moved @ bezier, part=joint.id)
    elif joint.kind.turns:
        carrier = GROUND if GROUND in joint.carriers else joint.carriers[0]
        if (
            len(
                {
                    link
                    for j in view.linkage.joints
                    if j.point == joint.point and j.kind.turns
                    for link in j.links
                }
            )
            > 2
        ):
            yield from view.carried(carrier, circle(place, view.pin_radius + 3.2, _SHARED, joint.id))
        yield from view.carried(carrier, circle(place, view.pin_radius, _PIN, joint.id))


def _neck_end(view: View, joint: Joint, link: str) -> complex:
    """Where a flexure leaves the edge of a link's body."""
    anchor = _anchor(view, joint, link)
    return (
        anchor
        if link == GROUND
        else anchor + (view.half_bar - 1) * unit(view.places[joint.point] - anchor, 0)
    )


def _guide(view: View, joint: Joint) -> Iterator[Graphic]:
    """A slider's block and any moving rail, or a slot in the frame. A moving slot goes with its link."""
    guide, block = joint.links
    if is_slot(joint):
        yield from view.carried(GROUND, *_slot(view, joint, _STAND)) if guide == GROUND else ()
        return
    if guide != GROUND:
        yield from view.carried(guide, line(*view.stroke(joint, _RAIL_SPARE), style=_RAIL, part=joint.id))
    edge = box(view.places[joint.point], _HALF_BLOCK, view.axis(joint))
    yield from view.carried(block, polygon(*edge, style=_BLOCK, part=joint.id))


def _slot(view: View, joint: Joint, rim: Style) -> Iterator[Graphic]:
    ends = view.stroke(joint)
    yield rounded(*ends, radius=view.half_bar + 4.5, style=replace(rim, name="rim"), part=joint.id)
    yield rounded(*ends, radius=view.pin_radius, style=_SLOT, part=joint.id)


def _supports(view: View) -> Iterator[Graphic]:
    """The pieces of ground under the joints, and under the ends of springs."""
    grounded = {
        (joint.point, joint.type): joint for joint in view.linkage.joints[::-1] if GROUND in joint.links
    }
    for joint in grounded.values():
        yield from _support(view, joint)
    for spring in view.subject.loading.springs:
        for end, far in (spring.ends, spring.ends[::-1]):
            if view.subject.carriers[end] == GROUND and end not in view.linkage.joint_points:
                hangs = unit(view.places[far] - view.places[end]).imag > 0.75
                yield from _stand(view.places[end], -1j if hangs else 1j, end)


def _stand(place: complex, outward: complex, part: str) -> Iterator[Graphic]:
    foot = place + 19 * outward
    yield polygon(place, foot - 10, foot + 10, style=_STAND, part=part)
    yield from wall(foot - 17, foot + 17, outward=outward)


def _support(view: View, joint: Joint) -> Iterator[Graphic]:
    """The piece of ground under a joint."""
    place, link = view.places[joint.point], other_link(joint, GROUND)
    if joint.kind.has_axis and not (is_slot(joint) and joint.links[1] == GROUND):
        axis, outward = view.axis(joint), _below(view, joint)
        fixed = joint.links[0] == GROUND
        ends = view.stroke(joint, _RAIL_SPARE) if fixed else (place - 20 * axis, place + 20 * axis)
        yield from wall(*(end + (_HALF_BLOCK.imag + 1) * outward for end in ends), outward=outward)
    elif not joint.kind.bends:
        yield from _stand(place, _below(view, joint) if joint.kind.is_pin else 1j, joint.id)
    else:
        foot, outward = _anchor(view, joint, GROUND), -unit(_inward(view, link, joint.point), -1j)
        yield from wall(foot - 15j * outward, foot + 15j * outward, outward=outward)


def _below(view: View, joint: Joint) -> complex:
    """The side of a joint on which the ground is drawn: down the page, unless its link hangs there."""
    link = other_link(joint, GROUND)
    if joint.kind.has_axis:
        inward, side = unit(_inward(view, link, joint.point), 0), 1j * view.axis(joint)
        return min(side, -side, key=lambda side: (inward / side).real - 0.7 * side.imag)
    heading = unit(_inward(view, link, joint.point), -1j) * np.exp(1j * view.poses[link].rotations)
    return -1j if heading.mean().imag > 0.75 else 1j


def wall(start: complex, end: complex, *, outward: complex) -> Iterator[Graphic]:
    """A fixed surface, hatched on its `outward` side."""
    yield line(start, end, style=_GROUND)
    count = min(max(2, round(abs(end - start) / 5.5)), _MOST_HATCHES)
    for k in range(count + 1):
        foot = start + (end - start) * k / count
        yield line(foot, foot + 6.5 * outward * (1 + 0.8j), style=_HATCH)


def _marks(view: View) -> Iterator[Graphic]:
    """A dot on each point that is no joint."""
    jointed = view.linkage.joint_points
    for link in view.linkage.links:
        for name in itertools.filterfalse(jointed.__contains__, link.points):
            yield from view.carried(link.id, circle(view.places[name], 3.4, _MARK, name))


def _input_arrow(view: View) -> Iterator[Graphic]:
    """An arrow at an input on the ground, in the direction in which it drives the moving link."""
    joint, inputs = view.linkage.driver, view.subject.motion.inputs
    if GROUND not in joint.links:
        return
    link = next(each for each in view.linkage.links if each.id == other_link(joint, GROUND))
    place = view.places[joint.point]
    sense = math.copysign(1, inputs[-1] - inputs[0]) * (1 if joint.links[0] == GROUND else -1)
    if joint.kind.has_axis:
        way = place + 27 * _below(view, joint) + sense * view.axis(joint) * np.linspace(-16, 16, 5)
    else:
        arms = [unit(z - place) for z in outline_points(view, link) if abs(z - place) > _NECK]
        arm = min(arms or [-1j], key=lambda arm: (arm / _below(view, joint)).real)
        way = place + 32 * arm * np.exp(-1j * sense * np.linspace(-0.75, 0.75, 9))
    yield Graphic(way[:-1], _ARROW, part=joint.id)
    yield arrowhead(way[-1], way[-1] - way[-2], _ARROW)
