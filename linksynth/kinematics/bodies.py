"""Finds the links that move as one body: bars that brace each other, and rollers that spin idly."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linksynth.model.checks import connected
from linksynth.model.linkage import GROUND, Joint, Link, Linkage
from linksynth.model.types import JointType


class Bodies(NamedTuple):
    """A linkage with one link for each of its rigid bodies."""

    linkage: Linkage
    """It has the same points. A body has the id of its first link, or of the ground."""
    of_link: list[int]
    """For each link of the original, the index of its body."""
    idle: list[str]
    """The ids of the links that could spin without moving anything. Each now turns with a neighbour."""


def rigid_bodies(linkage: Linkage, drivers: Sequence[str]) -> Bodies:
    """The linkage with its triangles of bars merged, flat ones too, and its idle spins held."""
    geared = {*drivers, *(name for coupling in linkage.couplings for name in coupling.joints)}
    idle = [link.id for link in linkage.links if _spins_idly(linkage, link, geared)]
    joints, welds = list(linkage.joints), list[tuple[str, str]]()
    for roller in idle:
        hold = max(linkage.joints_of(roller), key=lambda joint: joint.kind.is_pin)
        if hold.kind.is_pin:
            welds.append(hold.links)
        else:
            joints[joints.index(hold)] = hold.model_copy(update={"type": JointType.PRISMATIC})
    body = _braced(linkage, welds)
    if any(body[joint.links[0]] == body[joint.links[1]] for joint in joints if joint.id in geared):
        body = {name: name for name in body}  # An input or a gear is locked, which the rank will show.
    points = defaultdict[str, dict[str, None]](dict)
    for link in linkage.links:
        points[body[link.id]] |= dict.fromkeys(link.points)
    links = [
        link.model_copy(update={"points": tuple(points[link.id])})
        for link in linkage.links
        if link.id in points
    ]
    joints = [
        joint.model_copy(update={"links": tuple(body[link] for link in joint.links)}) for joint in joints
    ]
    merged = linkage.model_copy(update={"links": tuple(links), "joints": _needed(linkage, joints, geared)})
    index = {link.id: k for k, link in enumerate(links)}
    return Bodies(merged, [index[body[link.id]] for link in linkage.links], idle)


def _spins_idly(linkage: Linkage, link: Link, geared: set[str]) -> bool:
    """Whether a link is no more than a roller: all of it is at one place, about which it is free to turn."""
    joints = linkage.joints_of(link.id)
    turned = any(joint.id in geared and joint.kind.angular for joint in joints)
    free = not turned and all(joint.kind.turns and link.id in joint.carriers for joint in joints)
    places = {point.at for point in linkage.points if point.id in link.points}
    return link.id != GROUND and bool(joints) and free and len(places) == 1


def _braced(linkage: Linkage, welds: list[tuple[str, str]]) -> dict[str, str]:
    """For each link, the id of its body. The two links of each weld are one body from the start."""
    places, pairs_at = linkage.places, defaultdict(list)
    for joint in linkage.joints:
        if joint.kind.is_pin:
            pairs_at[places[joint.point]].append(joint.links)
    pins = [(place, connected(first, pairs)) for place, pairs in pairs_at.items() for first, _ in pairs]
    ranks = {link.id: (link.id != GROUND, k) for k, link in enumerate(linkage.links)}
    body = {link.id: link.id for link in linkage.links}
    waiting: list[Sequence[str]] = [*welds]
    while rigid := waiting.pop() if waiting else _rigid_set(pins, body):
        joined = {body[link] for link in rigid}
        first = min(joined, key=ranks.__getitem__)
        body = {link: first if name in joined else name for link, name in body.items()}
    return body


def _rigid_set(pins: Sequence[tuple[complex, set[str]]], body: dict[str, str]) -> Sequence[str]:
    """Two bodies that share two pins, or three that are pinned in a triangle, if there are any."""
    pinned = defaultdict[str, dict[str, complex]](dict)
    for place, links in pins:
        for one, other in combinations(sorted({body[link] for link in links}), 2):
            if pinned[one].setdefault(other, place) != place:
                return one, other
            pinned[other][one] = place
    for one, neighbours in pinned.items():
        for two, three in combinations(neighbours, 2):
            if three in pinned[two] and len({neighbours[two], neighbours[three], pinned[two][three]}) == 3:
                return one, two, three
    return ()


def _needed(linkage: Linkage, joints: Sequence[Joint], geared: set[str]) -> tuple[Joint, ...]:
    """The joints, without those inside a body and those that pin two bodies where they are pinned already."""
    places, pairs_at, spare = linkage.places, defaultdict[complex, list[tuple[str, str]]](list), set()
    for joint in sorted(joints, key=lambda joint: joint.id not in geared):
        pairs = pairs_at[places[joint.point]] if joint.kind.is_pin else []
        if joint.links[1] in connected(joint.links[0], pairs) and joint.id not in geared:
            spare.add(joint.id)
        pairs.append(joint.links)
    return tuple(joint for joint in joints if joint.id not in spare)


def point_owners(linkage: Linkage) -> NDArray[np.int64]:
    """For each point, the index of a link that carries it. A sliding point's is its joint's second link."""
    owners = {point: k for k, link in reversed([*enumerate(linkage.links)]) for point in link.points}
    index = {link.id: k for k, link in enumerate(linkage.links)}
    owners |= {joint.point: index[joint.links[1]] for joint in linkage.joints if joint.kind.has_axis}
    return np.array([owners[point.id] for point in linkage.points], np.int64)
