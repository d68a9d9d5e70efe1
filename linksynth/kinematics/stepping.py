"""The compiled solver of Assur groups, run from any configuration. Units are those of `closure`."""

import math
from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Floats, Records
from linksynth.kinematics.arrays import DRIVEN, INPUT, Sweep, new_sweep
from linksynth.kinematics.closure import carry, pose_with
from linksynth.kinematics.plan import make_plan, shape_of
from linksynth.kinematics.skeleton import Skeleton
from linksynth.kinematics.sweep import run

_LEAST_DETERMINANT = 1e-14
"""A smaller one is rounding error."""


class Configuration(NamedTuple):
    """A linkage at one input."""

    input: float
    pose: Floats
    """[link, 3]"""
    branches: Floats
    """Per group, 1 or -1."""


class Stretch(NamedTuple):
    """A linkage at a run of inputs, with every group on one branch."""

    inputs: Floats
    poses: Floats
    sines: Floats
    """[sample, group]: the sine of the transmission angle."""
    determinants: Floats
    """[sample, group]"""
    branches: Floats

    def configuration(self, sample: int) -> Configuration:
        return Configuration(float(self.inputs[sample]), self.poses[sample], self.branches)

    def part(self, samples: slice) -> "Stretch":
        return Stretch(
            self.inputs[samples],
            self.poses[samples],
            self.sines[samples],
            self.determinants[samples],
            self.branches,
        )


class Route(NamedTuple):
    """The way that several inputs take together: straight from the drawing to each waypoint in turn."""

    distances: Floats
    """How far along the route each waypoint lies. The first is the drawing, at 0."""
    waypoints: Floats
    """[input, waypoint]"""

    def at(self, distances: Floats) -> Floats:
        """The inputs' values, [input, sample]."""
        return np.array([np.interp(distances, self.distances, values) for values in self.waypoints])


class Stepper:
    """Solves one skeleton. If it has several inputs, the distance along their route counts as its input."""

    def __init__(self, skeleton: Skeleton, route: Route | None = None) -> None:
        self.skeleton, self.closure, self.route = skeleton, skeleton.closure, route
        self.plan = make_plan(skeleton.linkage, self.closure.scale, skeleton.drivers[1:])
        self._shape = shape_of(skeleton.linkage, *skeleton.scaling)

    def with_corners(self, inputs: Floats) -> Floats:
        """Rising inputs, and among them the corners of the route, so that no step cuts one."""
        if self.route is None or inputs[-1] < inputs[0]:
            return inputs
        first, last = np.searchsorted(self.route.distances, inputs[[0, -1]])
        return np.union1d(inputs, self.route.distances[first:last])

    def drawn(self) -> tuple[Configuration, float]:
        """The configuration that is drawn, and the least of its sines, which is 0 if it is singular."""
        sweep = self._sweep(np.zeros(1))
        reached = run(self.plan, self._shape, sweep, 1, True)
        pose = np.zeros((len(sweep.poses), 3))
        regular = reached and sweep.determinants.min() > _LEAST_DETERMINANT
        return Configuration(0.0, pose, sweep.branches), float(sweep.sines.min()) if regular else 0.0

    def advance(self, start: Configuration, inputs: Floats) -> Stretch:
        """From `start`, whose input is the first, through as many inputs as its branches reach."""
        stretch, reached = self._solve(start, inputs)
        return stretch.part(slice(reached))

    def assemble(
        self, value: float, guesses: Sequence[Floats], cost: Callable[[Floats], Floats]
    ) -> Configuration | None:
        """The configuration at one input whose groups, each in its turn, take the branch of least `cost`.

        `cost` takes a pose and gives a number for each link. Newton's method starts from the `guesses`.
        """
        pose, branches = guesses[0], np.ones(len(self.plan.groups))
        joint_values = self.closure.values(self.closure.offsets(np.array(guesses)))
        for index, group in enumerate(self.plan.groups):
            tree_joints = self.plan.tree_joints[group["first_tree_joint"] : group["end_tree_joint"]]
            links, options = tree_joints["link"], []
            for guess, sign in product(joint_values, (1.0,) if group["kind"] == DRIVEN else (1.0, -1.0)):
                trial = Configuration(value, self._hung(pose, tree_joints, guess, value), branches.copy())
                trial.branches[index] = sign
                solved, _ = self._solve(trial, np.array([value]))
                if solved.sines[0, index] > 0:
                    trial.pose[links] = solved.poses[0, links]
                    options.append((cost(trial.pose)[links].sum(), trial))
            if not options:
                return None
            _, pose, branches = min(options, key=lambda option: option[0])[1]
        return Configuration(value, pose, branches)

    def _hung(self, pose: Floats, tree_joints: Records, guess: Floats, value: float) -> Floats:
        """The pose with some links hung anew: at guessed joint values, but true to the inputs and gears."""
        pose, closure = pose.copy(), self.closure
        columns = {INPUT: value}
        if self.route:
            columns |= {INPUT - 1 - k: values[0] for k, values in enumerate(self.route.at(np.array([value])))}
        for link, parent, joint, sign, column, ratio in tree_joints.tolist():
            amount = sign * ratio * columns.setdefault(column, guess[joint] / ratio)
            turn, travel = (amount, 0) if closure.angular[joint] else (0, amount * closure.axes[joint])
            point = closure.joint_points[joint]
            pose[link] = pose_with(pose[parent, 2] + turn, point, carry(pose[parent], point + travel))
        return pose

    def _sweep(self, inputs: Floats) -> Sweep:
        sweep = new_sweep(self.plan, len(inputs))
        sweep.inputs[:] = inputs
        return sweep._replace(drives=self.route.at(inputs)) if self.route else sweep

    def _solve(self, start: Configuration, inputs: Floats) -> tuple[Stretch, int]:
        sweep, (x, y, angles) = self._sweep(inputs), start.pose.T
        sweep.branches[:] = start.branches
        sweep.poses[:, :, 0] = np.column_stack([np.cos(angles), np.sin(angles), x, y])
        reached = run(self.plan, self._shape, sweep, len(inputs), False)
        return Stretch(
            inputs, unwrapped(sweep, angles), sweep.sines.T, sweep.determinants.T, start.branches
        ), reached


def unwrapped(sweep: Sweep, angles: Floats) -> Floats:
    """A sweep's poses as [sample, link, 3], with angles that go on smoothly from those before the first."""
    poses = np.empty((len(sweep.poses), 3, len(sweep.inputs)))
    poses[:, :2] = sweep.poses[:, 2:]
    turned = np.arctan2(sweep.poses[:, 1], sweep.poses[:, 0], out=poses[:, 2])
    turned -= math.tau * np.rint(np.diff(turned, prepend=angles[:, None]) / math.tau).cumsum(axis=1)
    return poses.transpose(2, 0, 1)
