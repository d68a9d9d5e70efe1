"""A task's constraints, and the defaults where it sets none, as guards."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes, Records
from linksynth.kinematics.arrays import DRIVEN, Plan
from linksynth.model.linkage import GROUND
from linksynth.synthesis.solvers.least_squares.arrays import (
    BAR_CLEARANCE,
    GUARD,
    LONG,
    PIN_CLEARANCE,
    SHORT,
    SPACE,
    SWING,
    TRANSMISSION,
)
from linksynth.synthesis.template import Template
from linksynth.task.model import Task
from linksynth.task.polygons import covers

_DEFAULT_SHORTEST = 0.01
_DEFAULT_LONGEST = 10.0
"""Link lengths where the task sets no limit, in units of its working scale."""
_DEFAULT_TRANSMISSION = math.radians(5)
LEAST_TRANSMISSION = math.radians(0.5)
"""Below this, a simulation in steps could slip past a dead point. It holds whatever the task allows."""

_STRETCHES = 3
_WISHED_SHORTEST = 0.12


class _Guard(NamedTuple):
    """A GUARD record."""

    kind: int
    first: int
    second: int
    link: int = 0
    first_corner: int = 0
    end_corner: int = 0
    start: int = 0
    stop: int = 0
    limit: float = 0.0
    shift: float = 0.0
    weight: float = 1.0
    wish: bool = False


def working_scale(task: Task) -> float:
    """The length that the sizing counts in: the task's size, unless its limits call for other links."""
    limits, (low, high) = task.constraints, task.box
    shortest, longest = limits.min_link_length or 0.0, limits.max_link_length or math.inf
    if low != high:
        return min(max(task.size, 2 * shortest), longest)
    xs, ys = zip(*limits.allowed_space or [(0.0, 0.0)], strict=True)
    room = math.hypot(max(xs) - min(xs), max(ys) - min(ys))
    return min(max(room / 3, 5 * shortest) or (longest / 2 if longest < math.inf else 1.0), longest)


def _length_limits(task: Task) -> tuple[float, float]:
    """The shortest and the longest link, in the task's units."""
    limits, scale = task.constraints, working_scale(task)
    reach = [abs(complex(*corner) - sum(task.box) / 2) for corner in limits.allowed_space or ()]
    longest = limits.max_link_length or max(_DEFAULT_LONGEST * scale, 2 * min(reach, default=0.0))
    shortest = _DEFAULT_SHORTEST * scale if limits.min_link_length is None else limits.min_link_length
    return max(shortest, 1e-5 * scale), longest


def least_transmission(task: Task) -> float:
    """The smallest transmission angle allowed, in radians."""
    given = task.constraints.min_transmission_angle
    return (
        _DEFAULT_TRANSMISSION if given is None else max(given * task.angle_unit.radians, LEAST_TRANSMISSION)
    )


def make_guards(
    template: Template, plan: Plan, sites: Records, swings: Mapping[str, float], positions: int
) -> tuple[Records, Complexes]:
    """The guards, those of the allowed space first, and their polygons' corners in the task's units."""
    limits = template.task.constraints
    polygons = [limits.allowed_space or (), *(limits.obstacles or ())]
    ends = np.cumsum([0, *map(len, polygons)]).tolist()
    marks = sorted({round(s * (positions - 1) / _STRETCHES) for s in range(_STRETCHES + 1)})
    stretches = list(itertools.pairwise([*marks, positions] if limits.full_rotation else marks))
    moving = [
        *_clearances(template, ends),
        *_transmissions(template, plan, sites),
        *_swings(template, plan, swings),
    ]
    guards = [
        guard._replace(start=start, stop=stop)
        for guard in moving
        for start, stop in ([(0, 0)] if guard.kind >= SPACE and guard.link == plan.ground else stretches)
    ]
    corners = np.array([complex(*corner) for polygon in polygons for corner in polygon], complex)
    return np.array([*guards, *_lengths(template)], GUARD), corners


def _bars(template: Template) -> Iterator[tuple[int, int, int, bool]]:
    """Each link's pairs of pins or traced points, unless the task gives both: (link, point, point, pins)."""
    task, linkage = template.task, template.linkage
    index = {point.id: p for p, point in enumerate(linkage.points)}
    traced, given = {motion.point for motion in task.motions}, set(task.places)
    for number, link in enumerate(linkage.links):
        pins = {joint.point for joint in linkage.joints_of(link.id) if not joint.slides}
        ends = [point for point in link.points if point in pins or point in traced]
        for one, two in itertools.combinations(ends, 2):
            if not {one, two} <= given:
                yield number, index[one], index[two], {one, two} <= pins


def _lengths(template: Template) -> Iterator[_Guard]:
    task, scale = template.task, working_scale(template.task)
    shortest, longest = (length / scale for length in _length_limits(task))
    for link, one, two, pins in _bars(template):
        yield _Guard(LONG, one, two, link, limit=longest, weight=0.3)
        yield _Guard(LONG, one, two, link, weight=0.0, wish=True)
        if pins:
            yield _Guard(SHORT, one, two, link, limit=shortest, weight=min(3.0, 0.1 / min(shortest, 0.1)))
        if pins and task.constraints.min_link_length is None:
            yield _Guard(SHORT, one, two, link, limit=_WISHED_SHORTEST, weight=0.0, wish=True)


def _transmissions(template: Template, plan: Plan, sites: Records) -> Iterator[_Guard]:
    """The default limit spares a group that the task gives whole, since no sizing could change that."""
    task, joints = template.task, template.linkage.joints
    listed = {joint.id for joint in task.joints}
    for index, group in enumerate(plan.groups):
        if group["kind"] == DRIVEN:
            continue
        own = [*plan.tree_joints["joint"][: group["end_tree_joint"]], *plan.cuts[: group["end_cut"]]]
        given = all(joints[j].id in listed and sites["column"][plan.joints["point"][j]] < 0 for j in own)
        spared = given and task.constraints.min_transmission_angle is None
        yield _Guard(
            TRANSMISSION,
            index,
            index,
            limit=math.sin(LEAST_TRANSMISSION if spared else least_transmission(task)),
        )
        yield _Guard(TRANSMISSION, index, index, limit=1.0, weight=0.0, wish=True)


def _swings(template: Template, plan: Plan, swings: Mapping[str, float]) -> Iterator[_Guard]:
    for joint, (first, second, _, _) in zip(template.linkage.joints, plan.joints.tolist(), strict=True):
        if joint.id in swings:
            yield _Guard(SWING, first, second, limit=min(swings[joint.id], 0.95 * math.pi))


def _clearances(template: Template, ends: list[int]) -> Iterator[_Guard]:
    """Polygon 0 is the allowed space. A bar may enter an obstacle in which the task puts one of its ends."""
    task, linkage = template.task, template.linkage
    links, points = [link.id for link in linkage.links], [point.id for point in linkage.points]
    pins = {
        points.index(joint.point): links.index(GROUND if GROUND in joint.links else joint.links[0])
        for joint in linkage.joints
        if not joint.slides and joint.point not in task.places
    }
    if task.constraints.allowed_space:
        yield from (_Guard(SPACE, pin, pin, link, 0, ends[1]) for pin, link in pins.items())
    for number, obstacle in enumerate(task.constraints.obstacles or (), 1):
        outline = ends[number], ends[number + 1]
        yield from (_Guard(PIN_CLEARANCE, pin, pin, link, *outline) for pin, link in pins.items())
        exempt = {points.index(name) for name, at in task.places.items() if covers(obstacle, at)}
        for link, one, two, _ in _bars(template):
            if links[link] != GROUND and not {one, two} & exempt:
                yield _Guard(BAR_CLEARANCE, one, two, link, *outline)
