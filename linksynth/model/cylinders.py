"""Finds the sliders of a linkage that can be built as hydraulic, pneumatic or electric cylinders."""

from typing import NamedTuple

from linksynth.model.linkage import GROUND, Joint, Linkage

_ON_AXIS = 1e-6
"""An eye is on the axis if it is off by less than this share of the distance between the eyes."""


class CylinderParts(NamedTuple):
    """A slider between two links that have one pin each, both on its axis."""

    joint: Joint
    """The slider. Its first link is the barrel, and its second is the rod."""
    eyes: tuple[str, str]
    """The ids of the points where the barrel and the rod are pinned."""


def cylinders(linkage: Linkage) -> list[CylinderParts]:
    """The linkage's cylinders, in the order of its joints."""
    found, places = [], linkage.places
    for joint in linkage.joints:
        if joint.axis is None or joint.kind.turns or GROUND in joint.links:
            continue
        barrel, rod = (_eye(linkage, link, joint) for link in joint.links)
        if barrel is None or rod is None:
            continue
        span, stray = (
            (places[point] - places[barrel]) / complex(*joint.axis) for point in (rod, joint.point)
        )
        if max(abs(span.imag), abs(stray.imag)) < _ON_AXIS * abs(span):
            found.append(CylinderParts(joint, (barrel, rod)))
    return found


def _eye(linkage: Linkage, link: str, slider: Joint) -> str | None:
    """The point of the link's one pin, if the link has no other joint but the slider."""
    others = [joint for joint in linkage.joints_of(link) if joint is not slider]
    points = {joint.point for joint in others}
    return points.pop() if len(points) == 1 and all(joint.kind.is_pin for joint in others) else None
