"""The numbered parts of a linkage that has no dimensions yet, and what its task says of them.

A traced point is pinned to a *guide*: an imaginary link that carries it along its targets without turning.
So paths, poses and functions all become one problem, that of closing loops of links.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from linksynth.model.linkage import GROUND, Linkage
from linksynth.task.model import Motion, Task
from linksynth.topology.graph import Edge, LinkType, TypedGraph

FIXED = -1
"""What `Rotation.leader` is for a link whose rotation the task gives."""


class Kind(IntEnum):
    """What a variable measures."""

    TURN = 0
    TRAVEL = 1
    AXIS = 2
    X = 3
    Y = 4


class Variable(NamedTuple):
    """One unknown number: a link's rotation, a slider's travel or axis, or a coordinate of a point."""

    kind: Kind
    part: int
    """The number of the link, joint or point."""
    row: int = 0
    """The position, as an index into `Parts.positions`."""


class Connection(NamedTuple):
    """A joint of the linkage, or the pin between a traced point and its guide."""

    first: int
    second: int
    point: int
    slides: bool = False

    def other(self, link: int) -> int:
        return self.first + self.second - link


class Rotation(NamedTuple):
    """A link's rotation at one position: that of its leader, plus an angle that the task gives.

    Links that a slider or a prescribed joint makes turn as one have the same leader, which is one of them.
    """

    leader: int
    offset: float


class Guide(NamedTuple):
    """The targets of a traced point."""

    targets: tuple[complex | None, ...]
    relative: bool
    """Whether the point has no place yet, so that the targets count from wherever it starts."""


class Parts:
    """The links, joints and points of a linkage by number, and what is known of each.

    Guides are numbered after the links, and their pins after the joints. Angles are in radians.
    """

    def __init__(self, task: Task, linkage: Linkage, positions: Sequence[int]) -> None:
        self.task, self.linkage, self.positions = task, linkage, tuple(positions)
        self.rows = range(1, len(positions))
        self._links = {link.id: k for k, link in enumerate(linkage.links)}
        self._points = {point.id: k for k, point in enumerate(linkage.points)}
        self._joints = {joint.id: k for k, joint in enumerate(linkage.joints)}
        self.ground, self.input = self._links[GROUND], self._joints[linkage.input]
        self.places = {self._points[name]: place for name, place in linkage.places.items()}
        self.axes = {k: complex(*joint.axis) for k, joint in enumerate(linkage.joints) if joint.axis}
        self.connections = [
            Connection(
                self._links[j.links[0]], self._links[j.links[1]], self._points[j.point], j.kind.has_axis
            )
            for j in linkage.joints
        ]
        edges = tuple(Edge(min(pair[:2]), max(pair[:2])) for pair in self.connections)
        self.graph = TypedGraph((LinkType.RIGID,) * len(linkage.links), edges)
        self.values: dict[tuple[int, int], float] = {}
        """The prescribed value of a joint at a row."""
        self.guides: dict[int, Guide] = {}
        self.tracers: list[list[int]] = [[] for _ in linkage.links]
        """For each link, the connections of the traced points that it carries."""
        for motion in task.motions:
            if motion.point is not None:
                self._add_guide(motion, motion.point)
            elif motion.joint is not None:
                self._add_values(motion, self._joints[motion.joint])
        self.pins = {frozenset(pair[:2]): k for k, pair in enumerate(self.connections) if not pair.slides}
        """The connection that pins two links together."""
        by_row = [self._rotations_at(row) for row in range(len(positions))]
        self.rotations: list[tuple[Rotation, ...]] = list(zip(*by_row, strict=True))
        """For each link and guide, its rotation at each row."""

    def _entries(self, values: Sequence[float | None] | None) -> list[tuple[int, float]]:
        picked = [values[position] for position in self.positions] if values else []
        return [(row, value) for row, value in enumerate(picked) if value is not None]

    def _add_values(self, motion: Motion, joint: int) -> None:
        unit = 1.0 if self.connections[joint].slides else self.task.angle_unit.radians
        self.values |= {(joint, row): value * unit for row, value in self._entries(motion.values)}

    def _add_guide(self, motion: Motion, name: str) -> None:
        every = self.task.targets(motion)
        targets = tuple(every[position] for position in self.positions)
        point, guide = self._points[name], len(self._links) + len(self.guides)
        if all(target is None for target in targets[1:]):
            return
        relative = not motion.positions and point not in self.places
        if targets[0] is not None and not relative:
            self.places[point] = targets[0]
        self.guides[guide] = Guide(targets, relative)
        rails = {pair.first for pair in self.connections if pair.slides and pair.point == point}
        carriers = [k for k, link in enumerate(self.linkage.links) if name in link.points and k not in rails]
        for link in carriers:
            self.tracers[link].append(len(self.connections))
        self.connections.append(Connection(guide, carriers[0], point))

    def _rotations_at(self, row: int) -> list[Rotation]:
        """Tie together the links that sliders or prescribed angles make turn as one."""
        count = len(self._links)
        found = [Rotation(FIXED if row == 0 or k == self.ground else k, 0.0) for k in range(count)]
        driven = self.connections[self.input]

        def tie(first: int, second: int, angle: float) -> None:
            kept, merged = found[first].leader, found[second].leader
            gap = found[first].offset + angle - found[second].offset
            if merged == FIXED or (kept != FIXED and merged in (driven.first, driven.second)):
                kept, merged, gap = merged, kept, -gap
            if kept != merged:
                found[:] = [Rotation(kept, r.offset + gap) if r.leader == merged else r for r in found]

        for joint, pair in enumerate(self.connections):
            if pair.slides or (joint, row) in self.values:
                tie(pair.first, pair.second, 0.0 if pair.slides else self.values[joint, row])
        for motion in self.task.motions:
            angle = motion.rotations[self.positions[row]] if motion.rotations else None
            if motion.link is not None and angle is not None:
                tie(self.ground, self._links[motion.link], angle * self.task.angle_unit.radians)
        return found + [Rotation(FIXED, 0.0)] * len(self.guides)


def demanding_positions(task: Task) -> list[int]:
    """The first position, and each other at which the task prescribes more than the input's value."""
    demands = [
        motion.entries for motion in task.motions if motion.joint is None or motion.joint != task.input
    ]
    later = range(1, task.position_count)
    return [0, *(k for k in later if any(entries[k] is not None for entries in demands))]
