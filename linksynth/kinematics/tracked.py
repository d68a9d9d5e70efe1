"""The careful way to drive a linkage: along its track, which knows its dead points and change points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linksynth.compiled import Floats
from linksynth.errors import LimitError
from linksynth.kinematics.skeleton import Skeleton, skeletons
from linksynth.kinematics.stepping import Route, Stepper
from linksynth.kinematics.track import MARGIN, MOST_TRAVEL, Track, least_sines
from linksynth.kinematics.walk import starting_configuration
from linksynth.model.linkage import Linkage

SINGULAR = 1e-5
"""A smaller transmission angle is a dead point or a change point, seen through rounding."""
_FARTHEST_TURN = 1000
"""An input may lie this many turns from the drawn position."""
_LONGEST_ROUTE = 200
"""Several inputs may together move by this many turns in all. A travel of one radius counts as a radian."""


@dataclass(frozen=True)
class TrackedMotion:
    """A linkage at those inputs (frames) that it reaches."""

    tracks: Sequence[Track]
    """Of each of its skeletons. The first gives the motion."""
    reached: Floats
    """Where on the track each frame lies."""
    poses: Floats
    """The first skeleton's poses, [frame, link, 3]."""
    sines: Floats
    """The sine of each of its Assur groups' transmission angle, [frame, group]."""
    locks_at: float | None
    """In radians or length, as are the change points."""
    change_points: tuple[float, ...]

    @property
    def skeleton(self) -> Skeleton:
        """The skeleton whose poses these are."""
        return self.tracks[0].stepper.skeleton

    @cached_property
    def least_sines(self) -> Floats:
        """The sine of the worst transmission angle in each frame."""
        return (
            least_sines(self.tracks, self.reached) if self.tracks[1:] else self.sines.min(axis=1, initial=1.0)
        )

    def derivatives(self, speeds: Floats, accelerations: Floats) -> tuple[Floats, Floats]:
        """The poses' first and second derivatives, from those of the inputs, [frame, input]."""
        track = self.tracks[0]
        if track.stepper.route is None:
            first, second = track.derivatives(self.reached, self.poses)
            return first * speeds[..., None], second * speeds[..., None] ** 2 + first * accelerations[
                ..., None
            ]
        first, second = np.full((2, *self.poses.shape), np.nan)
        on = self.least_sines > SINGULAR
        first[on], second[on] = track.closure.derivatives(self.poses[on], speeds[on], accelerations[on])
        return first, second


def along_track(tracks: Sequence[Track], inputs: Floats) -> TrackedMotion:
    """The motion through values of the one input, in radians or length."""
    track = tracks[0]
    reached, lock = _until_locked(track, inputs / track.unit)
    passed = _change_points(track, np.append(reached, [0.0, lock or 0.0]))
    locks_at = None if lock is None else lock * track.unit
    return TrackedMotion(tracks, reached, *track.at(reached), locks_at, tuple(u * track.unit for u in passed))


def along_route(linkage: Linkage, others: tuple[str, ...], inputs: Floats) -> TrackedMotion:
    """The motion through values of several inputs, [input, frame]. Places in it are values of the first."""
    skeleton = skeletons(linkage, others)[0]
    units = skeleton.closure.units[skeleton.closure.drivers]
    waypoints = np.pad(inputs / units[:, None], ((0, 0), (1, 0)))
    route = Route(np.abs(np.diff(waypoints, prepend=0.0)).max(axis=0).cumsum(), waypoints)
    if route.distances[-1] > _LONGEST_ROUTE * math.tau:
        raise LimitError(
            f"inputs: with several inputs, the limit is {_LONGEST_ROUTE} turns in all. Send less at once."
        )
    stepper = Stepper(skeleton, route)
    track = Track(stepper, starting_configuration(stepper), drawn=True)
    reached = route.distances[1:][route.distances[1:] <= track.high + MARGIN]
    lock, *passed = (route.at(np.array([track.high, *track.change_points]))[0] * units[0]).tolist()
    locks_at = lock if len(reached) < inputs.shape[1] else None
    return TrackedMotion([track], reached, *track.at(reached), locks_at, tuple(sorted(passed)))


def _until_locked(track: Track, values: Floats) -> tuple[Floats, float | None]:
    """The values that are reached, and where a dead point, or a slider that runs off, ends the motion."""
    reached = values[: np.cumprod((track.low - MARGIN <= values) & (values <= track.high + MARGIN)).sum()]
    if np.abs(reached).max(initial=0.0) > _FARTHEST_TURN * math.tau:
        raise LimitError(
            f"inputs: the limit is {_FARTHEST_TURN:,} turns from the drawn position. "
            "The motion repeats, so take whole turns off, and check the angle unit."
        )
    if len(reached) == len(values):
        return reached, None
    end = track.high if values[len(reached)] > track.high else track.low
    if end not in track.dead_points and abs(end) >= (
        track.most_turns * math.tau if track.angular else MOST_TRAVEL
    ):
        reach = f"{track.most_turns} turns" if track.angular else f"{MOST_TRAVEL} times its radius"
        raise LimitError(
            f"inputs: the limit is {reach} for a linkage that never locks or repeats. Stay closer."
        )
    return reached, end


def _change_points(track: Track, values: Floats) -> list[float]:
    low, high, period = values.min() - MARGIN, values.max() + MARGIN, track.period
    laps = (
        [k * period for k in range(math.floor(low / period), math.ceil(high / period))] if period else [0.0]
    )
    return [lap + value for lap in laps for value in track.change_points if low <= lap + value <= high]
