"""Refuses a linkage that is malformed, or whose input does not decide its motion."""

from collections.abc import Mapping, Sequence
from typing import Any

from linksynth.kinematics.skeleton import skeletons
from linksynth.model.checks import check_known, check_references, check_shared_points, connected, with_ground
from linksynth.model.couplings import check_couplings, gear_train
from linksynth.model.linkage import GROUND, Linkage
from linksynth.parsing import parse, quoted, refuse


def parse_linkage(data: Mapping[str, Any] | Linkage) -> Linkage:
    """The linkage that the data describes, which is whole and has one degree of freedom."""
    return check_linkage(parse(Linkage, data))


def check_linkage(linkage: Linkage, others: Sequence[str] = ()) -> Linkage:
    """The same linkage with its ground listed, or an error that names what is wrong with it.

    Its input and the `others`, which are the ids of further driven joints, must fix its motion.
    """
    linkage = check_drawing(linkage)
    check_whole(linkage)
    check_inputs(linkage, others)
    skeletons(linkage, tuple(others))
    check_shared_points(linkage.links, linkage.joints)
    return linkage


def check_drawing(linkage: Linkage) -> Linkage:
    """The same linkage with its ground listed, if its parts make sense. It may still be unfinished."""
    linkage = linkage.model_copy(update={"links": with_ground(linkage.links, linkage.joints)})
    check_references(linkage.points, linkage.links, linkage.joints)
    check_couplings(linkage.couplings, linkage.joints)
    for k, point in enumerate(linkage.points):
        if point.at is None:
            raise refuse(("points", k, "at"), f"point {quoted(point.id)} has no place. Give it as [x, y].")
    plain = linkage.without_slots()
    for field, own, every in (
        ("links", linkage.links, plain.links),
        ("joints", linkage.joints, plain.joints),
    ):
        for name in {part.id for part in own} & {part.id for part in every[len(own) :]}:
            raise refuse(
                (field,), f"the id {quoted(name)} is kept for a part of the slot of that name. Rename it."
            )
    return linkage


def check_inputs(linkage: Linkage, others: Sequence[str]) -> None:
    """Refuses inputs that are no joints, or that drive one joint twice."""
    ids = [joint.id for joint in linkage.joints]
    check_known(("input",), "joint", linkage.input, ids)
    driven = gear_train(linkage.input, linkage.couplings)
    for k, name in enumerate(others):
        check_known(("others", k, "joint"), "joint", name, ids)
        if name in driven:
            problem = f"joint {quoted(name)} is driven already, directly or through a coupling."
            raise refuse(("others", k, "joint"), f"{problem} Name another joint.")
        driven |= gear_train(name, linkage.couplings)


def check_whole(linkage: Linkage) -> None:
    """Refuses a linkage that has no size or no frame, or a point or a link that is not joined to the rest."""
    carried = {point for link in linkage.links for point in link.points}
    for k, point in enumerate(linkage.points):
        if point.id not in carried:
            raise refuse(("points", k), f"point {quoted(point.id)} is on no link. List it on one.")
    if len(set(linkage.places.values())) < 2 and not any(joint.kind.has_axis for joint in linkage.joints):
        raise refuse(("points",), "all the points are in one place. Draw them apart.")
    if all(link.id != GROUND for link in linkage.links):
        raise refuse(("links",), "no link is the frame. Give the fixed link the id 'ground'.")
    held = connected(GROUND, [joint.links for joint in linkage.joints])
    for k, link in enumerate(linkage.links):
        if link.id not in held:
            raise refuse(("links", k), f"no joints connect link {quoted(link.id)} to the ground. Join it.")
