"""Writes an alternative out as templates: one for each way to seat the pivots, drive it and gear it."""

import itertools
from collections.abc import Iterator, Sequence

from linksynth.kinematics.assur import rejoined
from linksynth.model.linkage import GROUND, Coupling, Joint, Link, Linkage, Point
from linksynth.model.types import JointType, LinkType
from linksynth.synthesis.template import Template
from linksynth.task.alternative import Alternative, Search
from linksynth.task.model import Task
from linksynth.task.placement import cylinder_rows, gear_sites
from linksynth.topology.structure import distances


def templates(task: Task, alternative: Alternative, search: Search | None = None) -> list[Template]:
    """Every template of an alternative, in a fixed order. Link i is row i of the key."""
    search, wiring = search or Search(), _Wiring(task, alternative)
    found = []
    for joints in _with_pivots(task, wiring.joints, wiring.new_points):
        links = _links(task, alternative, wiring.link_ids, joints)
        points = _points(task, links)
        drivers = [wiring.cylinder] if wiring.cylinder else _drivers(task, links, joints)
        for couplings, driver in _geared(task, wiring, joints, drivers, search):
            linkage = Linkage(points=points, links=links, joints=joints, input=driver, couplings=couplings)
            linkage = _best_paired(task, linkage) if alternative.mechanism.graph.shared_pins else linkage
            blocks = (*wiring.own_blocks, *(_spare_blocks(task, linkage, wiring) if search.slots else ()))
            found.append(Template(task, alternative, linkage, blocks, (driver,) if wiring.cylinder else ()))
    return found


class _Wiring:
    """The ids of an alternative's links, and its joints: the task's own, and new ones with fresh ids."""

    def __init__(self, task: Task, alternative: Alternative) -> None:
        self.alternative, self._graph = alternative, alternative.mechanism.graph
        self._taken = {part.id for parts in (task.points, task.links, task.joints) for part in parts}
        listed = {role.link: role.part for role in alternative.roles if not role.tracer}
        # The barrel is the end that is nearer to the ground, since the hoses go there.
        away = distances(self._graph, self._graph.links.index(LinkType.GROUND))
        self._ram = sorted(cylinder_rows(task, alternative) or (), key=away.__getitem__)
        for row, name in zip(self._ram, ("barrel", "rod"), strict=False):
            listed[row] = self._fresh(name)
        self.link_ids = [
            listed.get(row) or self._fresh(f"link{row}") for row in range(len(self._graph.links))
        ]
        own = Linkage(points=(), links=(), joints=task.joints, input="").without_slots()
        self.own_blocks = [block.id for block in own.links]
        self._given = {frozenset(joint.links): joint for joint in own.joints}
        self.cylinder: str | None = None
        """The id of the cylinder's slider."""
        self.joints: list[Joint] = []
        for number, (rows, kind) in enumerate(self._graph.all_joints, 1):
            self.joints += self._joints_at(number, rows, kind)
        self.new_points = {joint.point for joint in self.joints} - {joint.point for joint in own.joints}

    def _fresh(self, name: str) -> str:
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def _joints_at(self, number: int, rows: Sequence[int], kind: JointType) -> list[Joint]:
        """One joint for two links. A shared pin has one more for each further link, all from one of them."""
        if self._ram and set(rows) == set(self._ram):
            self.cylinder, (barrel, rod) = self._fresh("cylinder"), (self.link_ids[row] for row in self._ram)
            return [Joint(id=self.cylinder, type=kind, links=(barrel, rod), point=self._fresh(f"J{number}"))]
        links = [
            self.link_ids[row] for row in sorted(rows, key=lambda row: self._fitness_as_second(row, kind))
        ]
        pairs = map(frozenset, itertools.combinations(links, 2))
        joints = [self._given[pair] for pair in pairs if pair in self._given]
        joined = [link for link in links if any(link in joint.links for joint in joints)] or links[:1]
        point = joints[0].point if joints else self._fresh(f"J{number}")
        for link in (link for link in links if link not in joined):
            ends = (link, joined[0]) if link == GROUND else (joined[0], link)
            joints.append(Joint(id=self._fresh(f"joint{number}"), type=kind, links=ends, point=point))
        return joints

    def _fitness_as_second(self, row: int, kind: JointType) -> tuple[bool, bool, int]:
        """The ground comes first, and a slider's second link is its block."""
        types = [
            other.type
            for other in self._graph.all_joints
            if row in other.links and kind is JointType.PRISMATIC
        ]
        return (
            self.link_ids[row] != GROUND,
            any(other is not JointType.PRISMATIC for other in types),
            -len(types),
        )


def _best_paired(task: Task, linkage: Linkage) -> Linkage:
    """The links on each shared pin paired as the kernels pair them, so that both mean the same by a joint's
    force.
    """
    paired = rejoined(linkage)
    return paired if set(task.joints) & set(linkage.joints) <= set(paired.joints) else linkage


def _with_pivots(task: Task, joints: list[Joint], new_points: set[str]) -> Iterator[tuple[Joint, ...]]:
    """The joints, once for each way to seat the offered pivots. Pivots with no place are all alike."""
    grounded = sorted(
        (j for j in joints if GROUND in j.links and j.point in new_points), key=lambda j: j.kind.has_axis
    )
    seats = list(dict.fromkeys(joint.point for joint in grounded))
    placed = [pivot for pivot in task.pivots if pivot in task.places]
    unplaced = [pivot for pivot in task.pivots if pivot not in task.places]
    for chosen in itertools.permutations(seats, len(placed)):
        spare = [seat for seat in seats if seat not in chosen]
        pivot_at = dict(zip([*chosen, *spare], placed + unplaced, strict=False))
        yield tuple(
            j.model_copy(update={"point": pivot_at[j.point]}) if j.point in pivot_at else j for j in joints
        )


def _links(
    task: Task, alternative: Alternative, link_ids: list[str], joints: tuple[Joint, ...]
) -> tuple[Link, ...]:
    own = {link.id: link for link in task.links}
    own |= {
        link_ids[r.link]: Link(id=link_ids[r.link], points=(r.part,)) for r in alternative.roles if r.tracer
    }
    links = []
    for name, kind in zip(link_ids, alternative.mechanism.graph.links, strict=True):
        link = own.get(name) or Link(id=name)
        points = dict.fromkeys([*link.points, *(joint.point for joint in joints if name in joint.links)])
        links.append(link.model_copy(update={"type": kind, "points": tuple(points)}))
    return tuple(links)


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
    slot_pins = {f"{joint.id}/pin" for joint in task.joints if joint.type is JointType.SLOT}
    usable = [
        joint
        for joint in joints
        if GROUND in joint.links
        and joint.type is not JointType.CLAMPED
        and joint.id not in slot_pins
        and not flexible.intersection(joint.links)
        and (joint.type is JointType.REVOLUTE or not task.constraints.full_rotation)
    ]
    return [
        joint.id for joint in sorted(usable, key=lambda joint: (joint.id not in moved, joint.kind.has_axis))
    ]


def _geared(
    task: Task, wiring: _Wiring, joints: tuple[Joint, ...], drivers: list[str], search: Search
) -> list[tuple[tuple[Coupling, ...], str]]:
    """Each choice of couplings with each input.

    Gears on the input come first, since most machines have those.
    """
    if not search.gear_ratios:
        return [(task.couplings, driver) for driver in drivers]
    pins = {frozenset(joint.links): joint.id for joint in joints if joint.type is JointType.REVOLUTE}
    taken, choices = {name for coupling in task.couplings for name in coupling.joints}, []
    for carrier, *geared in gear_sites(wiring.alternative, search.keep_idle_loops):
        one, two = (pins.get(frozenset((wiring.link_ids[carrier], wiring.link_ids[row]))) for row in geared)
        if one and two and not {one, two} <= taken:
            for ratio, driver in itertools.product(dict.fromkeys(search.gear_ratios), drivers):
                # At a ratio of 1 or -1 the order makes no difference.
                orders = [(one, two), (two, one)][: 1 if abs(ratio) == 1 else 2]
                choices += [(Coupling(joints=pair, ratio=ratio), driver) for pair in orders]
    choices.sort(
        key=lambda one: (
            one[1] not in one[0].joints,
            one[1] != one[0].joints[0],
            GROUND not in _carriers(joints, one[0]),
        )
    )
    return [((*task.couplings, coupling), driver) for coupling, driver in choices]


def _carriers(joints: tuple[Joint, ...], coupling: Coupling) -> set[str]:
    first, second = (set(joint.links) for joint in joints if joint.id in coupling.joints)
    return first & second


def _spare_blocks(task: Task, linkage: Linkage, wiring: _Wiring) -> Iterator[str]:
    """The new links that have only a slider and a pin, for which a slot can stand."""
    own = {role.link for role in wiring.alternative.roles}
    busy = {linkage.input, *(name for coupling in linkage.couplings for name in coupling.joints)}
    for row, link in enumerate(linkage.links):
        held = sorted(linkage.joints_of(link.id), key=lambda joint: joint.kind.is_pin)
        if row not in own and [joint.type for joint in held] == [JointType.PRISMATIC, JointType.REVOLUTE]:
            slider, pin = held
            shared = sum(joint.point == pin.point for joint in linkage.joints) > 1
            if (
                slider.links[1] == link.id
                and slider.point in wiring.new_points
                and pin.id not in busy
                and not shared
            ):
                yield link.id
