"""The equations that keep a linkage's joints together, with their derivatives, at many frames at once.

A link's pose is (x, y, angle): it carries the drawn point z to `x + iy + z * exp(i * angle)`. Poses come as
arrays [frame, link, 3]. Lengths are measured from the drawing's centre, in units of its radius.

A joint's offsets say where its second link is against its first: along the joint's axis, across it, and in
angle. Two of them must be zero, and the third is the joint's value.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from linksynth.kinematics.assur import assur_groups, link_pairs
from linksynth.model.linkage import GROUND, Linkage

if TYPE_CHECKING:
    from linksynth.compiled import Complexes, Floats, Integers

ALONG, ACROSS, TWIST = range(3)


class Closure:
    """Two equations for each joint and a last one for the input, in the poses of the moving links."""

    def __init__(self, linkage: Linkage) -> None:
        places, joints = linkage.places, linkage.joints
        drawn = np.array(list(places.values()))
        self.origin = complex(drawn.mean())
        self.scale = float(np.abs(drawn - self.origin).max()) or 1.0
        self.firsts, self.seconds = np.array(link_pairs(linkage)).T
        self.joint_positions = (
            np.array([places[joint.point] for joint in joints]) - self.origin
        ) / self.scale
        self.axes = np.exp(1j * np.angle([complex(*(joint.axis or (1, 0))) for joint in joints]))
        self.slides = np.array([joint.slides for joint in joints])
        self.driver = joints.index(linkage.driver)
        self.moving = np.array([link.id != GROUND for link in linkage.links])
        self.units = np.where(self.slides, self.scale, 1.0)
        """Per joint: one unit of its value here, in the linkage's lengths or in radians."""
        self._linkage, self._columns = linkage, self.moving.cumsum() - 1
        self._free = 3 * np.arange(len(joints)) + np.where(self.slides, ALONG, TWIST)
        self._rows = np.append(np.delete(np.arange(3 * len(joints)), self._free), self._free[self.driver])

    def offsets(self, poses: Floats) -> Floats:
        """[frame, joint, 3]"""
        back, span, twist = self._relative(poses)
        return self._along_axes(back * span + self.joint_positions * (np.exp(1j * twist) - 1), twist)

    def offset_rates(self, poses: Floats, first: Floats, second: Floats) -> tuple[Floats, Floats]:
        """The offsets' first and second derivatives, given those of the poses."""
        back, span, twist = self._relative(poses)
        (_, span1, twist1), (_, span2, twist2) = self._relative(first), self._relative(second)
        spin1, spin2 = first[:, self.firsts, 2], second[:, self.firsts, 2]
        joint_position = self.joint_positions * np.exp(1j * twist)
        gap1 = back * (span1 - 1j * spin1 * span) + 1j * twist1 * joint_position
        gap2 = back * (span2 - 2j * spin1 * span1 - (1j * spin2 + spin1**2) * span)
        gap2 += (1j * twist2 - twist1**2) * joint_position
        return self._along_axes(gap1, twist1), self._along_axes(gap2, twist2)

    def equations(self, offsets: Floats) -> Floats:
        """[frame, equation]: the offsets that must be zero, and then the input."""
        return offsets.reshape(len(offsets), 3 * len(self.joint_positions))[:, self._rows]

    def values(self, offsets: Floats) -> Floats:
        """[frame, joint]: the offsets that are the joints' values."""
        return offsets.reshape(len(offsets), 3 * len(self.joint_positions))[:, self._free]

    def jacobian(self, poses: Floats) -> Floats:
        """[frame, equation, unknown]"""
        back, span, twist = self._relative(poses)
        joint_position, joints = (
            self.joint_positions * np.exp(1j * twist),
            np.arange(len(self.joint_positions)),
        )
        still, turning = np.zeros_like(twist), np.ones_like(twist)
        slopes = np.zeros((len(poses), len(joints), 3, len(self.moving) - 1, 3))
        for links, sign, arm in (
            (self.seconds, 1, joint_position),
            (self.firsts, -1, joint_position + back * span),
        ):
            moves = ((back, still), (1j * back, still), (1j * arm, turning))
            own = sign * np.stack([self._along_axes(*move) for move in moves], axis=-1)
            free = self.moving[links]
            slopes[:, joints[free], :, self._columns[links[free]]] = own[:, free].swapaxes(0, 1)
        return slopes.reshape(len(poses), 3 * len(joints), 3 * slopes.shape[3])[:, self._rows]

    @cached_property
    def blocks(self) -> list[tuple[Integers, Integers]]:
        """The equations and the unknowns of each Assur group. In this order the Jacobian is triangular."""
        groups, turn = assur_groups(self._linkage), np.full(len(self.moving), -1)
        for number, group in enumerate(groups):
            turn[list(group)] = number
        equations = np.maximum(turn[self.firsts], turn[self.seconds])[self._rows // 3]
        unknowns = turn[self.moving].repeat(3)
        return [(np.flatnonzero(equations == k), np.flatnonzero(unknowns == k)) for k in range(len(groups))]

    def solve(self, jacobian: Floats, right: Floats) -> Floats:
        """The change in the poses that changes the equations by `right`, [frame, equation]."""
        unknowns = np.zeros_like(right)
        for rows, columns in self.blocks:
            band = jacobian[:, rows]
            rest = right[:, rows, None] - band @ unknowns[..., None]
            unknowns[:, columns] = np.linalg.solve(band[..., columns], rest)[..., 0]
        return self.spread(unknowns)

    def spread(self, unknowns: Floats) -> Floats:
        """[frame, unknown] as [frame, link, 3], with zeros for the ground."""
        poses = np.zeros((len(unknowns), len(self.moving), 3))
        poses[:, self.moving] = unknowns.reshape(len(unknowns), len(self.moving) - 1, 3)
        return poses

    def with_input(self, pose: Floats, value: float) -> Floats:
        """One frame's poses, with the driven link moved so that the input has exactly this value."""
        first, second, pose = self.firsts[self.driver], self.seconds[self.driver], pose.copy()
        link, sign = (second, 1.0) if self.moving[second] else (first, -1.0)
        change = sign * (value - self.values(self.offsets(pose[None]))[0, self.driver])
        shift = change * self.axes[self.driver] * np.exp(1j * pose[first, 2])
        pose[link] += (shift.real, shift.imag, 0.0) if self.slides[self.driver] else (0.0, 0.0, change)
        return pose

    def _relative(self, poses: Floats) -> tuple[Complexes, Complexes, Floats]:
        """Per joint: the turn that undoes the first link's, and the second link's lead in shift and angle."""
        lead = poses[:, self.seconds] - poses[:, self.firsts]
        return np.exp(-1j * poses[:, self.firsts, 2]), lead[..., 0] + 1j * lead[..., 1], lead[..., 2]

    def _along_axes(self, gaps: Complexes, twists: Floats) -> Floats:
        gaps = gaps * self.axes.conj()
        return np.stack([gaps.real, gaps.imag, twists], axis=-1)
