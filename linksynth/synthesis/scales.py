"""The lengths and angles that a task implies where it states none, and the bars that limits apply to."""

import itertools
import math
from typing import NamedTuple

from linksynth.geometry import bounding_box
from linksynth.model.linkage import GROUND, Linkage
from linksynth.task.model import Task

LEAST_TRANSMISSION = math.radians(0.5)
"""Below this, a simulation in steps could slip past a dead point. It holds whatever the task allows."""

_DEFAULT_TRANSMISSION = math.radians(5)


def working_centre(task: Task) -> complex:
    """The middle of the place where the linkage must be."""
    return sum(bounding_box(task.landmarks or task.box)) / 2


def working_scale(task: Task) -> float:
    """The length that the sizing counts in: about as long as the links are likely to be.

    It is the diagonal around the task's landmarks. A large body's outline does not count, since a small
    hinge may carry a wide door. Where there are no landmarks, the limits give a length.
    """
    limits, (low, high) = task.constraints, bounding_box(task.landmarks or task.box)
    shortest, longest = limits.min_link_length or 0.0, limits.max_link_length or math.inf
    if task.cylinder:
        shortest = max(shortest, task.cylinder.closed_length / 2)
    if limits.plates:
        shortest = max(shortest, limits.plates.width)
    if low != high:
        return min(max(abs(high - low), 2 * shortest), longest)
    low, high = bounding_box([complex(*corner) for corner in limits.allowed_space or ()] or task.box)
    implied = max(abs(high - low) / 3, 5 * shortest) or (longest / 2 if longest < math.inf else 1.0)
    return min(implied, longest)


def least_transmission(task: Task) -> float:
    """The smallest transmission angle allowed, in radians."""
    given = task.constraints.min_transmission_angle
    return (
        _DEFAULT_TRANSMISSION if given is None else max(given * task.angle_unit.radians, LEAST_TRANSMISSION)
    )


class Bar(NamedTuple):
    """The straight line between two pins or traced points of one link, by their ids."""

    link: str
    one: str
    two: str
    pinned: bool
    """Whether both ends are pins."""
    given: bool
    """Whether the task gives both ends. No limit applies to such a bar."""


def bars(task: Task, linkage: Linkage) -> list[Bar]:
    """Every bar of a linkage, the ground's too."""
    traced, given, found = {motion.point for motion in task.motions}, set(task.places), []
    for link in linkage.links:
        pins = {j.point for j in linkage.joints_of(link.id) if j.kind.turns and link.id in j.carriers}
        ends = [point for point in link.points if point in pins or point in traced]
        for one, two in itertools.combinations(ends, 2):
            found.append(Bar(link.id, one, two, {one, two} <= pins, {one, two} <= given))
    return found


def new_pins(task: Task, linkage: Linkage) -> dict[str, str]:
    """The pins that the task does not place, each with a link that carries it, by choice the ground."""
    given, pins = task.places, dict[str, str]()
    for joint in linkage.joints:
        if joint.kind.turns and joint.point not in given and pins.get(joint.point) != GROUND:
            pins[joint.point] = GROUND if GROUND in joint.carriers else joint.carriers[0]
    return pins
