"""Crossing a change point on the smooth branch.

Where two branches cross, the equations are singular, and a group that keeps the sign of its branch turns a
sharp corner: a parallelogram folds into a bow tie. A bridge joins the samples before the crossing to those
that continue them beyond it, by one polynomial. It stands only if that polynomial keeps every joint
together, which tells a true change point from a near one.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from linksynth.compiled import Floats
from linksynth.kinematics.stepping import Configuration, Stepper

_PLAY = 1e-9
"""Lengths that are within this share of the linkage's size of making a change point do make one."""
_REDUNDANT_PLAY = 1e-6
"""The same for a redundant linkage, whose lengths can be trued only to the root of the rounding error."""
_WIDTHS = (0.02, 0.003, 0.0004)
"""Half-widths to try. A narrow bridge follows a quicker motion, and a wide one has less rounding error."""
_PIERS = np.array([1.0, 2.0, 3.0, 4.0])
"""Where the samples on each side lie, in half-widths."""
_BETWEEN_PIERS = 8


class Bridge(NamedTuple):
    """The poses from `middle - width` to `middle + width`. The width has the sign of the direction."""

    middle: float
    width: float
    pose_terms: Floats
    squared_sine_terms: Floats
    far_end: Configuration

    def poses(self, inputs: Floats, derivative: int = 0) -> Floats:
        """The poses [frame, link, 3] at inputs on the bridge, or one of their derivatives."""
        coefficients = polynomial.polyder(self.pose_terms, derivative, 1 / self.width)
        flat = polynomial.polyval((inputs - self.middle) / self.width, coefficients)
        return np.reshape(flat.T, (len(inputs), *self.far_end.pose.shape))

    def sines(self, inputs: Floats) -> Floats:
        """The groups' sines [frame, group] at inputs on the bridge."""
        squares = polynomial.polyval((inputs - self.middle) / self.width, self.squared_sine_terms)
        return np.sqrt(np.clip(squares.T, 0, 1), dtype=float)


def find_bridge(stepper: Stepper, near: Configuration, direction: float) -> Bridge | None:
    """The bridge over a singular place just ahead of a configuration, if that place is a change point."""
    bridges = (_build(stepper, near, direction * width) for width in _WIDTHS)
    return next((bridge for bridge in bridges if bridge and _holds(stepper, bridge)), None)


def change_point(stepper: Stepper, bridge: Bridge) -> float:
    """The input at which a group's Jacobian is singular, by the secant method on matrices."""
    guess = bridge.middle
    for reach in bridge.width * np.array([0.1, 1e-2, 1e-3, 1e-4]):
        before, after = stepper.closure.jacobian(bridge.poses(guess + np.array([-reach, reach])))
        blocks = (np.ix_(rows, columns) for rows, columns in stepper.closure.blocks)
        changes = (np.linalg.lstsq(before[block], (before - after)[block])[0] for block in blocks)
        falls = np.concatenate([np.linalg.eigvals(change) for change in changes])
        with np.errstate(divide="ignore"):  # If nothing falls, the step is the longest allowed.
            step = (2 / falls[np.abs(falls).argmax()].real - 1) * reach
        guess += float(np.clip(step, -abs(bridge.width) / 4, abs(bridge.width) / 4))
    return guess


def _build(stepper: Stepper, near: Configuration, width: float) -> Bridge | None:
    between = np.linspace(_PIERS[0], _PIERS[-1], _BETWEEN_PIERS * (len(_PIERS) - 1) + 1)
    away = np.concatenate([[0.0], np.geomspace(1e-5, 1, 40, endpoint=False), between])
    behind = stepper.advance(near, near.input - width * away)
    if len(behind.inputs) < len(away):
        return None
    before = behind.part(slice(-len(between), None, _BETWEEN_PIERS))
    guess = polynomial.polyval(_PIERS[0], _through(-_PIERS, before.poses)).reshape(near.pose.shape)
    far_end = stepper.assemble(near.input + width, [guess], lambda pose: np.abs(pose - guess).sum(axis=1))
    if far_end is None:
        return None
    beyond = stepper.advance(far_end, near.input + width * between)
    if len(beyond.inputs) < len(between):
        return None
    after, piers = beyond.part(slice(None, None, _BETWEEN_PIERS)), np.concatenate([-_PIERS, _PIERS])
    poses, sines = np.concatenate([before.poses, after.poses]), np.concatenate([before.sines, after.sines])
    return Bridge(near.input, width, _through(piers, poses), _through(piers, sines**2), far_end)


def _through(piers: Floats, samples: Floats) -> Floats:
    """The terms of the polynomials that pass through the samples, one for each number in a sample."""
    return np.linalg.solve(np.vander(piers, increasing=True), samples.reshape(len(piers), -1)).astype(float)


def _holds(stepper: Stepper, bridge: Bridge) -> bool:
    poses = bridge.poses(bridge.middle + bridge.width * np.linspace(-1, 1, 9))
    play = _REDUNDANT_PLAY if stepper.skeleton.redundant else _PLAY
    return bool(np.abs(stepper.closure.gaps(poses)).max() < play)
