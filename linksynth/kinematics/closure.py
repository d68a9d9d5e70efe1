"""The equations that keep a linkage's joints together, with their derivatives, at many frames at once.

A link's pose is (x, y, angle): it carries the drawn point z to `x + iy + z * exp(i * angle)`. Poses come as
arrays [frame, link, 3]. Lengths are measured from the drawing's centre, in units of its radius.

A joint's offsets say where its second link is against its first: along the joint's axis, across it, and in
angle. Its kind says which of them must be zero, and which is its value.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linksynth.kinematics.assur import assur_groups, link_pairs
from linksynth.model.linkage import GROUND, Linkage

if TYPE_CHECKING:
    from linksynth.compiled import Complexes, Floats, Integers

_BATCH = 200_000
"""Frames are solved in batches of about this many pairs of links, which bounds the memory."""


class Scaling(NamedTuple):
    """The centre and the radius of a drawing, which are the origin and the unit of length of its poses."""

    origin: complex
    scale: float


def scaling_of(linkage: Linkage) -> Scaling:
    """The centre and the radius of a linkage as it is drawn."""
    drawn = linkage.places.values()
    origin = sum(drawn, 0j) / max(len(drawn), 1)
    return Scaling(origin, max([abs(z - origin) for z in drawn], default=0.0) or 1.0)


class Closure:
    """The equations of the joints, then of the couplings, then of the inputs, in the moving links' poses."""

    def __init__(self, linkage: Linkage, drivers: Sequence[str], scaling: Scaling | None = None) -> None:
        """`drivers` are the ids of the driven joints."""
        places, joints, couplings = linkage.places, linkage.joints, linkage.couplings
        index = {joint.id: j for j, joint in enumerate(joints)}
        self.linkage = linkage
        self.origin, self.scale = scaling or scaling_of(linkage)
        self.firsts, self.seconds = np.array(link_pairs(linkage), np.int64).reshape(-1, 2).T
        self.joint_points = (np.array([places[joint.point] for joint in joints]) - self.origin) / self.scale
        self.axes = np.exp(1j * np.angle([complex(*(joint.axis or (1, 0))) for joint in joints]))
        self.angular = np.array([joint.kind.angular for joint in joints], bool)
        self.drivers = [index[name] for name in drivers]
        self.moving = np.array([link.id != GROUND for link in linkage.links], bool)
        self.units = np.where(self.angular, 1.0, self.scale)
        """Per joint: one unit of its value here, in the linkage's lengths or in radians."""
        held = [3 * j + offset for j, joint in enumerate(joints) for offset in joint.kind.held]
        self.constraints = len(held) + len(couplings)
        """How many equations come before those of the inputs."""
        self.parts = np.array([row // 3 for row in held] + [len(joints) + k for k in range(len(couplings))])
        """For each of those: the index of its joint, or of its coupling, counted on from the last joint."""
        leaders, followers = ([index[one.joints[end]] for one in couplings] for end in (0, 1))
        self._values = np.array([3 * j + joint.kind.value for j, joint in enumerate(joints)], np.int64)
        self._rows = np.array([*held, *self._values[followers + self.drivers]], np.int64)
        self._coupled, self._leaders = slice(len(held), self.constraints), self._values[leaders]
        self._ratios = (
            np.array([one.ratio for one in couplings]) * self.units[leaders] / self.units[followers]
        )

    def offsets(self, poses: Floats) -> Floats:
        """Each joint's offsets, [frame, joint, 3]."""
        back, span, twist = self._relative(poses)
        return self._along_axes(back * span + self.joint_points * (np.exp(1j * twist) - 1), twist)

    def offset_rates(self, poses: Floats, first: Floats, second: Floats) -> tuple[Floats, Floats]:
        """The offsets' first and second derivatives, given those of the poses."""
        back, span, twist = self._relative(poses)
        (_, span1, twist1), (_, span2, twist2) = self._relative(first), self._relative(second)
        spin1, spin2 = first[:, self.firsts, 2], second[:, self.firsts, 2]
        arm = self.joint_points * np.exp(1j * twist)
        gap1 = back * (span1 - 1j * spin1 * span) + 1j * twist1 * arm
        gap2 = back * (span2 - 2j * spin1 * span1 - (1j * spin2 + spin1**2) * span)
        gap2 += (1j * twist2 - twist1**2) * arm
        return self._along_axes(gap1, twist1), self._along_axes(gap2, twist2)

    def equations(self, offsets: Floats) -> Floats:
        """From offsets [frame, joint, 3, ...], the constraints' gaps and then the inputs' values."""
        flat = offsets.reshape(len(offsets), 3 * len(self.axes), *offsets.shape[3:])
        rows = flat[:, self._rows]
        rows[:, self._coupled] -= np.einsum("c,fc...->fc...", self._ratios, flat[:, self._leaders])
        return rows

    def gaps(self, poses: Floats) -> Floats:
        """How far the poses are from meeting each joint's and coupling's equations, [frame, constraint]."""
        return self.equations(self.offsets(poses))[:, : self.constraints]

    def values(self, offsets: Floats) -> Floats:
        """The offsets that are the joints' values, [frame, joint]."""
        return offsets.reshape(len(offsets), 3 * len(self.axes))[:, self._values]

    def jacobian(self, poses: Floats) -> Floats:
        """The equations' derivatives by the moving links' poses, [frame, equation, unknown]."""
        back, span, twist = self._relative(poses)
        arm, joints = self.joint_points * np.exp(1j * twist), np.arange(len(self.axes))
        still, turning, columns = np.zeros_like(twist), np.ones_like(twist), self.moving.cumsum() - 1
        slopes = np.zeros((len(poses), len(joints), 3, self.moving.sum(), 3))
        for links, sign, lever in ((self.seconds, 1, arm), (self.firsts, -1, arm + back * span)):
            moves = ((back, still), (1j * back, still), (1j * lever, turning))
            own = sign * np.stack([self._along_axes(*move) for move in moves], axis=-1)
            free = self.moving[links]
            slopes[:, joints[free], :, columns[links[free]]] = own[:, free].swapaxes(0, 1)
        return self.equations(slopes.reshape(*slopes.shape[:3], 3 * slopes.shape[3]))

    @cached_property
    def blocks(self) -> list[tuple[Integers, Integers]]:
        """The equations and the unknowns of each Assur group. In this order the Jacobian is triangular.

        The inputs must fix the motion, with no equation to spare. Couplings leave it all in one block.
        """
        others = [self.linkage.joints[joint].id for joint in self.drivers[1:]]
        groups, turn = assur_groups(self.linkage, others), np.full(len(self.moving), -1)
        for number, group in enumerate(groups):
            turn[list(group)] = 0 if self.linkage.couplings else number
        equations = np.maximum(turn[self.firsts], turn[self.seconds])[self._rows // 3]
        unknowns = turn[self.moving].repeat(3)
        return [
            (np.flatnonzero(equations == k), np.flatnonzero(unknowns == k)) for k in range(turn.max() + 1)
        ]

    def solve(self, jacobian: Floats, right: Floats) -> Floats:
        """The change in the poses that changes the equations by `right`, [frame, equation]."""
        unknowns = np.zeros_like(right)
        for rows, columns in self.blocks:
            band = jacobian[:, rows]
            rest = right[:, rows, None] - band @ unknowns[..., None]
            unknowns[:, columns] = np.linalg.solve(band[..., columns], rest)[..., 0]
        return self.spread(unknowns)

    def derivatives(self, poses: Floats, speeds: Floats, accelerations: Floats) -> tuple[Floats, Floats]:
        """The first and second derivatives of regular poses, from those of the inputs, [frame, input]."""
        first, second = np.empty_like(poses), np.empty_like(poses)
        for batch in np.array_split(np.arange(len(poses)), 1 + len(poses) * len(self.moving) ** 2 // _BATCH):
            jacobian, closed = self.jacobian(poses[batch]), np.zeros((len(batch), self.constraints))
            first[batch] = self.solve(jacobian, np.hstack([closed, speeds[batch]]))
            bending = self.offset_rates(poses[batch], first[batch], np.zeros_like(first[batch]))[1]
            second[batch] = self.solve(
                jacobian, np.hstack([closed, accelerations[batch]]) - self.equations(bending)
            )
        return first, second

    def spread(self, unknowns: Floats) -> Floats:
        """Unknowns [frame, unknown] as poses [frame, link, 3], with zeros for the ground."""
        poses = np.zeros((len(unknowns), len(self.moving), 3))
        poses[:, self.moving] = unknowns.reshape(len(unknowns), self.moving.sum(), 3)
        return poses

    def _relative(self, poses: Floats) -> tuple[Complexes, Complexes, Floats]:
        """Per joint: the turn that undoes the first link's, and the second link's lead in shift and angle."""
        lead = poses[:, self.seconds] - poses[:, self.firsts]
        return np.exp(-1j * poses[:, self.firsts, 2]), lead[..., 0] + 1j * lead[..., 1], lead[..., 2]

    def _along_axes(self, gaps: Complexes, twists: Floats) -> Floats:
        gaps = gaps * self.axes.conj()
        return np.stack([gaps.real, gaps.imag, twists], axis=-1)


def carry(pose: Floats, drawn: complex) -> complex:
    """Where a link with this pose takes a drawn point."""
    return complex(pose[0] + 1j * pose[1] + drawn * np.exp(1j * pose[2]))


def pose_with(angle: float, drawn: complex, place: complex) -> Floats:
    """The pose of a link that is turned by `angle` and has its point `drawn` at `place`."""
    shift = place - drawn * np.exp(1j * angle)
    return np.array([shift.real, shift.imag, angle])
