"""Driving a linkage from its drawn position through input values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.errors import InputError
from linksynth.kinematics.bodies import point_owners
from linksynth.kinematics.closure import Closure
from linksynth.kinematics.regular import RegularMotion, regular_motion
from linksynth.kinematics.track import Track, tracks_of
from linksynth.kinematics.tracked import SINGULAR, TrackedMotion, along_route, along_track
from linksynth.model import pair
from linksynth.model.linkage import Linkage, Point

__all__ = ["SINGULAR", "Simulation", "point_owners", "redrawn", "simulate"]


@dataclass(frozen=True)
class Simulation:
    """A linkage at each input value that it reached (a frame). Angles are in radians.

    Arrays follow the order of the linkage's own points and links. Most are worked out when first read.
    """

    linkage: Linkage
    inputs: Floats
    locks_at: float | None
    change_points: tuple[float, ...]
    """Where two branches crossed on the way, in rising order. The motion kept to the smooth one."""
    solution: RegularMotion | TrackedMotion = field(repr=False)
    """The motion of the linkage's skeleton."""

    @property
    def drivers(self) -> tuple[str, ...]:
        """The ids of the driven joints, the linkage's own input first."""
        return self.solution.skeleton.drivers

    @cached_property
    def closure(self) -> Closure:
        """The equations of the linkage's own joints."""
        return Closure(self.linkage, self.drivers, self.solution.skeleton.scaling)

    @cached_property
    def poses(self) -> Floats:
        """Each link's pose, [frame, link, 3], in the units of the closure."""
        return self.solution.poses[:, self.solution.skeleton.bodies]

    @property
    def rotations(self) -> Floats:
        """Each link's rotation from the drawn position, [frame, link]. It is not wrapped."""
        return self.poses[..., 2]

    @cached_property
    def shifts(self) -> Complexes:
        """Each link's shift, [frame, link]. The link carries the drawn point z to `shift + z * turn`."""
        (origin, scale), poses = self.solution.skeleton.scaling, self.poses
        return np.asarray((poses[..., 0] + 1j * poses[..., 1]) * scale + origin * (1 - self.turns), complex)

    @cached_property
    def turns(self) -> Complexes:
        """Each link's `exp(i * rotation)`, [frame, link]."""
        return np.asarray(np.exp(1j * self.rotations), complex)

    @cached_property
    def points(self) -> Complexes:
        """Where each point is, [frame, point]."""
        if isinstance(self.solution, RegularMotion):
            return self.solution.points
        owners, drawn = point_owners(self.linkage), np.array([*self.linkage.places.values()])
        return np.asarray(self.shifts[:, owners] + self.turns[:, owners] * drawn, complex)

    @cached_property
    def transmission(self) -> Floats:
        """The worst Assur group's transmission angle in each frame. It is 0 at a singular position."""
        least = self.solution.least_sines
        return np.asarray(np.arcsin(np.minimum(least, 1.0) * (least > SINGULAR)), float)

    def path(self, point: str) -> Complexes:
        """Where a point is in each frame."""
        return self.points[:, [p.id for p in self.linkage.points].index(point)]

    def carry(self, link: int, drawn: Complexes) -> Complexes:
        """Where the link with this index takes drawn places, with a leading axis for the frames."""
        shape = (-1, *[1] * drawn.ndim)
        return np.asarray(
            self.shifts[:, link].reshape(shape) + self.turns[:, link].reshape(shape) * drawn, complex
        )


def simulate(
    linkage: Linkage,
    inputs: Sequence[float] | Floats,
    track: Track | None = None,
    others: Mapping[str, Sequence[float] | Floats] | None = None,
) -> Simulation:
    """Drive a linkage through the input values (radians, or lengths for a slider), in order.

    It stays on the branch that it is drawn on, unless the `track` of another branch is given. `others` drives
    further joints, by id, each with one value for each input. Between frames all inputs move in proportion.

    >>> import math
    >>> from linksynth.analysis.four_bars import four_bar
    >>> motion = simulate(four_bar([0, 1j, 4 + 3j, 4]), [math.pi / 2, math.pi])
    >>> motion.path("B").round(3).tolist(), motion.locks_at
    ([(2.6+2.653j), (2.588+2.647j)], None)
    """
    asked = np.array(inputs, float)
    if not (track or others) and (regular := regular_motion(linkage, asked)):
        return Simulation(linkage, asked, None, (), regular)
    values = np.array([asked, *(others or {}).values()], float)
    if not np.isfinite(values).all():
        raise InputError("inputs: NaN and infinity are not allowed. Give finite numbers.")
    if others:
        motion = along_route(linkage, tuple(others), values)
    else:
        motion = along_track((track,) if track else tracks_of(linkage), asked)
    return Simulation(linkage, asked[: len(motion.poses)], motion.locks_at, motion.change_points, motion)


def redrawn(linkage: Linkage, value: float) -> Linkage:
    """The same linkage, drawn where its input has a value within its range."""
    motion = simulate(linkage, [value])
    turns = motion.turns[0, motion.closure.firsts]
    points = (
        Point(id=point.id, at=pair(z)) for point, z in zip(linkage.points, motion.points[0], strict=True)
    )
    joints = (
        joint.model_copy(update={"axis": pair(complex(*joint.axis) * turn)}) if joint.axis else joint
        for joint, turn in zip(linkage.joints, turns, strict=True)
    )
    return linkage.model_copy(update={"points": tuple(points), "joints": tuple(joints)})
