"""A linkage's circuit: all the poses that it can be moved through without being taken apart.

An input that rocks drives only one branch of it. Pushed over a dead point, the linkage comes back on the
next branch, and so on until the circuit closes.
"""

import math
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes, Floats, Integers
from linksynth.kinematics.simulation import simulate
from linksynth.kinematics.track import Track, tracks_of
from linksynth.model.linkage import Linkage

_MOST_BRANCHES = 12


class _Branch(NamedTuple):
    track: Track
    start: float
    end: float

    def pose(self, value: float) -> Floats:
        return np.array(self.track.at(np.array([value]))[0][0])


class Circuit:
    """The circuit by a phase, of which each branch takes one unit. The drawn branch comes first.

    The input slows to a stop at each dead point, so that the points move smoothly with the phase.
    """

    def __init__(self, linkage: Linkage) -> None:
        track = tracks_of(linkage)[0]
        self._linkage, self.closed = linkage, track.period is not None
        first = _Branch(track, 0.0, track.period) if track.period else _Branch(track, track.low, track.high)
        self._branches = [first]
        while not self.closed and len(self._branches) < _MOST_BRANCHES:
            if (following := _next_branch(self._branches[-1])) is None:
                break
            self._branches.append(following)
            apart = following.pose(following.end) - first.pose(first.start)
            self.closed = bool(np.abs(np.exp(1j * apart[:, 2]) - 1).max() + np.abs(apart[:, :2]).max() < 1e-3)

    def __len__(self) -> int:
        return len(self._branches)

    @property
    def turns(self) -> float:
        """How many turns a crank makes on the drawn branch. A slider's travel counts as one."""
        track, start, end = self._branches[0]
        return (end - start) / math.tau if track.angular else 1.0

    def inputs(self, phases: Floats) -> Floats:
        """The input at each phase, in radians or length."""
        numbers, shares = self._split(phases)
        track = self._branches[0].track
        starts, ends = np.array([branch[1:] for branch in self._branches])[numbers].T
        eased = shares if track.period else (1 - np.cos(math.pi * shares)) / 2
        return np.asarray((starts + (ends - starts) * eased) * track.unit, float)

    def driven(self, phase: float) -> bool:
        """Whether the input reaches a phase without passing a dead point."""
        return (phase + 1e-6) % len(self) <= 1 + 2e-6

    def path(self, point: str, phases: Floats) -> Complexes:
        """Where a point is at each phase."""
        (numbers, _), inputs = self._split(phases), self.inputs(phases)
        places = np.zeros(len(phases), complex)
        for number in np.unique(numbers):
            on = numbers == number
            places[on] = simulate(self._linkage, inputs[on], self._branches[number].track).path(point)
        return places

    def _split(self, phases: Floats) -> tuple[Integers, Floats]:
        phases = phases % len(self) if self.closed else np.clip(phases, 0, len(self))
        numbers = np.minimum(phases.astype(np.int64), len(self) - 1)
        return numbers, phases - numbers


def _next_branch(branch: _Branch) -> _Branch | None:
    """The branch beyond the end of this one. Near a dead point, each is the other's mirror image."""
    if branch.end not in branch.track.dead_points:
        return None
    beside = branch.end + 1e-4 * (branch.start - branch.end)
    mirrored = 2 * branch.pose(branch.end) - branch.pose(beside)
    stepper = branch.track.stepper
    start = stepper.assemble(beside, [mirrored], lambda pose: np.abs(pose - mirrored).sum(axis=1))
    if start is None or np.abs(start.pose - mirrored).max() > np.abs(start.pose - branch.pose(beside)).max():
        return None
    track = Track(stepper, start, drawn=False)
    ends = (track.high, track.low) if branch.end > branch.start else (track.low, track.high)
    return None if track.period else _Branch(track, *ends)
