"""The typed graph of a mechanism: links are vertices and joints are edges."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from linksynth.errors import InputError
from linksynth.model.types import JointType as JointType
from linksynth.model.types import LinkType as LinkType

LINK_TYPES = tuple(LinkType)
JOINT_TYPES = tuple(kind for kind in JointType if kind is not JointType.SLOT)
"""The joints that a key can hold. An atlas has a slot as a block with a slider and a pin."""


class Edge(NamedTuple):
    """A joint between two links, given by their indices with the smaller first."""

    first: int
    second: int
    type: JointType = JointType.REVOLUTE


@dataclass(frozen=True)
class TypedGraph:
    """Links, numbered from 0, and the joints between them."""

    links: tuple[LinkType, ...]
    joints: tuple[Edge, ...]
    shared_pins: tuple[tuple[int, ...], ...] = ()
    """For each pin that joins three links or more, those links. Such a pin is not among `joints`."""

    @classmethod
    def from_key(cls, key: str) -> Self:
        """The graph whose type matrix has these rows. Link i is row i; joints come in reading order."""
        rows = key.split(".")
        joints = (
            Edge(link, link + offset, JOINT_TYPES[int(digit) - 1])
            for link, row in enumerate(rows)
            for offset, digit in enumerate(row)
            if offset and digit != "0"
        )
        return cls(tuple(LINK_TYPES[int(row[0])] for row in rows), tuple(joints))

    @classmethod
    def from_parts(
        cls,
        links: Sequence[tuple[str, LinkType | None]],
        joints: Sequence[tuple[Sequence[str], JointType | None]],
    ) -> Self:
        """The graph of a user's links (id, type) and joints (two link ids, type), in their order.

        A type that is left out is RIGID or REVOLUTE.
        """
        if not links:
            raise InputError("The graph has no links. List at least one.")
        index: dict[str, int] = {}
        for name, _ in links:
            if name in index:
                raise InputError(f"Two links have the id '{name}'. Give each link its own id.")
            index[name] = len(index)
        edges: dict[tuple[int, int], Edge] = {}
        for ends, kind in joints:
            joined = _joined_links(ends, index)
            if joined in edges:
                raise InputError(f"Links '{ends[0]}' and '{ends[1]}' are joined twice. Keep one joint.")
            edges[joined] = Edge(*joined, kind or JointType.REVOLUTE)
        return cls(tuple(kind or LinkType.RIGID for _, kind in links), tuple(edges.values()))

    def grounded_at(self, ground: int) -> Self:
        """The inversion that holds this link still. The former ground becomes a rigid link."""
        links: list[LinkType] = [LinkType.RIGID if kind is LinkType.GROUND else kind for kind in self.links]
        links[ground] = LinkType.GROUND
        return type(self)(tuple(links), self.joints)

    def untyped(self) -> Self:
        """The chain beneath: the same links, all rigid, and the same joints, all revolute."""
        joints = (Edge(first, second) for first, second, _ in self.joints)
        return type(self)((LinkType.RIGID,) * len(self.links), tuple(joints))

    @property
    def ground(self) -> int | None:
        """The link that is the ground, if there is one."""
        return self.links.index(LinkType.GROUND) if LinkType.GROUND in self.links else None

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """For each link, the links that it is joined to."""
        found: list[list[int]] = [[] for _ in self.links]
        for first, second, _ in self.joints:
            found[first].append(second)
            found[second].append(first)
        return tuple(map(tuple, found))

    @cached_property
    def degrees(self) -> tuple[int, ...]:
        """For each link, its number of joints."""
        return tuple(map(len, self.neighbours))

    @property
    def dof(self) -> int:
        """Degrees of freedom by Gruebler's count."""
        return 3 * (len(self.links) - 1) - 2 * len(self.joints)


def _joined_links(ends: Sequence[str], index: dict[str, int]) -> tuple[int, int]:
    if len(ends) != 2:
        raise InputError(f"A joint lists {len(ends)} links, {list(ends)}. Each joint joins exactly two.")
    for name in ends:
        if name not in index:
            raise InputError(f"A joint names the link '{name}', which is not among the links. Add it.")
    first, second = sorted(index[name] for name in ends)
    if first == second:
        raise InputError(f"A joint joins the link '{ends[0]}' to itself. Name two different links.")
    return first, second
