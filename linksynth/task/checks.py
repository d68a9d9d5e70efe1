"""Refuses a task whose parts and motions are malformed or contradict each other.

The synthesis checks the task's constraints, since each of its terms owns one.
"""

import itertools
import math

from linksynth.model.checks import check_known, check_parts, check_shared_points, with_ground
from linksynth.model.couplings import check_couplings
from linksynth.model.linkage import GROUND, Joint, Point
from linksynth.parsing import LARGEST, Place, quoted, refuse
from linksynth.task.agreement import check_agreement
from linksynth.task.model import Motion, Task

MOST_TURNS = 100
"""No prescribed rotation is larger than this many turns."""

MOTION_LISTS = {"point": ("positions", "displacements"), "link": ("rotations",), "joint": ("values",)}
"""The lists that a motion may have, by the kind of part that it names."""


def check_structure(task: Task) -> Task:
    """The same task with its implied parts listed, or an error that names what is wrong with it."""
    if not task.motions:
        raise refuse(("motions",), "the task has no motion. Say how a point, link or joint must move.")
    task = _with_implied_parts(task)
    check_parts(task.points, task.links, task.joints)
    check_shared_points(task.links, task.joints)
    _check_triangles(task)
    check_couplings(task.couplings, task.joints)
    if task.input is not None:
        check_known(("input",), "joint", task.input, [joint.id for joint in task.joints])
    for k, motion in enumerate(task.motions):
        _check_shape(("motions", k), motion)
        _check_subject(("motions", k), motion, task)
    _check_motions_agree(task)
    for k, motion in enumerate(task.motions):
        _check_entries(("motions", k), motion, task)
    _check_points_are_used(task)
    _check_scale(task)
    check_agreement(task)
    return task


def _with_implied_parts(task: Task) -> Task:
    """Lists the ground, and tracers known only by their positions, unless a spare point hints at a typo."""
    links, points = with_ground(task.links, task.joints), task.points
    if not _spare_points(task):
        traced = dict.fromkeys(m.point for m in task.motions if m.point and m.positions)
        listed = {point.id for point in points}
        points += tuple(Point(id=name) for name in traced if name not in listed)
    return task.model_copy(update={"points": points, "links": links})


def _spare_points(task: Task) -> list[int]:
    used = {point for link in task.links for point in link.points} | {m.point for m in task.motions}
    return [k for k, point in enumerate(task.points) if point.id not in used]


def _check_points_are_used(task: Task) -> None:
    for k in _spare_points(task):
        problem = f"point {quoted(task.points[k].id)} is on no link and has no motion."
        raise refuse(("points", k), f"{problem} List it on 'ground' to offer it as a pivot, or remove it.")


def _check_triangles(task: Task) -> None:
    joints = {frozenset(joint.links): joint for joint in task.joints if joint.kind.freedoms == 1}
    for first, second in itertools.combinations(joints, 2):
        if first ^ second in joints:
            names = ", ".join(quoted(joints[pair].id) for pair in (first, second, first ^ second))
            problem = f"the joints {names} close a loop of three links, which cannot move."
            raise refuse(("joints",), f"{problem} Remove one; three links on one pin are two joints.")


def _subject(motion: Motion) -> str:
    kind = next(kind for kind in MOTION_LISTS if getattr(motion, kind) is not None)
    return f"{kind} {quoted(getattr(motion, kind))}"


def _entries_field(motion: Motion) -> str:
    return next(f for fields in MOTION_LISTS.values() for f in fields if getattr(motion, f) is not None)


def _joint(task: Task, name: str | None) -> Joint | None:
    return next((joint for joint in task.joints if joint.id == name), None)


def _check_shape(place: Place, motion: Motion) -> None:
    """A motion names one part, and has the one list that suits it."""
    kinds = [kind for kind in MOTION_LISTS if getattr(motion, kind) is not None]
    if len(kinds) != 1:
        named = " and ".join(f"{kind} {quoted(getattr(motion, kind))}" for kind in kinds) or "no part"
        raise refuse(place, f"this motion names {named}. Give each motion one 'point', 'link' or 'joint'.")
    given = [
        field for fields in MOTION_LISTS.values() for field in fields if getattr(motion, field) is not None
    ]
    if len(given) != 1 or given[0] not in MOTION_LISTS[kinds[0]]:
        has, needs = (
            " and ".join(map(repr, given)) or "no list",
            " or ".join(map(repr, MOTION_LISTS[kinds[0]])),
        )
        raise refuse(place, f"the motion of {_subject(motion)} has {has}. Give it just {needs}.")


def _check_subject(place: Place, motion: Motion, task: Task) -> None:
    """A motion's part exists and is able to move."""
    if motion.joint is not None:
        check_known((*place, "joint"), "joint", motion.joint, [joint.id for joint in task.joints])
    if motion.link == GROUND:
        raise refuse((*place, "link"), "link 'ground' is the frame and cannot turn. Name a moving link.")
    if motion.link is not None:
        check_known((*place, "link"), "link", motion.link, [link.id for link in task.links])
    if motion.point is not None:
        check_known((*place, "point"), "point", motion.point, [point.id for point in task.points])
        grounded = any(link.id == GROUND and motion.point in link.points for link in task.links)
        slides = any(
            j.kind.has_axis and j.point == motion.point and j.links[0] == GROUND for j in task.joints
        )
        if grounded and not slides:
            problem = f"{_subject(motion)} is on the ground and cannot move."
            raise refuse((*place, "point"), f"{problem} Take it off the ground's points, or drop its motion.")


def _check_motions_agree(task: Task) -> None:
    first, seen = task.motions[0], set()
    for k, motion in enumerate(task.motions):
        place, count = ("motions", k, _entries_field(motion)), len(motion.entries)
        if count < 2:
            raise refuse(place, f"{_subject(motion)} needs at least two positions, and has {count}.")
        if count != task.position_count:
            problem = (
                f"{_subject(motion)} has {count} entries, but {_subject(first)} has {len(first.entries)}."
            )
            raise refuse(place, f"{problem} Give every motion one per position; null leaves one free.")
        if (motion.point, motion.link, motion.joint) in seen:
            raise refuse(("motions", k), f"{_subject(motion)} has two motions. Merge them into one.")
        seen.add((motion.point, motion.link, motion.joint))
    if not any(_moves(motion, task) for motion in task.motions):
        problem = f"nothing moves: every position of {_subject(first)} is the same or free."
        raise refuse(("motions",), f"{problem} Give a position that differs from the first.")


def _moves(motion: Motion, task: Task) -> bool:
    if motion.positions:
        drawn = next(point.at for point in task.points if point.id == motion.point)
        return len({motion.positions[0] or drawn, *motion.positions[1:]} - {None}) > 1
    return any(entry not in (None, 0, (0, 0)) for entry in motion.entries)


def _check_entries(place: Place, motion: Motion, task: Task) -> None:
    place = (*place, _entries_field(motion))
    if motion.positions:
        _check_start(place, motion, task)
    elif motion.entries[0] not in (None, 0, (0, 0)):
        problem = (
            f"the {place[-1]} of {_subject(motion)} count from the first position, so they start at zero."
        )
        other = ", or call them 'positions'" if motion.displacements else ""
        raise refuse((*place, 0), f"{problem} Subtract the first from each{other}.")
    joint = _joint(task, motion.joint)
    turn = math.inf if joint and not joint.kind.angular else math.tau / task.angle_unit.radians
    values = motion.rotations or motion.values or ()
    for k, value in enumerate(values):
        if value is not None and abs(value) > MOST_TURNS * turn:
            problem = f"{_subject(motion)} turns by {value:g}, past the limit of {MOST_TURNS} turns."
            raise refuse((*place, k), f"{problem} Check angleUnit.")
    if joint and joint.id == task.input and None in values[1:]:
        given = [0.0, *(value for value in values if value is not None)]
        if sorted(given) not in (given, given[::-1]) or abs(given[-1]) > turn * (1 + 1e-3):
            problem = f"input {_subject(motion)} has free values, so it must move one way, within one turn."
            raise refuse(place, f"{problem} Give every value, or put these in order.")


def _check_start(place: Place, motion: Motion, task: Task) -> None:
    drawn, target = task.places.get(motion.point or ""), task.targets(motion)[0]
    if (
        drawn is None
        or target is None
        or abs(drawn - target)
        <= max((motion.tolerances or [0])[0] or motion.tolerance or 0, 1e-3 * task.size)
    ):
        return
    at, first = (f"[{z.real:g}, {z.imag:g}]" for z in (drawn, target))
    problem = f"{_subject(motion)} is drawn at {at}, but its first position is {first}."
    raise refuse((*place, 0), f"{problem} Leave 'at' out, or give 'displacements' from it.")


def _check_scale(task: Task) -> None:
    low, high = task.box
    if low != high and task.size * LARGEST < max(abs(low), abs(high), 1.0):
        problem = f"the task is only {task.size:g} across, past the limit of what its numbers resolve."
        raise refuse(("points",), f"{problem} Use a smaller length unit, or an origin nearer to it.")
