"""The typed graph of a mechanism: links are vertices and joints are edges.

A *shared pin* is a revolute joint of three links or more. Keys, codes and sketches see it as one more
vertex, joined to each of its links, that comes after all the links.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, permutations
from typing import NamedTuple, Self

from linksynth.errors import InputError
from linksynth.model.types import JointType as JointType
from linksynth.model.types import LinkType as LinkType

LINK_TYPES = tuple(LinkType)
JOINT_TYPES = tuple(kind for kind in JointType if kind is not JointType.SLOT)
"""The joints that a key can hold. An atlas has a slot as a block with a slider and a pin."""
PIN_DIGIT = 3
"""What a shared pin's row of a key starts with, where a link's row has the link's type."""


class Edge(NamedTuple):
    """A joint between two links, given by their indices with the smaller first."""

    first: int
    second: int
    type: JointType = JointType.REVOLUTE


class Hyperedge(NamedTuple):
    """A simple joint or a shared pin, with the indices of its links in ascending order."""

    links: tuple[int, ...]
    type: JointType = JointType.REVOLUTE


@dataclass(frozen=True)
class TypedGraph:
    """Links, numbered from 0, and the joints between them."""

    links: tuple[LinkType, ...]
    joints: tuple[Edge, ...]
    shared_pins: tuple[tuple[int, ...], ...] = ()
    """For each pin that joins three links or more, those links. Such a pin is not among `joints`."""

    @classmethod
    def of(cls, links: Sequence[LinkType], joints: Sequence[Hyperedge]) -> Self:
        """The graph with these links, and these simple joints and shared pins in any order."""
        simple = (Edge(ends[0], ends[1], kind) for ends, kind in joints if len(ends) == 2)
        return cls(tuple(links), tuple(simple), tuple(ends for ends, _ in joints if len(ends) > 2))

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
        links = tuple(LINK_TYPES[int(row[0])] for row in rows[: link_count_of(key)])
        return cls.folded(links, tuple(joints), len(rows) - len(links))

    @classmethod
    def folded(cls, links: tuple[LinkType, ...], edges: tuple[Edge, ...], pins: int) -> Self:
        """The graph in which so many vertices after the links are shared pins. It undoes `unfolded`."""
        if not pins:
            return cls(links, edges)
        vertices = range(len(links), len(links) + pins)
        shared = (tuple(edge.first for edge in edges if edge.second == pin) for pin in vertices)
        return cls(links, tuple(edge for edge in edges if edge.second < len(links)), tuple(shared))

    @classmethod
    def from_parts(
        cls,
        links: Sequence[tuple[str, LinkType | None]],
        joints: Sequence[tuple[Sequence[str], JointType | None]],
    ) -> Self:
        """The graph of a user's links (id, type) and joints (link ids, type), in their order.

        A type that is left out is RIGID or REVOLUTE. A joint of three links or more is a shared pin.
        """
        if not links:
            raise InputError("links: the graph has no links. List at least one.")
        ids = [name for name, _ in links]
        index = {name: at for at, name in enumerate(ids)}
        if twice := [name for at, name in enumerate(ids) if index[name] != at]:
            uses = ids.count(twice[0])
            raise InputError(f"links: the id {twice[0]!r} is used {uses} times. Give each link its own id.")
        joined: set[tuple[str, str]] = set()
        for at, (ends, kind) in enumerate(joints):
            if fault := _joint_fault(ends, kind, index, joined):
                raise InputError(f"joints[{at}]: {fault}")
            joined.update(permutations(ends, 2))
        return cls.of(
            [kind or LinkType.RIGID for _, kind in links],
            [
                Hyperedge(tuple(sorted(index[name] for name in ends)), kind or JointType.REVOLUTE)
                for ends, kind in joints
            ],
        )

    def grounded_at(self, ground: int) -> Self:
        """The inversion that holds this link still. The former ground becomes a rigid link."""
        links: list[LinkType] = [LinkType.RIGID if kind is LinkType.GROUND else kind for kind in self.links]
        links[ground] = LinkType.GROUND
        return replace(self, links=tuple(links))

    def untyped(self) -> Self:
        """The chain beneath: the same links, all rigid, and the same joints, all revolute."""
        joints = (Edge(first, second) for first, second, _ in self.joints)
        return replace(self, links=(LinkType.RIGID,) * len(self.links), joints=tuple(joints))

    def unfolded(self) -> Self:
        """The same graph with each shared pin as one more rigid vertex, after the links."""
        if not self.shared_pins:
            return self
        pins = enumerate(self.shared_pins, len(self.links))
        spokes = tuple(Edge(link, pin) for pin, links in pins for link in links)
        return type(self)(self.links + (LinkType.RIGID,) * len(self.shared_pins), self.joints + spokes)

    @property
    def ground(self) -> int | None:
        """The link that is the ground, if there is one."""
        return self.links.index(LinkType.GROUND) if LinkType.GROUND in self.links else None

    @cached_property
    def all_joints(self) -> tuple[Hyperedge, ...]:
        """The simple joints, and then the shared pins."""
        simple = (Hyperedge((first, second), kind) for first, second, kind in self.joints)
        return (*simple, *map(Hyperedge, self.shared_pins))

    @cached_property
    def joint_between(self) -> dict[tuple[int, int], int]:
        """For each two links that are joined, in both orders, the joint's place in `all_joints`."""
        return {pair: at for at, (ends, _) in enumerate(self.all_joints) for pair in permutations(ends, 2)}

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """For each link, the links that it is joined to, by a simple joint or a shared pin."""
        found: list[list[int]] = [[] for _ in self.links]
        for link, other in self.joint_between:
            found[link].append(other)
        return tuple(map(tuple, found))

    @cached_property
    def degrees(self) -> tuple[int, ...]:
        """For each link, its number of joints. A shared pin is one."""
        found = [0] * len(self.links)
        for ends, _ in self.all_joints:
            for link in ends:
                found[link] += 1
        return tuple(found)

    @property
    def joint_count(self) -> int:
        """The number of joints as Gruebler counts them: a pin of three links is two."""
        return len(self.joints) + sum(len(links) - 1 for links in self.shared_pins)

    @property
    def dof(self) -> int:
        """Degrees of freedom by Gruebler's count."""
        return 3 * (len(self.links) - 1) - 2 * self.joint_count


def link_count_of(key: str) -> int:
    """How many links a key has: its rows, without those of shared pins."""
    return key.count(".") + 1 - key.count(f".{PIN_DIGIT}")


def _joint_fault(
    ends: Sequence[str], kind: JointType | None, index: dict[str, int], joined: set[tuple[str, str]]
) -> str | None:
    """What is wrong with a user's joint, given the pairs of links that are `joined` already."""
    if len(ends) < 2 or len(set(ends)) < len(ends):
        return f"a joint needs two different links, or more on a shared pin, not {list(ends)}."
    if unknown := [name for name in ends if name not in index]:
        return f"there is no link {unknown[0]!r}. Add it to `links`."
    if kind is JointType.SLOT:
        return (
            "a key has no SLOT. Give the slot as one more link, a block, with a PRISMATIC joint to the "
            "slotted link and a REVOLUTE joint to the other."
        )
    if len(ends) > 2 and kind not in (None, JointType.REVOLUTE):
        return f"a {kind} joint joins exactly two links, not {len(ends)}. Only a REVOLUTE pin can be shared."
    if again := [pair for pair in combinations(ends, 2) if pair in joined]:
        return f"{again[0][0]!r} and {again[0][1]!r} are joined twice. Keep one joint."
    return None
