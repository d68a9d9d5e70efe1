"""A pattern or an initial graph as the steps of a query, which each store writes in its own language."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from ingest.definitions import AtlasDefinition, joint_count
from linksynth.task.initial import NEAREST, InitialGraph
from linksynth.task.pattern import Pattern
from linksynth.topology.graph import JointType, LinkType


class StepJoint(NamedTuple):
    """A joint to the link of an earlier step."""

    step: int
    type: JointType | None
    name: str
    """What a query may call it."""
    joint: int
    """Which joint of the pattern it is. A shared pin is a tie for every two of its links."""


class Step(NamedTuple):
    """Find one more link, which differs from those of all earlier steps."""

    type: LinkType | None
    degrees: range
    distances: range | None
    """How many joints it may be from the ground."""
    ties: tuple[StepJoint, ...]
    after: int | None = None
    """An earlier step that could swap links with this one. Only the order in which they ascend is tried."""


@dataclass(frozen=True)
class Subgraph:
    """What to look for in a family. With no steps, every family has it."""

    steps: tuple[Step, ...] = ()
    no_idle_loops: bool = False
    """Whether to pass over placements that a smaller one-DOF chain holds."""
    counts_ways: bool = False
    """Whether to count the placements, one for each set that the family's symmetries exchange."""
    impossible: bool = False
    """Whether the atlas's definition alone rules it out."""
    shared_pins: bool = False
    """Whether two ties could lie on one pin of a mechanism."""
    cylinder: tuple[int, int] | None = None
    """The steps of a barrel and a rod, which may be swapped. The other joint of each must be a pin."""

    @classmethod
    def of_pattern(cls, pattern: Pattern, atlas: AtlasDefinition) -> Self:
        """A link of which nothing is asked gets no step: the mechanism only needs to have enough links."""
        if _is_ruled_out(pattern, atlas):
            return cls(impossible=True)
        order = [link for link in pattern.search_order if not pattern.asks_nothing_of(link)]
        return cls(_ascending(_steps(pattern, order, atlas, {})), shared_pins=atlas.shared_pins)

    @classmethod
    def of_task(
        cls, initial: InitialGraph, atlas: AtlasDefinition, *, keep_idle_loops: bool, counts_ways: bool
    ) -> Self:
        pattern, distances = initial.pattern, dict.fromkeys(initial.guided, range(NEAREST, initial.reach + 1))
        if _is_ruled_out(pattern, atlas):
            return cls(impossible=True)
        order = pattern.search_order
        steps, cylinder = _steps(pattern, order, atlas, distances), None
        if initial.cylinder is not None:
            barrel, rod = cylinder = order.index(initial.cylinder[0]), order.index(initial.cylinder[1])
            steps = tuple(step._replace(after=barrel) if at == rod else step for at, step in enumerate(steps))
        return cls(
            steps if counts_ways else _ascending(steps),
            no_idle_loops=not keep_idle_loops,
            counts_ways=counts_ways,
            shared_pins=atlas.shared_pins,
            cylinder=cylinder,
        )

    @property
    def typed_joints(self) -> dict[str, JointType]:
        """The types of the joints that have one, by the name of one tie of each."""
        ties = {tie.joint: tie for step in self.steps for tie in step.ties}
        return {tie.name: tie.type for tie in ties.values() if tie.type}

    @property
    def eyes(self) -> list[tuple[int, int]]:
        """The step of each half of a cylinder, with that of the other half."""
        return [] if self.cylinder is None else [self.cylinder, self.cylinder[::-1]]

    @property
    def orders(self) -> list[list[int]]:
        """The orders of the steps that give the same placement: as they are, and with a cylinder reversed."""
        swaps = [{}, dict(self.eyes)] if self.cylinder else [{}]
        return [[swap.get(at, at) for at in range(len(self.steps))] for swap in swaps]

    def joint_tests(self, at: int) -> Iterator[str]:
        """What keeps the ties of a step on the same pin as earlier ones, or off it, in SQL and in Cypher."""
        earlier = [tie for step in self.steps[:at] for tie in step.ties]
        for tie in self.steps[at].ties if self.shared_pins else ():
            for other in earlier:
                yield f"{tie.name}.number {'=' if tie.joint == other.joint else '<>'} {other.name}.number"
            earlier.append(tie)

    @property
    def outline(self) -> Self | None:
        """The same without types, to be tried once on each chain before any of its families.

        None if it starts at the ground, since trying every family is then no more work.
        """
        if not self.steps or self.steps[0].type is LinkType.GROUND:
            return None
        untyped = (
            step._replace(type=None, ties=tuple(tie._replace(type=None) for tie in step.ties))
            for step in self.steps
        )
        return type(self)(tuple(untyped), shared_pins=self.shared_pins)

    @property
    def loose_links(self) -> int:
        """How many steps may start anywhere, with no joint to follow. Each multiplies the work."""
        return sum(not step.ties and step.type is not LinkType.GROUND for step in self.steps)


def _is_ruled_out(pattern: Pattern, atlas: AtlasDefinition) -> bool:
    links, joints = [link.type for link in pattern.links], [joint.type for joint in pattern.joints]
    most_links = atlas.link_counts[-1]
    most_joints = joint_count(most_links, atlas.dof) or 0
    most_sliders = most_joints if atlas.max_prismatic is None else atlas.max_prismatic
    return (
        len(links) > most_links
        or len(joints) > most_joints
        or links.count(LinkType.GROUND) > 1
        or (not atlas.shared_pins and any(len(joint.links) > 2 for joint in pattern.joints))
        or joints.count(JointType.PRISMATIC) > most_sliders
        or not {*links, *joints} <= {None, LinkType.GROUND, *atlas.link_types, *atlas.joint_types}
    )


def _steps(
    pattern: Pattern, order: Sequence[int], atlas: AtlasDefinition, distances: dict[int, range]
) -> tuple[Step, ...]:
    def ties(at: int) -> Iterator[StepJoint]:
        joined = pattern.joints_of[order[at]]
        for step, other in enumerate(order[:at]):
            if other in joined:
                # A type that every joint of the atlas has needs no test.
                kind = pattern.joints[joined[other]].type
                yield StepJoint(
                    step, None if (kind,) == atlas.joint_types else kind, f"j{at}_{step}", joined[other]
                )

    return tuple(
        Step(pattern.links[link].type, pattern.degrees[link], distances.get(link), tuple(ties(at)))
        for at, link in enumerate(order)
    )


def _ascending(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    """The same steps, where those that are alike and lead nowhere are tried in one order only."""
    leading = {tie.step for step in steps for tie in step.ties}
    uses = Counter(tie.joint for step in steps for tie in step.ties)
    latest: dict[object, int] = {}
    ordered = list(steps)
    for at, step in enumerate(steps):
        if at not in leading and step.after is None and all(uses[tie.joint] == 1 for tie in step.ties):
            kind = step.type, step.degrees, step.distances, *((tie.step, tie.type) for tie in step.ties)
            ordered[at] = step._replace(after=latest.get(kind))
            latest[kind] = at
    return tuple(ordered)
