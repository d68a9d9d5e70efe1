"""A plain simulator for linkages given as JSON: Newton's method on the poses, in small steps of the input.

A link's pose is (x, y, angle), and carries the drawn point z to `x + iy + z exp(i angle)`. A joint has three
offsets: along its axis, across it, and in angle. The equations hold some of them at zero.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Data = dict[str, Any]
Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

ALONG, ACROSS, TWIST = range(3)
_HELD = {"REVOLUTE": (ALONG, ACROSS), "PRISMATIC": (ACROSS, TWIST), "SLOT": (ACROSS,)}
_NEWTON_STEPS = 8
_CLOSED = 1e-11
"""The joints are together when no offset is larger, as a share of the linkage's size."""
_LARGEST_JUMP = 4
"""A pose that changes by more than so many steps has been followed too coarsely."""
_SMALLEST_STEP = 1e-7


class Locked(Exception):
    """The linkage cannot follow its input on the branch that it is drawn on."""


def is_pin(joint: Data) -> bool:
    return bool(joint.get("type", "REVOLUTE") == "REVOLUTE")


class Machine:
    """A linkage's equations. Inside, lengths are in units of its size."""

    def __init__(self, linkage: Data) -> None:
        self.linkage = linkage
        self.drawn = {point["id"]: complex(*point["at"]) for point in linkage["points"]}
        self.size = max(map(abs, self.drawn.values())) or 1.0
        self.links = sorted((link["id"] for link in linkage["links"]), key=lambda name: name != "ground")
        self.joints = {joint["id"]: joint for joint in linkage["joints"]}
        joints = self.joints.values()
        self.firsts, self.seconds = np.array([list(map(self.links.index, j["links"])) for j in joints]).T
        self._places = np.array([self.drawn[joint["point"]] for joint in joints]) / self.size
        self._axes = np.exp(1j * np.angle([complex(*(joint.get("axis") or (1, 0))) for joint in joints]))
        offsets = np.eye(3 * len(joints))
        held = [3 * k + row for k, joint in enumerate(joints) for row in _HELD[joint.get("type", "REVOLUTE")]]
        couplings = [
            self.value_row(coupling["joints"][1]) - coupling["ratio"] * self.value_row(coupling["joints"][0])
            for coupling in linkage.get("couplings") or ()
        ]
        self.input_unit = 1.0 if is_pin(self.joints[linkage["input"]]) else self.size
        self.rows = np.array([*offsets[held], *couplings, self.value_row(linkage["input"]) / self.input_unit])
        """[equation, offset]: each equation as a sum of offsets. The last one is the input."""
        if len(self.rows) != 3 * (len(self.links) - 1):
            raise Locked("it does not have one degree of freedom")

    def value_row(self, joint: str) -> Floats:
        """A joint's value, in radians or lengths, as a sum of the offsets."""
        row, pin = np.zeros(3 * len(self.joints)), is_pin(self.joints[joint])
        row[3 * list(self.joints).index(joint) + (TWIST if pin else ALONG)] = 1.0 if pin else self.size
        return row

    def owner(self, point: str) -> str:
        """The link that carries a point. That of a slider or slot moves with the joint's second link."""
        sliding = (j["links"][1] for j in self.joints.values() if j["point"] == point and not is_pin(j))
        listing = (link["id"] for link in self.linkage["links"] if point in link["points"])
        return str(next(sliding, None) or next(listing))

    def offsets(self, poses: Floats) -> tuple[Floats, Floats]:
        """For poses [frame, link, 3], the offsets [frame, offset] and their slopes by the moving poses."""
        shifts, turns = poses[..., 0] + 1j * poses[..., 1], np.exp(1j * poses[..., 2])
        onto_axes = (self._axes * turns[:, self.firsts]).conj()
        places = shifts[:, self.seconds] + turns[:, self.seconds] * self._places
        gaps = (places - shifts[:, self.firsts] - turns[:, self.firsts] * self._places) * onto_axes
        twists = poses[:, self.seconds, 2] - poses[:, self.firsts, 2]
        joints = np.arange(len(self.joints))
        slopes = np.zeros((len(poses), len(joints), 3, len(self.links), 3))
        for links, sign in ((self.firsts, -1.0), (self.seconds, 1.0)):
            moves = sign * np.stack(
                [onto_axes, 1j * onto_axes, 1j * onto_axes * (places - shifts[:, links])], -1
            )
            slopes[:, joints, ALONG, links], slopes[:, joints, ACROSS, links] = moves.real, moves.imag
            slopes[:, joints, TWIST, links, 2] = sign
        offsets = np.stack([gaps.real, gaps.imag, twists], -1).reshape(len(poses), -1)
        return offsets, slopes[:, :, :, 1:].reshape(len(poses), 3 * len(joints), -1)

    def drive(self, stops: Sequence[float], step: float = math.radians(1)) -> "Frames":
        """Move from the drawing through each stop (radians or lengths). Raises `Locked` if it cannot."""
        inputs, poses, arrivals = [0.0], [np.zeros((len(self.links), 3))], []
        branch = np.linalg.det(self.rows @ self.offsets(poses[0][None])[1][0])
        rate, stride = np.zeros_like(poses[0]), step
        for stop in np.divide(stops, self.input_unit):
            while inputs[-1] != stop:
                left = stop - inputs[-1]
                value = (
                    stop if abs(left) < stride + _SMALLEST_STEP else inputs[-1] + math.copysign(stride, left)
                )
                pose = self._assemble(poses[-1] + rate * (value - inputs[-1]), value, branch)
                if pose is None or np.abs(pose - poses[-1]).max() > _LARGEST_JUMP * step:
                    stride /= 2
                    if stride < _SMALLEST_STEP:
                        raise Locked(f"it locks at the input {inputs[-1] * self.input_unit:.6g}")
                    continue
                rate, stride = (pose - poses[-1]) / (value - inputs[-1]), min(step, 2 * stride)
                inputs.append(value)
                poses.append(pose)
            arrivals.append(len(poses) - 1)
        return Frames(self, np.array(poses), arrivals, *self.offsets(np.array(poses)))

    def _assemble(self, pose: Floats, value: float, branch: float) -> Floats | None:
        """The pose near a guess at which the input has this value, unless it is on another branch."""
        for _ in range(_NEWTON_STEPS):
            offsets, slopes = self.offsets(pose[None])
            residual, jacobian = self.rows @ offsets[0], self.rows @ slopes[0]
            residual[-1] -= value
            if np.linalg.det(jacobian) * branch <= 0:
                return None
            if np.abs(residual).max() < _CLOSED:
                return pose
            pose[1:] -= np.linalg.solve(jacobian, residual).reshape(-1, 3)
        return None


@dataclass(frozen=True)
class Frames:
    """A machine in each frame of its motion. Angles are in radians, and lengths are the linkage's."""

    machine: Machine
    poses: Floats
    arrivals: list[int]
    """The frame in which each stop is reached."""
    offsets: Floats
    slopes: Floats

    def turn(self, link: str) -> Floats:
        return self.poses[:, self.machine.links.index(link), 2]

    def carry(self, link: str, drawn: complex | Complexes) -> Complexes:
        """Where a link takes one drawn place, [frame], or several, [place, frame]."""
        x, y, angle = self.poses[:, self.machine.links.index(link)].T
        return np.asarray((x + 1j * y) * self.machine.size + np.multiply.outer(drawn, np.exp(1j * angle)))

    def path(self, point: str) -> Complexes:
        return self.carry(self.machine.owner(point), self.machine.drawn[point])

    def value(self, joint: str) -> Floats:
        return self.offsets @ self.machine.value_row(joint)

    def work(self, link: str, force: complex = 0j, at: complex = 0j, torque: float = 0.0) -> Floats:
        """[frame, unknown]: the work of a force at a drawn place, and of a torque, as the poses change."""
        work, size = np.zeros_like(self.poses), self.machine.size
        moment = torque + ((at * np.exp(1j * self.turn(link))).conj() * force).imag
        work[:, self.machine.links.index(link)] = np.stack(
            np.broadcast_arrays(force.real * size, force.imag * size, moment), -1
        )
        return work[:, 1:].reshape(len(work), -1)

    def hold(self, work: Floats) -> tuple[Floats, Floats]:
        """The effort [frame] and the sizes of the joints' forces [frame, joint] that balance some work."""
        rows, size = self.machine.rows, self.machine.size
        multipliers = np.linalg.solve((rows @ self.slopes).mT, -work[..., None])[..., 0]
        held = sum(len(_HELD[joint.get("type", "REVOLUTE")]) for joint in self.machine.joints.values())
        wrenches = (multipliers[:, :held] @ rows[:held]).reshape(len(work), -1, 3)
        return multipliers[:, -1] / self.machine.input_unit, np.linalg.norm(wrenches[..., :2], axis=-1) / size
