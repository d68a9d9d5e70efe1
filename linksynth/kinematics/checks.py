"""Refuses a linkage that is malformed, or whose input does not decide its motion."""

from collections.abc import Mapping
from typing import Any

from linksynth.kinematics.mobility import check_mobility
from linksynth.model.checks import check_known, check_parts, check_shared_points, joined, with_ground
from linksynth.model.linkage import GROUND, Linkage
from linksynth.parsing import parse, quoted, refuse


def parse_linkage(data: Mapping[str, Any] | Linkage) -> Linkage:
    """The linkage that the data describes, which is whole and has one degree of freedom."""
    return check_linkage(parse(Linkage, data))


def check_linkage(linkage: Linkage) -> Linkage:
    """The same linkage with its ground listed, or an error that names what is wrong with it."""
    linkage = linkage.model_copy(update={"links": with_ground(linkage.links, linkage.joints)})
    check_parts(linkage.points, linkage.links, linkage.joints)
    check_known(("input",), "joint", linkage.input, [joint.id for joint in linkage.joints])
    carried = {point for link in linkage.links for point in link.points}
    for k, point in enumerate(linkage.points):
        if point.at is None:
            raise refuse(("points", k, "at"), f"point {quoted(point.id)} has no place. Give it as [x, y].")
        if point.id not in carried:
            raise refuse(("points", k), f"point {quoted(point.id)} is on no link. List it on one.")
    if len(set(linkage.places.values())) < 2 and not any(joint.slides for joint in linkage.joints):
        raise refuse(("points",), "all the points are in one place. Draw them apart.")
    _check_connected(linkage)
    check_mobility(linkage)
    check_shared_points(linkage.links, linkage.joints)
    return linkage


def _check_connected(linkage: Linkage) -> None:
    if all(link.id != GROUND for link in linkage.links):
        raise refuse(("links",), "no link is the frame. Give the fixed link the id 'ground'.")
    held = joined(GROUND, linkage.joints)
    for k, link in enumerate(linkage.links):
        if link.id not in held:
            raise refuse(("links", k), f"no joints connect link {quoted(link.id)} to the ground. Join it.")
