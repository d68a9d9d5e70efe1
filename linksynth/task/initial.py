"""The initial graph of a task: the parts that every mechanism for it must contain (Pucheta 2008, 3.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from linksynth.model.linkage import GROUND, Link, Linkage
from linksynth.task.model import Motion, Task
from linksynth.task.pattern import Pattern, PatternJoint, PatternLink
from linksynth.topology.graph import JointType, LinkType

NEAREST = 2
"""A guided link must be this many joints from the ground, or it could only turn or slide."""


class Part(NamedTuple):
    """A link of the task, the block of one of its slots, a half of its cylinder, or a tracer's link."""

    id: str
    tracer: bool = False


@dataclass(frozen=True)
class InitialGraph:
    """What a task asks of a mechanism's structure.

    The parts are in a canonical order, the ground first, which neither their names nor the order in
    which the task lists them can change. Link i of the pattern is part i.
    """

    parts: tuple[Part, ...]
    pattern: Pattern
    guided: tuple[int, ...]
    """The parts that have a motion but no listed joint."""
    reach: int
    """How many joints a guided part may be from the ground."""
    cylinder: tuple[int, int] | None = None
    """The barrel and the rod, which are the last two parts. The other joint of each is a pin."""
    couplings: int = 0
    """How many couplings the task lists."""


def cylinder_parts(task: Task) -> tuple[Part, Part]:
    """The barrel and the rod of a task's cylinder, under ids that no link or point of the task has."""
    taken, prefix = [*(link.id for link in task.links), *(point.id for point in task.points)], "cylinder"
    while any(name.startswith(f"{prefix}/") for name in taken):
        prefix += "_"
    return Part(f"{prefix}/barrel"), Part(f"{prefix}/rod")


def initial_graph(task: Task) -> InitialGraph:
    """The ground, each listed link, each tracer's link and each listed joint of a checked task.

    A slot is a block with a slider and a pin, and a cylinder is two links with a slider between them.
    Two links that are joined more than once, as a ram with two guides is, keep their first joint.
    """
    simple = Linkage(points=task.points, links=task.links, joints=task.joints, input="").without_slots()
    blocks = {Part(link.id) for link in simple.links[len(task.links) :]}
    once = {frozenset(joint.links): joint for joint in reversed(simple.joints)}
    task = task.model_copy(update={"links": simple.links, "joints": tuple(reversed(once.values()))})
    links = {Part(GROUND): Link(id=GROUND)}
    links |= {Part(link.id): link for link in task.links}
    links |= {
        Part(point, True): Link(id=point, type=LinkType.RIGID, points=(point,)) for point in task.tracers
    }
    parts = _canonical_order(task, links)
    name = {part: str(at) for at, part in enumerate(parts)}
    joints = sorted((sorted(name[Part(end)] for end in joint.links), joint.type) for joint in task.joints)
    wanted = [
        _binary(name[part])
        if part in blocks
        else PatternLink(id=name[part], type=links[part].kind, min_degree=_degree(task, part))
        for part in parts
    ]
    guided = tuple(at for at, part in enumerate(parts) if _is_guided(task, part, links[part]))
    cylinder = None
    if task.cylinder is not None:
        cylinder = len(parts), len(parts) + 1
        parts += cylinder_parts(task)
        wanted += [_binary(str(at)) for at in cylinder]
        joints.append(([str(at) for at in cylinder], JointType.PRISMATIC))
    pattern = Pattern(
        links=tuple(wanted), joints=tuple(PatternJoint(links=tuple(ends), type=kind) for ends, kind in joints)
    )
    reach = max(NEAREST, task.position_count - 1)
    return InitialGraph(parts, pattern, guided, reach, cylinder, len(task.couplings))


def _binary(name: str) -> PatternLink:
    return PatternLink(id=name, type=LinkType.RIGID, min_degree=2, max_degree=2)


def _degree(task: Task, part: Part) -> int:
    """The number of joints that the task gives a part, pivots on offer included."""
    if part.tracer:
        return 0
    return sum(part.id in joint.links for joint in task.joints) + (
        len(task.pivots) if part.id == GROUND else 0
    )


def _motions(task: Task, part: Part, link: Link) -> list[Motion]:
    """The motions of a part, of its points and of its joints."""
    joints = {joint.id for joint in task.joints if not part.tracer and part.id in joint.links}
    return [
        motion
        for motion in task.motions
        if motion.point in link.points
        or motion.joint in joints
        or (motion.link == part.id and not part.tracer)
    ]


def _is_guided(task: Task, part: Part, link: Link) -> bool:
    return part != Part(GROUND) and _degree(task, part) == 0 and bool(_motions(task, part, link))


def _canonical_order(task: Task, links: dict[Part, Link]) -> tuple[Part, ...]:
    """Sort the parts by structure, and those that structure cannot tell apart by what they must do.

    This is colour refinement: parts are split by their neighbours' colours until nothing changes, then
    the first part of the first class that still has several is set apart, and so on.
    """
    parts = list(links)
    joined: list[list[tuple[int, int]]] = [[] for _ in parts]
    for joint in task.joints:
        first, second = (parts.index(Part(end)) for end in joint.links)
        joined[first].append((joint.type.digit, second))
        joined[second].append((joint.type.digit, first))
    colours = _ranks(
        [(link.kind.digit, -_degree(task, p), _is_guided(task, p, link)) for p, link in links.items()]
    )
    while True:
        refined = _ranks(
            [
                (colours[at], sorted((kind, colours[other]) for kind, other in near))
                for at, near in enumerate(joined)
            ]
        )
        if refined != colours:
            colours = refined
        elif shared := [colour for colour in colours if colours.count(colour) > 1]:
            alike = [at for at, colour in enumerate(colours) if colour == min(shared)]
            chosen = min(alike, key=lambda at: _duty(task, parts[at], links[parts[at]]))
            colours = _ranks([(colour, at != chosen) for at, colour in enumerate(colours)])
        else:
            return tuple(part for _, part in sorted(zip(colours, parts, strict=True)))


def _ranks(values: Sequence[Any]) -> list[int]:
    """For each value, how many are smaller."""
    return [sum(other < value for other in values) for value in values]


def _duty(task: Task, part: Part, link: Link) -> tuple[Any, ...]:
    """What tells apart two parts of the same structure, whatever the task's units and origin."""
    driven = not part.tracer and any(j.id == task.input and part.id in j.links for j in task.joints)
    motions = _motions(task, part, link)
    kinds = sorted((motion.point is None, motion.link is None) for motion in motions)
    places = sorted((z.real, z.imag) for point, z in task.places.items() if point in link.points)
    targets = sorted([(z.real, z.imag) for z in task.targets(m) if z is not None] for m in motions)
    turns = sorted([value for value in m.rotations or m.values or () if value is not None] for m in motions)
    return not driven, part.tracer, kinds, places, targets, turns
