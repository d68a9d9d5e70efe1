"""The quick way to drive a linkage that stays well clear of dead points and change points.

One run of the kernels poses it at every input. If any transmission angle comes near zero or changes
quickly, or any link jumps, the run is thrown away, and the caller takes the careful `track` instead.
"""

import functools
import math
from dataclasses import dataclass, field

import numpy as np

from linksynth.compiled import Complexes, Floats, Integers
from linksynth.errors import InputError
from linksynth.kinematics.arrays import Plan, Sweep, new_sweep
from linksynth.kinematics.bodies import point_owners, rigid_bodies
from linksynth.kinematics.closure import scaling_of
from linksynth.kinematics.plan import make_plan, shape_of
from linksynth.kinematics.samples import is_regular, subdivide, trace
from linksynth.kinematics.skeleton import Skeleton
from linksynth.kinematics.stepping import unwrapped
from linksynth.kinematics.sweep import run
from linksynth.model.linkage import Linkage

_MOST_ADDED = 4000
"""Inputs that need more samples than this between them are looked up on the track, which is then quicker."""


@dataclass(frozen=True)
class RegularMotion:
    """A linkage at inputs (frames) that it reaches without coming near a singular position."""

    skeleton: Skeleton
    points: Complexes
    """[frame, point], in the linkage's own lengths."""
    sweep: Sweep
    frames: Integers
    """The sweep's sample at each frame."""

    @functools.cached_property
    def poses(self) -> Floats:
        """The skeleton's poses, [frame, link, 3]."""
        poses = unwrapped(self.sweep, np.zeros(len(self.sweep.poses)))
        poses[self.sweep.inputs == 0] = 0.0
        return poses[self.frames]

    @functools.cached_property
    def sines(self) -> Floats:
        """The sine of each Assur group's transmission angle, [frame, group]."""
        return self.sweep.sines.T[self.frames]

    @property
    def least_sines(self) -> Floats:
        """The sine of the worst transmission angle in each frame."""
        return np.asarray(self.sweep.sines.min(axis=0)[self.frames], float)

    def derivatives(self, speeds: Floats, accelerations: Floats) -> tuple[Floats, Floats]:
        """The poses' first and second derivatives, from those of the input, [frame, 1]."""
        return self.skeleton.closure.derivatives(self.poses, speeds, accelerations)


def regular_motion(linkage: Linkage, inputs: Floats) -> RegularMotion | None:
    """The motion through inputs in radians or length, if it is regular and the linkage needs no reducing."""
    plain, scaling = linkage.without_slots(), scaling_of(linkage)
    if (prepared := _prepared(_Topology.of(plain, scaling.scale))) is None:
        return None
    plan, owners = prepared
    samples, frames = np.empty(len(inputs) + _MOST_ADDED), np.empty(len(inputs), np.int64)
    count = subdivide(inputs if linkage.driver.kind.angular else inputs / scaling.scale, samples, frames)
    if count == 0:
        return None
    sweep = new_sweep(plan, count)
    sweep.inputs[:] = samples[:count]
    if run(plan, shape_of(plain, *scaling), sweep, count, True) < count:
        return None
    if not is_regular(sweep.poses, sweep.sines, sweep.determinants):
        return None
    drawn, paths = np.array([*linkage.places.values()]), np.empty((len(owners), count), complex)
    trace(sweep.poses, owners, drawn, *scaling, paths)
    paths[:, np.flatnonzero(sweep.inputs == 0)] = drawn[:, None]
    points = paths[:, 1:] if count == len(frames) + 1 else paths[:, frames]
    skeleton = Skeleton(plain, (linkage.input,), [*range(len(linkage.links))], scaling)
    return RegularMotion(skeleton, points.T, sweep, frames)


def turns_regularly(linkage: Linkage) -> bool:
    """Whether one turn of the input brings a linkage back to its drawing, by a regular motion."""
    motion = regular_motion(linkage, np.array([math.tau])) if linkage.driver.kind.angular else None
    return motion is not None and bool(np.abs(motion.sweep.poses[..., -1] - (1, 0, 0, 0)).max() < 1e-7)


@dataclass(frozen=True)
class _Topology:
    """A linkage, compared by only those things that its plan depends on."""

    key: tuple[object, ...]
    scale: float
    linkage: Linkage = field(compare=False)

    @staticmethod
    def of(linkage: Linkage, scale: float) -> "_Topology":
        first_there: dict[object, str] = {}
        key = (
            linkage.input,
            linkage.couplings,
            *[(point.id, first_there.setdefault(point.at, point.id)) for point in linkage.points],
            *[(link.id, link.points) for link in linkage.links],
            *[(joint.id, joint.type, joint.links, joint.point) for joint in linkage.joints],
        )
        may_have_rack = linkage.couplings and any(joint.axis for joint in linkage.joints)
        return _Topology(key, scale if may_have_rack else 1.0, linkage)


@functools.lru_cache(maxsize=512)
def _prepared(topology: _Topology) -> tuple[Plan, Integers] | None:
    """The plan and the link that carries each point, if linkages of this topology are their own skeleton."""
    linkage = topology.linkage
    if len(rigid_bodies(linkage, [linkage.input]).linkage.joints) < len(linkage.joints):
        return None
    try:
        return make_plan(linkage, topology.scale), point_owners(linkage)
    except InputError:
        return None
