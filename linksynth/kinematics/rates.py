"""Velocities and accelerations, from the derivatives of the joints' equations."""

from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.kinematics.simulation import Simulation, point_owners


class InputRates(NamedTuple):
    """How the inputs move in each frame, [frame, input], in radians or length."""

    speeds: Floats
    accelerations: Floats


class Rates(NamedTuple):
    """The rates in each frame, which are NaN at a dead point."""

    velocities: Complexes
    """[frame, point]"""
    accelerations: Complexes
    angular_velocities: Floats
    """[frame, link]"""
    angular_accelerations: Floats
    joint_values: Floats
    """[frame, joint], in radians or length."""
    joint_velocities: Floats
    joint_accelerations: Floats


def pose_rates(motion: Simulation, inputs: InputRates | None = None) -> tuple[Floats, Floats]:
    """The first and second derivatives of `motion.poses`. They are NaN at a dead point.

    Unless `inputs` says otherwise, the linkage's own input moves at unit speed, and any others stand still.
    """
    closure, solution = motion.closure, motion.solution
    if inputs is None:
        still = np.zeros((len(motion.inputs), len(motion.drivers)))
        inputs = InputRates(still + (np.arange(len(motion.drivers)) == 0), still)
    first, second = solution.derivatives(*(rate / closure.units[closure.drivers] for rate in inputs))
    return first[:, solution.skeleton.bodies], second[:, solution.skeleton.bodies]


def rates(motion: Simulation, inputs: InputRates | None = None) -> Rates:
    """The rates of every point, link and joint in each frame of a simulation."""
    closure, poses, (first, second) = motion.closure, motion.poses, pose_rates(motion, inputs)
    owners = point_owners(motion.linkage)
    drawn = np.array(list(motion.linkage.places.values())) - closure.origin
    arms = drawn * np.exp(1j * poses[:, owners, 2])
    (x1, y1, spin1), (x2, y2, spin2) = (np.moveaxis(rate[:, owners], -1, 0) for rate in (first, second))
    joint_first, joint_second = closure.offset_rates(poses, first, second)
    return Rates(
        velocities=(x1 + 1j * y1) * closure.scale + 1j * spin1 * arms,
        accelerations=(x2 + 1j * y2) * closure.scale + (1j * spin2 - spin1**2) * arms,
        angular_velocities=first[..., 2],
        angular_accelerations=second[..., 2],
        joint_values=joint_values(motion),
        joint_velocities=closure.values(joint_first) * closure.units,
        joint_accelerations=closure.values(joint_second) * closure.units,
    )


def joint_values(motion: Simulation) -> Floats:
    """Each joint's rotation or travel from where it is drawn, [frame, joint]."""
    closure = motion.closure
    return np.multiply(closure.values(closure.offsets(motion.poses)), closure.units, dtype=float)
