"""Takes the rounding out of a redundant linkage's coordinates.

Coupled wheels turn only if their cranks are exactly equal, and a file gives them to a few digits. So the
linkage is forced through several poses, and its points and axes are moved as little as closes all the gaps.
"""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from typing import TYPE_CHECKING

import numpy as np

from linksynth.kinematics.closure import Closure
from linksynth.kinematics.freedoms import CLOSED, settled
from linksynth.model import pair
from linksynth.model.linkage import Linkage, Point

if TYPE_CHECKING:
    from linksynth.compiled import Floats

ROUNDING = 2e-3
"""No point is moved by more than this share of the drawing's radius, and no axis by more in radians."""
_STEP = 0.25
"""The poses lie this far apart, in radians or radii."""
_NEAR, _FAR = 4, 8
"""How many poses lie on each side of the drawing: first a few, then enough to show the last small errors."""
_MOST_LINKS = 20
"""The work grows with the cube of the size, so larger linkages must be drawn exactly."""
_NEWTON_STEPS = 30
_EXACT = 1e-15
"""Some errors, as in wheels on one line, open gaps only as their squares, so the gaps must close this far."""
_LEAST_DAMPING = 1e-19
_NUDGE = 1e-6


def trued(closure: Closure) -> Linkage | None:
    """The linkage that moves exactly and lies within rounding of this one, if there is one."""
    if not 1 < len(closure.moving) <= _MOST_LINKS:
        return None
    rough = _closed(closure, _NEAR)
    return None if rough is None else _redrawn(_closed(rough, _FAR) or rough)


def _closed(closure: Closure, steps: int) -> Closure | None:
    """The closure with the nearest points and axes that close its joints in this many poses each way."""
    poses = np.array([pose for sense in (1, -1) for pose in _forced(closure, sense, steps)])
    if len(poses) < _NEAR:
        return None
    places, at = np.unique(closure.joint_points, return_inverse=True)
    changes = np.zeros(2 * len(places) + len(closure.axes))

    def changed(changes: Floats) -> Closure:
        other, (xs, ys, turns) = copy(closure), np.split(changes, [len(places), 2 * len(places)])
        other.joint_points, other.axes = (places + xs + 1j * ys)[at], closure.axes * np.exp(1j * turns)
        return other

    for _ in range(_NEWTON_STEPS):
        current = changed(changes)
        gaps = current.gaps(poses).ravel()
        if np.abs(gaps).max() < _EXACT:
            break
        nudges = _NUDGE * np.eye(len(changes))
        by_change = np.array(
            [changed(changes + h).gaps(poses) - changed(changes - h).gaps(poses) for h in nudges]
        )
        by_pose = np.einsum(
            "feu,fg->gufe", current.jacobian(poses)[:, : closure.constraints], np.eye(len(poses))
        )
        slopes = np.vstack([by_change.reshape(-1, len(gaps)) / (2 * _NUDGE), by_pose.reshape(-1, len(gaps))])
        # Levenberg and Marquardt's damping, since the equations lose rank as the gaps close.
        right, sizes, left = np.linalg.svd(slopes, full_matrices=False)
        step = right @ (sizes / (sizes**2 + np.linalg.norm(gaps) ** 1.5 + _LEAST_DAMPING) * (left @ gaps))
        changes -= step[: len(changes)]
        poses -= closure.spread(step[len(changes) :].reshape(len(poses), -1))
    return current if np.abs(gaps).max() < CLOSED and np.abs(changes).max() < ROUNDING else None


def _forced(closure: Closure, sense: int, steps: int) -> Iterator[Floats]:
    """Poses along the way in which the linkage yields most easily, while its gaps stay within rounding."""
    pose, direction = np.zeros((len(closure.moving), 3)), None
    for _ in range(steps):
        jacobian = closure.jacobian(pose[None])[0, : closure.constraints]
        easiest = closure.spread(np.linalg.svd(jacobian)[2][-1:])[0]
        direction = easiest * (sense if direction is None else np.copysign(1, np.vdot(easiest, direction)))
        pose, gap = settled(closure, pose + _STEP * direction / np.abs(direction).max(), direction)
        if gap > ROUNDING:
            return
        yield pose


def _redrawn(closure: Closure) -> Linkage:
    """The closure's linkage with the points and the axes that the closure now has."""
    linkage, places = closure.linkage, closure.linkage.places
    places |= zip(
        (j.point for j in linkage.joints), closure.origin + closure.scale * closure.joint_points, strict=True
    )
    joints = (
        joint.model_copy(update={"axis": pair(axis)}) if joint.axis else joint
        for joint, axis in zip(linkage.joints, closure.axes, strict=True)
    )
    points = tuple(Point(id=name, at=pair(z)) for name, z in places.items())
    return linkage.model_copy(update={"points": points, "joints": tuple(joints)})
