"""The whole motion that an input can give a linkage, traced once and then looked up.

The motion is smooth and reversible, so the poses depend on the input alone and not on the way to it.
Units are those of `closure`.
"""

import functools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Floats
from linksynth.kinematics.crossings import change_point
from linksynth.kinematics.skeleton import skeletons
from linksynth.kinematics.stepping import Configuration, Stepper, Stretch
from linksynth.kinematics.walk import Walk, starting_configuration
from linksynth.model.couplings import gear_train
from linksynth.model.linkage import Linkage

MOST_TURNS = 16
"""How many turns a crank is followed for in search of the end or the period of its motion."""
MOST_GEARED_TURNS = 120
"""How many turns it is followed for, at most, if its gears take that long to come round together."""
MOST_TRAVEL = 100
"""How far a slider is followed, in radii of the drawing."""
MARGIN = 1e-9
"""An input that is this close to a dead point is at it."""
_CARRIED = 1e-3
"""A skeleton whose sines are above this is not at a change point."""
_OVERLAP = 0.1
"""A cycle is walked this much further, so that a change point beside its start has a whole bridge."""


class _Cycle(NamedTuple):
    period: float
    gain: Floats
    """[link, 3]: the whole turns that a period adds to the poses."""


class Track:
    """The poses of a linkage over its input's range, on the branch of one configuration."""

    def __init__(self, stepper: Stepper, start: Configuration | None, *, drawn: bool) -> None:
        """`drawn` says that the branch of `start` passes through the drawing. No start means no motion."""
        self._drawn = drawn
        self.stepper, self.closure = stepper, stepper.closure
        self.angular = bool(self.closure.angular[self.closure.drivers[0]])
        self.unit = float(self.closure.units[self.closure.drivers[0]])
        """One unit of input here, in radians or in the linkage's lengths."""
        self.most_turns = _most_turns(self.closure.linkage)
        self._start = start or stepper.drawn()[0]
        self._walks = up, down = Walk(stepper, self._start, 1.0), Walk(stepper, self._start, -1.0)
        self._cycle: _Cycle | None = None
        if start is None:
            up.locked = down.locked = True
        elif stepper.route:
            up.go(stepper.route.distances[-1])
            down.go(MARGIN)
        elif not self.angular:
            up.go(MOST_TRAVEL)
            down.go(-MOST_TRAVEL)
        else:
            self._turn()
        self.period = self._cycle.period if self._cycle else None
        """After how much input the motion repeats, if it does."""
        ends = {walk: 0.0 if abs(walk.here.input) < MARGIN else walk.here.input for walk in (down, up)}
        self.low, self.high = (-math.inf, math.inf) if self._cycle else ends.values()
        self.dead_points = () if self._cycle else tuple(end for walk, end in ends.items() if walk.locked)
        self._bridges = [*up.bridges, *down.bridges]
        found = [change_point(stepper, bridge) for bridge in self._bridges]
        if period := self.period:
            found = [(u + MARGIN) % period - MARGIN for u in found if 0 <= u - self._start.input < period]
        self.change_points = tuple(sorted(round(value, 11) + 0.0 for value in found))
        """Within the range, or within the period that starts at 0."""

    def _turn(self) -> None:
        up, down = self._walks
        probes = self._start.input + np.array([_OVERLAP / 2, _OVERLAP])
        for period in math.tau * np.arange(1, self.most_turns + 1):
            up.go(probes[-1] + period)
            if up.here.input < probes[-1] + period:
                break
            change = self._look_up(probes + period)[0] - self._look_up(probes)[0]
            gain = np.round(change[0] / math.tau) * (0, 0, math.tau)
            if np.abs(change - gain).max() < 1e-6:
                self._cycle = _Cycle(float(period), gain)
                return
        down.go(-self.most_turns * math.tau)

    def at(self, inputs: Floats) -> tuple[Floats, Floats]:
        """The poses [frame, link, 3] and the groups' sines [frame, group] at inputs within the range."""
        within, periods = self._folded(inputs)
        poses, sines = self._look_up(within)
        if self._cycle:
            poses += periods[:, None, None] * self._cycle.gain
        if self._drawn:
            poses[inputs == 0] = 0.0
        return poses, sines

    def derivatives(self, inputs: Floats, poses: Floats) -> tuple[Floats, Floats]:
        """The poses' first and second derivatives by the input. They are NaN at a dead point."""
        first, second = np.full_like(poses, np.nan), np.full_like(poses, np.nan)
        within, _ = self._folded(inputs)
        regular = (np.abs(within[:, None] - np.array(self.dead_points)) > MARGIN).all(axis=1)
        for bridge in self._bridges:
            on = np.abs(within - bridge.middle) <= abs(bridge.width)
            first[on], second[on] = bridge.poses(within[on], 1), bridge.poses(within[on], 2)
            regular &= ~on
        steady = np.ones((regular.sum(), 1))
        first[regular], second[regular] = self.closure.derivatives(poses[regular], steady, 0 * steady)
        return first, second

    def _folded(self, inputs: Floats) -> tuple[Floats, Floats]:
        """The inputs within the range that was walked, and how many periods were taken off each."""
        if self._cycle is None:
            up, down = self._walks
            return inputs.clip(down.here.input, up.here.input), np.zeros_like(inputs)
        first = self._start.input + _OVERLAP / 2
        periods, rest = np.divmod(inputs - first, self._cycle.period)
        return first + rest, periods

    def _look_up(self, inputs: Floats) -> tuple[Floats, Floats]:
        poses = np.repeat(self._start.pose[None], len(inputs), axis=0)
        sines = np.zeros((len(inputs), len(self._start.branches)))
        waiting = np.ones(len(inputs), bool)
        for bridge in (bridge for walk in self._walks for bridge in walk.bridges):
            on = waiting & (np.abs(inputs - bridge.middle) <= abs(bridge.width))
            poses[on], sines[on], waiting[on] = bridge.poses(inputs[on]), bridge.sines(inputs[on]), False
        for stretch in (stretch for walk in self._walks for stretch in walk.stretches):
            low, high = sorted(stretch.inputs[[0, -1]])
            if (on := waiting & (low <= inputs) & (inputs <= high)).any():
                (poses[on], sines[on]), waiting[on] = self._replay(stretch, inputs[on]), False
        return poses, sines

    def _replay(self, stretch: Stretch, inputs: Floats) -> tuple[Floats, Floats]:
        """Solve a stretch again with more inputs among its own."""
        sign = 1.0 if stretch.inputs[-1] >= stretch.inputs[0] else -1.0
        merged, places = np.unique(sign * np.concatenate([inputs, stretch.inputs]), return_inverse=True)
        places = places[: len(inputs)]
        again = self.stepper.advance(stretch.configuration(0), sign * merged[: places.max() + 1])
        if len(again.inputs) <= places.max():
            # Within rounding of a dead point, a second run may stop sooner than the first.
            again, places = stretch, np.searchsorted(sign * stretch.inputs, sign * inputs)
        return again.poses[places], again.sines[places]


def _most_turns(linkage: Linkage) -> int:
    """How many turns of the input to follow: more than usual if its gears take longer to come round."""
    ratios = gear_train(linkage.input, linkage.couplings).values()
    turns = math.lcm(*(Fraction(ratio).limit_denominator(10**6).denominator for ratio in ratios))
    return max(MOST_TURNS, turns) if turns <= MOST_GEARED_TURNS else MOST_TURNS


def least_sines(tracks: Sequence[Track], inputs: Floats) -> Floats:
    """The sine of the worst transmission angle at each input, in whichever skeleton transmits best there."""
    return np.asarray(np.max([track.at(inputs)[1].min(axis=1) for track in tracks], axis=0), float)


@functools.lru_cache(maxsize=32)
def tracks_of(linkage: Linkage) -> tuple[Track, ...]:
    """The track of each of a linkage's skeletons, from where it is drawn. The first gives its motion."""
    steppers = map(Stepper, skeletons(linkage, ()))
    first, *spare = (Track(stepper, starting_configuration(stepper), drawn=True) for stepper in steppers)
    if spare:
        # Where another skeleton is regular, the redundant joints carry the linkage through.
        sines = least_sines(spare, np.array(first.change_points))
        first.change_points = tuple(np.array(first.change_points)[sines < _CARRIED].tolist())
    return first, *spare
