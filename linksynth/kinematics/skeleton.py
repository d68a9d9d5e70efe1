"""A linkage as people draw it, reduced to one that the kernels can solve.

A skeleton moves as the linkage does, but has one link for each rigid body, a block in each slot, no idle
spin and no equation to spare. Most linkages are their own skeleton. A redundant one has several.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from linksynth.errors import InputError, UnsupportedError
from linksynth.kinematics.assur import assur_groups, rejoined
from linksynth.kinematics.bodies import rigid_bodies
from linksynth.kinematics.closure import Closure, Scaling, carry, pose_with, scaling_of
from linksynth.kinematics.faults import mobility_faults
from linksynth.kinematics.freedoms import ZERO, Freedoms, freedoms
from linksynth.kinematics.redundancy import relaxations
from linksynth.kinematics.truing import trued
from linksynth.model import pair
from linksynth.model.linkage import Linkage, Point
from linksynth.parsing import refuse

if TYPE_CHECKING:
    from linksynth.compiled import Floats

_MOST_SKELETONS = 12
_MOST_LINKS, _SMALL_GROUP = 120, 8
"""Each skeleton is simulated, so they have this many links in all, and no needlessly large group."""


@dataclass(frozen=True, eq=False)
class Skeleton:
    """A linkage without slots whose inputs fix its motion, with no equation to spare."""

    linkage: Linkage
    drivers: tuple[str, ...]
    """The ids of the driven joints, the linkage's own input first."""
    bodies: list[int]
    """For each link of the original linkage, the index of the link that it moves with here."""
    scaling: Scaling
    beside: Floats | None = None
    """If the original is redundant: a pose near the drawing that meets all of its equations."""

    @property
    def redundant(self) -> bool:
        """Whether the original has equations to spare."""
        return self.beside is not None

    @functools.cached_property
    def closure(self) -> Closure:
        """Its equations."""
        return Closure(rejoined(self.linkage, self.drivers[1:]), self.drivers, self.scaling)


@functools.lru_cache(maxsize=32)
def skeletons(linkage: Linkage, others: tuple[str, ...]) -> tuple[Skeleton, ...]:
    """A linkage's skeletons, the one that is drawn farthest from a singular position first.

    `others` are further inputs. If the inputs do not fix the motion, the error says why.
    """
    drivers, scaling = (linkage.input, *others), scaling_of(linkage)
    bodies = rigid_bodies(linkage, drivers)
    plain = bodies.linkage.without_slots()
    if _is_determinate(plain, drivers):
        return (Skeleton(plain, drivers, bodies.of_link, scaling),)
    closure, free = true_freedoms(Closure(bodies.linkage, drivers, scaling))
    if not free.are_taken_by(len(drivers)):
        raise refuse(("others" if others else "joints",), mobility_faults(linkage, closure, free))
    if not free.redundant:
        return (Skeleton(plain, drivers, bodies.of_link, scaling),)
    found = [
        Skeleton(one.without_slots(), drivers, bodies.of_link, scaling, _with_blocks(one, scaling, free.pose))
        for one in islice(relaxations(closure, free), _MOST_SKELETONS)
    ]
    if not found:
        raise UnsupportedError("Some driven or coupled joints hold something twice. Remove one of them.")
    sizes = [max(_largest_group(one), _SMALL_GROUP) for one in found]
    cheap = [one for one, size in zip(found, sizes, strict=True) if size == min(sizes)]
    cheap.sort(key=_drawn_clearance, reverse=True)
    return tuple(cheap[: max(2, _MOST_LINKS // len(linkage.links))])


def true_freedoms(closure: Closure) -> tuple[Closure, Freedoms]:
    """A linkage's equations and freedoms, after truing its coordinates if their rounding locks it."""
    free = freedoms(closure)
    if len(free.motions) == 0 and (exact := trued(closure)):
        drivers = [exact.joints[joint].id for joint in closure.drivers]
        closure = Closure(exact, drivers, Scaling(closure.origin, closure.scale))
        return closure, freedoms(closure)
    return closure, free


def _is_determinate(linkage: Linkage, drivers: tuple[str, ...]) -> bool:
    """Whether the inputs hold each Assur group, once, when the points are scattered at random.

    Points that are drawn in one place stay together. Each group is judged alone, because the whole matrix
    of a long linkage is close to singular anyway.
    """
    random = np.random.default_rng(0)
    places = {point.at: pair(complex(*random.normal(size=2))) for point in linkage.points}
    points = tuple(Point(id=point.id, at=places[point.at]) for point in linkage.points)
    closure = Closure(linkage.model_copy(update={"points": points}), drivers)
    try:
        return _least_singular_value(closure) > ZERO
    except InputError:
        return False


def _largest_group(skeleton: Skeleton) -> int:
    return max(map(len, assur_groups(skeleton.closure.linkage, skeleton.drivers[1:])))


def _drawn_clearance(skeleton: Skeleton) -> float:
    """How far a skeleton is drawn from a singular position, rounded so that mirror images tie."""
    return round(_least_singular_value(skeleton.closure), 6)


def _least_singular_value(closure: Closure) -> float:
    blocks, jacobian = closure.blocks, closure.jacobian(np.zeros((1, len(closure.moving), 3)))[0]
    return min(float(np.linalg.norm(jacobian[np.ix_(rows, columns)], -2)) for rows, columns in blocks)


def _with_blocks(linkage: Linkage, scaling: Scaling, pose: Floats) -> Floats:
    """The links' poses, and after them those of the blocks that `Linkage.without_slots` adds."""
    closure = Closure(linkage, (), scaling)
    ends = zip(linkage.joints, closure.firsts, closure.seconds, closure.joint_points, strict=True)
    blocks = [
        pose_with(pose[guide, 2], point, carry(pose[rider], point))
        for joint, guide, rider, point in ends
        if joint.kind.freedoms > 1
    ]
    return np.vstack([pose, *blocks])
