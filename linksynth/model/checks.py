"""Checks that points, links and joints fit together, in a linkage or in a task."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from linksynth.model.linkage import GROUND, Joint, Link, Point
from linksynth.model.types import LinkType
from linksynth.parsing import Place, quoted, refuse, suggestion

_Link = TypeVar("_Link", str, int)
_LONGEST_ID = 200


def with_ground(links: tuple[Link, ...], joints: Sequence[Joint]) -> tuple[Link, ...]:
    """The links, and the ground with its joints' points if joints use it and it is not listed."""
    points = tuple(dict.fromkeys(joint.point for joint in joints if GROUND in joint.links))
    if not points or any(link.id == GROUND for link in links):
        return links
    return (*links, Link(id=GROUND, points=points))


def check_known(place: Place, noun: str, name: str, known: Iterable[str]) -> None:
    """Refuses a reference to a part that is not listed."""
    if name not in known:
        raise refuse(place, f"there is no {noun} {quoted(name)} in '{noun}s'. {suggestion(name, known)}")


def check_parts(points: Sequence[Point], links: Sequence[Link], joints: Sequence[Joint]) -> None:
    """Refuses what `check_references` does, and two joints between the same links, as a task must."""
    check_references(points, links, joints)
    _check_pairs(joints)


def check_references(points: Sequence[Point], links: Sequence[Link], joints: Sequence[Joint]) -> None:
    """Refuses parts that repeat an id, name what is not there, or disagree about who carries a point."""
    for field, parts in (("points", points), ("links", links), ("joints", joints)):
        _check_ids(field, [part.id for part in parts])
    known = dict.fromkeys(point.id for point in points)
    carried = {link.id: link.points for link in links}
    for k, joint in enumerate(joints):
        check_known(("joints", k, "point"), "point", joint.point, known)
    for k, link in enumerate(links):
        _check_link(("links", k), link, known)
    for k, joint in enumerate(joints):
        _check_joint(("joints", k), joint, carried)


def _check_ids(field: str, names: Sequence[str]) -> None:
    seen: set[str] = set()
    for k, name in enumerate(names):
        if not name.strip():
            raise refuse((field, k, "id"), "the id is empty. Give it a name.")
        if len(name) > _LONGEST_ID:
            raise refuse((field, k, "id"), f"{quoted(name)} is past the limit of {_LONGEST_ID} characters.")
        if name in seen:
            raise refuse((field, k, "id"), f"two {field} have the id {quoted(name)}. Rename or remove one.")
        seen.add(name)


def _check_link(place: Place, link: Link, points: Iterable[str]) -> None:
    name = quoted(link.id)
    if link.id == GROUND and link.kind is not LinkType.GROUND:
        raise refuse((*place, "type"), f"link {name} is the frame and cannot be {link.kind}. Leave type out.")
    if link.id != GROUND and link.kind is LinkType.GROUND:
        raise refuse((*place, "type"), f"link {name} cannot be GROUND. The frame has the id 'ground'.")
    if link.id != GROUND and unicodedata.normalize("NFKC", link.id).strip(" .").casefold() == GROUND:
        raise refuse((*place, "id"), f"link {name} would move. The frame's id is exactly 'ground'.")
    seen: set[str] = set()
    for k, point in enumerate(link.points):
        if point not in points:
            problem = f"link {name} lists {quoted(point)}, which is not in 'points'."
            raise refuse((*place, "points", k), f"{problem} {suggestion(point, points)}")
        if point in seen:
            raise refuse((*place, "points", k), f"link {name} lists {quoted(point)} twice. Remove one.")
        seen.add(point)


def _check_joint(place: Place, joint: Joint, carried: Mapping[str, Sequence[str]]) -> None:
    name = quoted(joint.id)
    if joint.links[0] == joint.links[1]:
        problem = f"joint {name} joins {quoted(joint.links[0])} to itself. Name two different links."
        raise refuse((*place, "links"), problem)
    for k, link in enumerate(joint.links):
        if link not in carried:
            problem = f"joint {name} names {quoted(link)}, which is not in 'links'."
            raise refuse((*place, "links", k), f"{problem} {suggestion(link, [*carried, GROUND])}")
        if joint.point not in carried[link]:
            problem = f"joint {name} is at {quoted(joint.point)}, which link {quoted(link)} does not list."
            raise refuse((*place, "point"), f"{problem} Add it to that link's points.")
    if fault := joint.kind.axis_fault(name, joint.axis):
        raise refuse((*place, "axis"), fault)


def _check_pairs(joints: Sequence[Joint]) -> None:
    seen: dict[frozenset[str], Joint] = {}
    for k, joint in enumerate(joints):
        other = seen.setdefault(frozenset(joint.links), joint)
        if other is not joint:
            both = " and ".join(map(quoted, joint.links))
            problem = f"joints {quoted(other.id)} and {quoted(joint.id)} both join {both}, which locks them."
            raise refuse(("joints", k, "links"), f"{problem} Remove one.")


def connected(start: _Link, pairs: Sequence[tuple[_Link, _Link]]) -> set[_Link]:
    """The links that these pairs of links connect to one link."""
    reached = {start}
    while beyond := {link for pair in pairs if not reached.isdisjoint(pair) for link in pair} - reached:
        reached |= beyond
    return reached


def check_shared_points(links: Sequence[Link], joints: Sequence[Joint]) -> None:
    """Refuses a point on two links that no joint joins there."""
    first: dict[str, str] = {}
    for k, link in enumerate(links):
        for point in link.points:
            other = first.setdefault(point, link.id)
            if other != link.id and link.id not in connected(
                other, [j.links for j in joints if j.point == point]
            ):
                both = f"{quoted(other)} and {quoted(link.id)}"
                problem = f"point {quoted(point)} is on the links {both}, but no joint joins them there."
                raise refuse(("links", k, "points"), f"{problem} Add the joint, or take the point off one.")
