"""A pattern: part of a typed graph, to be looked for inside mechanisms."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, permutations
from typing import NamedTuple

from linksynth.errors import InputError
from linksynth.model import Model
from linksynth.topology.graph import JointType, LinkType, TypedGraph

Embedding = tuple[int, ...]
"""For each link of a pattern, in its order, the link of a graph that plays it."""


class PatternLink(Model):
    """A link to look for."""

    id: str
    """A name for it, which joints refer to."""
    type: LinkType | None = None
    """Left out: any."""
    min_degree: int | None = None
    """It has at least this many joints in the mechanism."""
    max_degree: int | None = None
    """It has at most this many joints in the mechanism."""


class PatternJoint(Model):
    """A joint to look for."""

    type: JointType | None = None
    """Left out: any."""
    links: tuple[str, ...]
    """The ids of the two links that it joins, or of three or more on one shared pin."""


class Tie(NamedTuple):
    """Two links of a pattern that are joined, given by their indices."""

    first: int
    second: int
    type: JointType | None


class Pattern(Model):
    """Links and joints that a mechanism must contain, on distinct links.

    The subgraph need not be induced: the mechanism may have more joints between the same links, and more
    links on the same pins. Different joints of the pattern are different joints of the mechanism.
    """

    links: tuple[PatternLink, ...]
    """The links, each with an id of its own."""
    joints: tuple[PatternJoint, ...] = ()
    """The joints between them."""

    def check(self) -> None:
        """Raise an InputError that names the first malformed link or joint."""
        for link in self.links:
            _check_degrees(link)
        _ = self.graph

    @property
    def graph(self) -> TypedGraph:
        """The pattern read as a whole mechanism, in which a type left out is RIGID or REVOLUTE."""
        return TypedGraph.from_parts(
            [(link.id, link.type) for link in self.links],
            [(joint.links, joint.type) for joint in self.joints],
        )

    @cached_property
    def ties(self) -> tuple[Tie, ...]:
        """Every two links that are joined, joint by joint."""
        index = {link.id: at for at, link in enumerate(self.links)}
        pairs = ((pair, joint.type) for joint in self.joints for pair in combinations(joint.links, 2))
        return tuple(Tie(index[first], index[second], kind) for (first, second), kind in pairs)

    @cached_property
    def neighbours(self) -> tuple[dict[int, JointType | None], ...]:
        """For each link, the links that it is joined to, with the type of the joint."""
        found: tuple[dict[int, JointType | None], ...] = tuple({} for _ in self.links)
        for first, second, kind in self.ties:
            found[first][second] = found[second][first] = kind
        return found

    @cached_property
    def joints_of(self) -> tuple[dict[int, int], ...]:
        """For each link, the links that it is joined to, each with the joint's place in `joints`."""
        index = {link.id: at for at, link in enumerate(self.links)}
        found: tuple[dict[int, int], ...] = tuple({} for _ in self.links)
        for at, joint in enumerate(self.joints):
            for link, other in permutations(joint.links, 2):
                found[index[link]][index[other]] = at
        return found

    @cached_property
    def degrees(self) -> tuple[range, ...]:
        """For each link, the numbers of joints that it may have in a mechanism."""
        return tuple(
            range(
                min(max(link.min_degree or 0, len(set(joined.values()))), _ANY_DEGREE),
                _ANY_DEGREE if link.max_degree is None else min(link.max_degree + 1, _ANY_DEGREE),
            )
            for link, joined in zip(self.links, self.joints_of, strict=True)
        )

    def asks_nothing_of(self, link: int) -> bool:
        """Whether any link of a closed chain could play this one."""
        degrees = self.degrees[link]
        free = degrees.start <= 2 and degrees.stop == _ANY_DEGREE
        return free and not self.neighbours[link] and self.links[link].type is None

    @cached_property
    def search_order(self) -> tuple[int, ...]:
        """An order that prunes a search early: each link is joined to as many earlier ones as can be."""
        order: list[int] = []

        def promise(link: int) -> tuple[int, ...]:
            joined, degrees = self.neighbours[link], self.degrees[link]
            is_ground = self.links[link].type is LinkType.GROUND
            return (
                sum(other in order for other in joined),
                is_ground,
                bool(joined),
                degrees.start,
                -degrees.stop,
            )

        while rest := [link for link in range(len(self.links)) if link not in order]:
            order.append(max(rest, key=promise))
        return tuple(order)


_ANY_DEGREE = 2**15


def _check_degrees(link: PatternLink) -> None:
    for field, degree in (("minDegree", link.min_degree), ("maxDegree", link.max_degree)):
        if degree is not None and degree < 0:
            raise InputError(f"link {link.id!r}: {field} is {degree}, but it counts joints. Use 0 or more.")
    if link.max_degree is not None and (link.min_degree or 0) > link.max_degree:
        raise InputError(
            f"link {link.id!r}: minDegree {link.min_degree} is above maxDegree {link.max_degree}. Swap them."
        )


def embeddings(pattern: Pattern, graph: TypedGraph) -> Iterator[Embedding]:
    """Every way to lay the pattern on distinct links of one graph so that types and degrees agree."""
    between, joints = graph.joint_between, graph.all_joints
    able = [
        [
            link
            for link, kind in enumerate(graph.links)
            if wanted.type in (None, kind) and graph.degrees[link] in degrees
        ]
        for wanted, degrees in zip(pattern.links, pattern.degrees, strict=True)
    ]

    def is_hopeless(played: dict[int, int]) -> bool:
        rest = pattern.search_order[len(played) :]
        return not _can_share_out(
            [[link for link in able[part] if link not in played.values()] for part in rest]
        )

    def extend(played: dict[int, int]) -> Iterator[Embedding]:
        if len(played) == len(able):
            yield tuple(played[part] for part in range(len(able)))
            return
        part = pattern.search_order[len(played)]
        ties = [(played[other], kind) for other, kind in pattern.neighbours[part].items() if other in played]
        fitting = (
            link
            for link in able[part]
            if link not in played.values()
            and all(
                (link, other) in between and kind in (None, joints[between[link, other]].type)
                for other, kind in ties
            )
        )
        for tried, link in enumerate(fitting):
            if tried == 1 and not ties and len(able) - len(played) > 2 and is_hopeless(played):
                return
            yield from extend({**played, part: link})

    if not graph.shared_pins and all(len(joint.links) == 2 for joint in pattern.joints):
        return extend({})
    return (rows for rows in extend({}) if _keeps_joints_apart(pattern, graph, rows))


def _keeps_joints_apart(pattern: Pattern, graph: TypedGraph, rows: Embedding) -> bool:
    """Whether each joint of the pattern lies on one joint of the graph, and no two lie on the same."""
    lies_on = {
        (joint, graph.joint_between[rows[part], rows[other]])
        for part, joined in enumerate(pattern.joints_of)
        for other, joint in joined.items()
    }
    return len(lies_on) == len({found for _, found in lies_on}) == len(pattern.joints)


def _can_share_out(able: Sequence[Sequence[int]]) -> bool:
    """Whether each part can have a link of its own, joints aside (a bipartite matching).

    Asking spares a hopeless search from trying every order of its loose links.
    """
    owner: dict[int, int] = {}

    def claim(part: int, tried: set[int]) -> bool:
        for link in able[part]:
            if link not in tried:
                tried.add(link)
                if link not in owner or claim(owner[link], tried):
                    owner[link] = part
                    return True
        return False

    return all(claim(part, set()) for part in range(len(able)))
