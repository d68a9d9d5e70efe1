"""What a linkage is drawn over: the targets, the allowed space and the obstacles of its task."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from linksynth.model.linkage import GROUND, Linkage
from linksynth.task.model import Task


@dataclass(frozen=True)
class Backdrop:
    """What a linkage is drawn over. Places are in the linkage's own units, and angles in radians."""

    title: str = "Linkage"
    length_unit: str = ""
    targets: Mapping[str, Sequence[complex | None]] = field(default_factory=dict)
    """Where points must be at each position, by id."""
    rotations: Mapping[str, Sequence[float | None]] = field(default_factory=dict)
    """How far links must have turned at each position, by id."""
    allowed_space: Sequence[complex] = ()
    obstacles: Sequence[Sequence[complex]] = ()
    whole_turn: bool = False
    """Whether the input is meant to go all the way round."""


def backdrop_of(task: Task, linkage: Linkage) -> Backdrop:
    """What a task puts behind one of its candidates."""
    limits = task.constraints
    return Backdrop(
        title=task.name or Backdrop.title,
        length_unit=task.length_unit or "",
        targets=_targets(task, linkage),
        rotations=_rotations(task, linkage),
        allowed_space=[complex(*corner) for corner in limits.allowed_space or ()],
        obstacles=[[complex(*corner) for corner in obstacle] for obstacle in limits.obstacles or ()],
        whole_turn=bool(limits.full_rotation),
    )


def _targets(task: Task, linkage: Linkage) -> dict[str, list[complex | None]]:
    targets = {}
    for motion in task.motions:
        if motion.point is not None and motion.point in linkage.places:
            placed_by_synthesis = not motion.positions and motion.point not in task.places
            start = linkage.places[motion.point] if placed_by_synthesis else 0j
            targets[motion.point] = [None if z is None else start + z for z in task.targets(motion)]
    return targets


def _rotations(task: Task, linkage: Linkage) -> dict[str, list[float | None]]:
    """The links whose rotation is prescribed, directly or by a joint on the ground other than the input."""
    links = {link.id for link in linkage.links}
    pivots = {j.id: j.links for j in linkage.joints if GROUND in j.links and not j.slides}
    times_a_path = any(motion.point is not None for motion in task.motions)
    rotations = {}
    for motion in task.motions:
        link, scale = motion.link, task.angle_unit.radians
        if motion.joint in pivots and not (times_a_path and motion.joint == linkage.input):
            first, second = pivots[motion.joint]
            link, scale = (second, scale) if first == GROUND else (first, -scale)
        if link is not None and link in links:
            angles = motion.rotations or motion.values or ()
            rotations[link] = [None if angle is None else angle * scale for angle in angles]
    return rotations
