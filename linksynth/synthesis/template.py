"""Templates: an alternative written out as a linkage that still lacks its dimensions."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from linksynth.model.linkage import GROUND, Joint, Link, Linkage, Point
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task
from linksynth.topology.graph import Edge, JointType, LinkType


@dataclass(frozen=True)
class Template:
    """One way to give the offered pivots to an alternative's ground joints, and to drive it."""

    task: Task
    alternative: Alternative
    linkage: Linkage
    """Link i is row i of the key, and joint j is its edge j. Places and axes to be found are None."""


def templates(task: Task, alternative: Alternative) -> list[Template]:
    """Every template of an alternative, in a fixed order."""
    names = _Names(task)
    graph = alternative.mechanism.graph
    listed = {role.link: role.part for role in alternative.roles if not role.tracer}
    link_ids = [listed.get(row) or names.fresh(f"link{row}") for row in range(len(graph.links))]
    given = {frozenset(joint.links): joint for joint in task.joints}
    joints = [
        given.get(frozenset((link_ids[edge.first], link_ids[edge.second])))
        or _new_joint(edge, number, link_ids, alternative, names)
        for number, edge in enumerate(graph.joints, 1)
    ]
    found = []
    for wired in _with_pivots(task, joints):
        links = _links(task, alternative, link_ids, wired)
        points = _points(task, links)
        for driver in _drivers(task, links, wired):
            linkage = Linkage(points=points, links=links, joints=wired, input=driver)
            found.append(Template(task, alternative, linkage))
    return found


class _Names:
    """Hands out ids that the task does not use."""

    def __init__(self, task: Task) -> None:
        self._taken = {part.id for parts in (task.points, task.links, task.joints) for part in parts}
        self._taken |= {motion.point for motion in task.motions if motion.point is not None}

    def fresh(self, name: str) -> str:
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name


def _new_joint(
    edge: Edge, number: int, link_ids: list[str], alternative: Alternative, names: _Names
) -> Joint:
    """A joint that the task does not list. The ground comes first; a slider's second link is its block."""
    joints = alternative.mechanism.graph.joints if edge.type is JointType.PRISMATIC else ()

    def fitness_as_block(link: int) -> tuple[bool, bool, int]:
        types = [other.type for other in joints if link in other[:2]]
        return link_ids[link] != GROUND, any(kind is not JointType.PRISMATIC for kind in types), -len(types)

    first, second = sorted(edge[:2], key=fitness_as_block)
    links = link_ids[first], link_ids[second]
    return Joint(
        id=names.fresh(f"joint{number}"), type=edge.type, links=links, point=names.fresh(f"J{number}")
    )


def _with_pivots(task: Task, joints: list[Joint]) -> Iterator[tuple[Joint, ...]]:
    """The joints, once for each way to seat the offered pivots. Pivots with no place are all alike."""
    listed = {joint.id for joint in task.joints}
    seats = [j for j, joint in enumerate(joints) if GROUND in joint.links and joint.id not in listed]
    seats.sort(key=lambda j: joints[j].slides)
    placed = [pivot for pivot in task.pivots if pivot in task.places]
    unplaced = [pivot for pivot in task.pivots if pivot not in task.places]
    for chosen in itertools.permutations(seats, len(placed)):
        spare = [seat for seat in seats if seat not in chosen]
        pivot_at = dict(zip([*chosen, *spare], placed + unplaced, strict=False))
        yield tuple(
            joint.model_copy(update={"point": pivot_at[j]}) if j in pivot_at else joint
            for j, joint in enumerate(joints)
        )


def _links(
    task: Task, alternative: Alternative, link_ids: list[str], joints: tuple[Joint, ...]
) -> tuple[Link, ...]:
    carried = {link.id: link.points for link in task.links}
    carried |= {link_ids[role.link]: (role.part,) for role in alternative.roles if role.tracer}
    return tuple(
        Link(
            id=name,
            type=kind,
            points=tuple(
                dict.fromkeys([*carried.get(name, ()), *(j.point for j in joints if name in j.links)])
            ),
        )
        for name, kind in zip(link_ids, alternative.mechanism.graph.links, strict=True)
    )


def _points(task: Task, links: tuple[Link, ...]) -> tuple[Point, ...]:
    """The points that lie on a link. One with no place starts at its first target, if it has one."""
    places = {point.id: point.at for point in task.points}
    for motion in task.motions:
        if motion.point is not None and motion.positions and places.get(motion.point) is None:
            places[motion.point] = motion.positions[0]
    carried = dict.fromkeys(point for link in links for point in link.points)
    return tuple(Point(id=name, at=places.get(name)) for name in places | carried if name in carried)


def _drivers(task: Task, links: tuple[Link, ...], joints: tuple[Joint, ...]) -> list[str]:
    """The joints that may drive: the task's input, or each one on the ground, those with a motion first."""
    if task.input is not None:
        return [task.input]
    moved = {motion.joint for motion in task.motions}
    flexible = {link.id for link in links if link.type is LinkType.FLEXIBLE}
    usable = [
        joint
        for joint in joints
        if GROUND in joint.links
        and joint.type is not JointType.CLAMPED
        and not flexible.intersection(joint.links)
        and (joint.type is JointType.REVOLUTE or not task.constraints.full_rotation)
    ]
    return [joint.id for joint in sorted(usable, key=lambda joint: (joint.id not in moved, joint.slides))]
