"""Refuses motions that contradict each other. A slip that rounding or measuring could explain passes."""

import itertools
import math

from linksynth.model.linkage import GROUND, Link
from linksynth.parsing import quoted, refuse
from linksynth.task.model import Motion, Task
from linksynth.topology.graph import LinkType

_ANGLE_SLIP = math.radians(2)
_LENGTH_SLIP = 0.05
"""As a share of the task's size."""


def check_agreement(task: Task) -> None:
    """A joint turns as its links do, and two guided points of a rigid link keep their distance."""
    for motion in task.motions:
        if motion.joint is not None:
            _check_joint(task, motion)
    placed = [m for m in task.motions if m.positions or (m.displacements and m.point in task.places)]
    slip = _LENGTH_SLIP * task.size
    for link in task.links:
        sliding = {joint.point for joint in task.joints if joint.kind.has_axis and joint.links[0] == link.id}
        guided = [motion for motion in placed if motion.point in link.points and motion.point not in sliding]
        for first, second in itertools.pairwise(guided if link.kind is LinkType.RIGID else ()):
            _check_distance(task, link, first, second, slip)


def _check_joint(task: Task, motion: Motion) -> None:
    joint = next(joint for joint in task.joints if joint.id == motion.joint)
    still = Motion(link=GROUND, rotations=(0.0,) * task.position_count)
    turning = {one.link: one for one in (still, *task.motions)}
    if not joint.kind.angular or not all(link in turning for link in joint.links):
        return
    first, second = (turning[link] for link in joint.links)
    slip = _ANGLE_SLIP / task.angle_unit.radians + sum(_widest(one) for one in (first, second, motion))
    entries = zip(first.rotations or (), second.rotations or (), motion.values or (), strict=True)
    for k, (start, end, value) in enumerate(entries):
        if start is not None and end is not None and value is not None and abs(end - start - value) > slip:
            place = ("motions", task.motions.index(first if second is still else second), "rotations", k)
            turn = f"link {quoted(second.link)} turns by {end - start:g} against {quoted(first.link)}"
            raise refuse(place, f"{turn}, but their joint {quoted(joint.id)} by {value:g}. Keep one motion.")


def _check_distance(task: Task, link: Link, first: Motion, second: Motion, slip: float) -> None:
    both = zip(task.targets(first), task.targets(second), strict=True)
    apart = [abs(a - b) for a, b in both if a is not None and b is not None] or [0.0]
    if max(apart) - min(apart) > slip + 2 * (_widest(first) + _widest(second)):
        points = f"the points {quoted(first.point)} and {quoted(second.point)} of the rigid link"
        problem = f"{points} {quoted(link.id)} are from {min(apart):g} to {max(apart):g} apart."
        raise refuse(("motions", task.motions.index(second)), f"{problem} Correct them, or use two links.")


def _widest(motion: Motion) -> float:
    return max(filter(None, (motion.tolerance, *(motion.tolerances or ()))), default=0.0)
