"""Walking a linkage one way, in steps that shrink as a dead point or a change point comes near.

A step is taken only if no transmission angle or determinant falls by much, and no link jumps. The walk
therefore cannot pass over a singular place, however narrow. It closes in on each, and then bridges it, rounds
it or stops.
"""

import math

import numpy as np

from linksynth.compiled import Floats
from linksynth.kinematics.crossings import Bridge, find_bridge
from linksynth.kinematics.stepping import Configuration, Stepper, Stretch

_STEP = math.radians(0.5)
_FIRST_STEP = 1e-7
_BRIDGING_STEP = 1e-5
"""When steps must be shorter than this, a singular place is close enough to try a bridge."""
_EARLY_SINES = np.array([1e-3, 2e-3, 4e-3, 8e-3])
"""A redundant linkage also tries one as its sine falls past each of these, since its play rounds corners."""
_LEAST_STEP = 1e-14
_SHRINK = 16
_GROWING = 1.2 ** np.arange(400)
_LINGERING = np.concatenate([np.ones(4 * _SHRINK), _GROWING[:32]])
_MOST_FALL = 0.75
_MOST_JUMP = 0.1
_LEAST_SINE = 1e-7
"""A sine is the root of a difference, so below this it is mostly rounding error."""
_FAR = 1e4
"""A link that is this many sizes away has left along its slide for good."""
_MOST_RETRIES = 60
_CLEAR_DRAWING = 1e-6


class Walk:
    """The stretches and bridges from one configuration on, in one direction."""

    def __init__(self, stepper: Stepper, start: Configuration, direction: float) -> None:
        self.stretches: list[Stretch] = []
        self.bridges: list[Bridge] = []
        self.here = start
        self.locked = False
        self._gone = False
        self._stepper, self._direction = stepper, direction
        self._steps = _FIRST_STEP * _GROWING
        self._retries = 0
        self._unbridged = math.inf

    def go(self, end: float) -> None:
        """Walk on until the input is past `end`, the linkage locks, or a link has left for good."""
        while not (self.locked or self._gone) and self._direction * (end - self.here.input) >= 0:
            ahead = np.concatenate([[0.0], np.minimum(self._steps, _STEP).cumsum()])
            inputs = self._stepper.with_corners(self.here.input + self._direction * ahead)
            stretch = self._stepper.advance(self.here, inputs)
            taken = _safe_steps(stretch)
            early = _first_dip(stretch, taken) if self._stepper.skeleton.redundant else 0
            taken = early or taken
            if len(stretch.inputs):
                self.stretches.append(stretch.part(slice(taken + 1)))
                self.here = stretch.configuration(taken)
            if early:
                self._steps = abs(inputs[taken] - inputs[taken - 1]) * _LINGERING
                self._cross()
            elif taken == len(inputs) - 1:
                self._steps = min(self._steps[-1], _STEP) * _GROWING
            else:
                self._close_in(abs(inputs[taken + 1] - inputs[taken]) / _SHRINK)

    def _close_in(self, step: float) -> None:
        self._steps = step * _LINGERING
        self._gone = bool(np.abs(self.here.pose[:, :2]).max() > (1 - _MOST_JUMP) * _FAR)
        if self._gone or step >= _BRIDGING_STEP:
            return
        if abs(self.here.input - self._unbridged) > _STEP / 4:
            self._unbridged, self._retries = self.here.input, 0
            if self._cross():
                return
        self._retries += 1
        self.locked = step < _LEAST_STEP or self._retries > _MOST_RETRIES

    def _cross(self) -> bool:
        """Bridge the singular place just ahead, if it is a change point."""
        if bridge := find_bridge(self._stepper, self.here, self._direction):
            self.bridges.append(bridge)
            self.here, self._steps = bridge.far_end, abs(bridge.width) / _SHRINK * _GROWING
        return bridge is not None


def _safe_steps(stretch: Stretch) -> int:
    """How many of a stretch's steps come before the first one that might hide something."""
    sines, poses = stretch.sines, stretch.poses
    distances = np.abs(poses[1:, :, :2]).max(axis=(1, 2), initial=1.0)
    moves = np.abs(np.diff(poses, axis=0))
    safe = (sines[1:] > np.maximum(_MOST_FALL * sines[:-1], _LEAST_SINE)).all(axis=1) & (distances < _FAR)
    safe &= (stretch.determinants[1:] > _MOST_FALL * stretch.determinants[:-1]).all(axis=1)
    safe &= (moves[..., 2] < _MOST_JUMP).all(axis=1) & (moves.max(axis=(1, 2)) < _MOST_JUMP * distances)
    return int(np.cumprod(safe).sum())


def _first_dip(stretch: Stretch, steps: int) -> int:
    """After how many of its first steps a stretch's least sine falls past one of the `_EARLY_SINES`, or 0."""
    levels = np.searchsorted(_EARLY_SINES, stretch.sines[: steps + 1].min(axis=1))
    return int(next(iter(np.flatnonzero(np.diff(levels) < 0)), -1)) + 1


def starting_configuration(stepper: Stepper) -> Configuration | None:
    """Where to start walking: at the drawing, or just beside it if it is singular. None if nothing moves.

    Two branches leave a singular drawing. This takes the one on which the couplers turn least, which keeps
    a parallelogram open, and of mirror images the one on which the ground's links turn counter-clockwise.
    The skeleton of a redundant linkage takes the branch on which the whole linkage moves.
    """
    drawn, sine = stepper.drawn()
    if sine > _CLEAR_DRAWING:
        return drawn
    closure, known = stepper.closure, stepper.skeleton.beside
    if known is not None and stepper.route is None:
        value = closure.values(closure.offsets(known[None]))[0, closure.drivers[0]]
        return stepper.assemble(value, [known], lambda pose: np.abs(pose - known).sum(axis=1))
    at_ground = ~(closure.moving[closure.firsts] & closure.moving[closure.seconds])
    grounded = np.isin(
        np.arange(len(closure.moving)), [closure.firsts[at_ground], closure.seconds[at_ground]]
    )
    slack = closure.spread(np.linalg.svd(closure.jacobian(drawn.pose[None])[0])[2][-1:])[0]
    guesses = [share * slack for share in (0.03, -0.03, 0.15, -0.15)]

    def cost(pose: Floats) -> Floats:
        return np.asarray(
            np.where(grounded, -1e-3 * pose[:, 2], np.abs(pose[:, 2])) + 1e3 * (np.abs(pose[:, 2]) > 0.5),
            float,
        )

    beside = (stepper.assemble(value, guesses, cost) for value in (1e-2, -1e-2, 1e-3, -1e-3, 1e-5, -1e-5))
    return next((one for one in beside if one and np.abs(one.pose).max() < 0.5), None)
