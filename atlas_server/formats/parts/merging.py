"""Joints that a linkage names apart but that stand on one spot of one link, and so share a pin."""

from dataclasses import replace

from atlas_server.formats.design import Design
from atlas_server.formats.parts.guides import driving_cylinder
from linksynth.kinematics.simulation import Simulation
from linksynth.model.plates import Pin, Stack

_SAME_SPOT = 1e-9
"""Two points are on one spot if they are closer than this share of the linkage's size."""


def with_shared_pins(design: Design, motion: Simulation) -> tuple[Design, Simulation]:
    """The design and its motion, with all the joints of one spot on one point. A block often has two."""
    linkage, cylinder = design.linkage, driving_cylinder(design.linkage)
    places, close = linkage.places, _SAME_SPOT * design.size
    joints = [joint for joint in linkage.joints if not (cylinder and joint == cylinder.joint)]
    joints.sort(key=lambda joint: not joint.kind.is_pin)
    names: dict[str, str] = {}
    for joint in joints:
        sharing = (other for other in joints if set(other.carriers) & set(joint.carriers))
        first = next(
            other.point for other in sharing if abs(places[other.point] - places[joint.point]) <= close
        )
        if first != joint.point:
            names[joint.point] = names.get(first, first)
    if not names:
        return design, motion
    moved = tuple(
        joint.model_copy(update={"point": names.get(joint.point, joint.point)}) for joint in linkage.joints
    )
    links = tuple(
        link.model_copy(
            update={"points": tuple(dict.fromkeys(names.get(point, point) for point in link.points))}
        )
        for link in linkage.links
    )
    linkage = linkage.model_copy(update={"joints": moved, "links": links})
    order = design.stack and _merged(design.stack, names)
    return design.model_copy(update={"linkage": linkage, "stack": order}), replace(motion, linkage=linkage)


def _merged(order: Stack, names: dict[str, str]) -> Stack:
    spans: dict[str, list[int]] = {}
    for pin in order.pins:
        spans.setdefault(names.get(pin.point, pin.point), []).extend((pin.low, pin.high))
    pins = tuple(Pin(point=point, low=min(ends), high=max(ends)) for point, ends in spans.items())
    return order.model_copy(update={"pins": pins})
