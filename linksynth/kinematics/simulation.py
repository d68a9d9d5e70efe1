"""Driving a linkage from its drawn position through input values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from linksynth.compiled import Complexes, Floats, Integers
from linksynth.errors import InputError, LimitError
from linksynth.kinematics.track import MARGIN, MOST_TRAVEL, MOST_TURNS, Track, track_of
from linksynth.model import pair
from linksynth.model.linkage import Linkage, Point

_FARTHEST_TURN = 1000
"""An input may lie this many turns from the drawn position."""
SINGULAR = 1e-5
"""A smaller transmission angle is a dead point or a change point, seen through rounding."""


@dataclass(frozen=True)
class Simulation:
    """A linkage at each input value that it reached (a frame). Angles are in radians."""

    linkage: Linkage
    inputs: Floats
    points: Complexes
    """[frame, point]"""
    rotations: Floats
    """[frame, link], from the drawn position and not wrapped."""
    shifts: Complexes
    """[frame, link]: a link carries the drawn point z to `shift + z * exp(i * rotation)`."""
    transmission: Floats
    """The worst group's transmission angle."""
    locks_at: float | None
    change_points: tuple[float, ...]
    """Where two branches crossed on the way, in rising order. The motion kept to the smooth one."""
    track: Track = field(repr=False)
    poses: Floats = field(repr=False)
    """[frame, link, 3], in the track's units."""
    sines: Floats = field(repr=False)
    """[frame, group]: the sine of each Assur group's transmission angle."""

    def path(self, point: str) -> Complexes:
        """Where a point is in each frame."""
        return self.points[:, [p.id for p in self.linkage.points].index(point)]

    def carry(self, link: int, drawn: Complexes) -> Complexes:
        """Where the link with this index takes drawn places, with a leading axis for the frames."""
        shape = (-1, *[1] * drawn.ndim)
        shifts, turns = self.shifts[:, link], np.exp(1j * self.rotations[:, link])
        return np.asarray(shifts.reshape(shape) + turns.reshape(shape) * drawn, complex)


def point_owners(linkage: Linkage) -> Integers:
    """For each point, the index of the link that carries it. A slider's point goes with its second link."""
    index = {link.id: i for i, link in enumerate(linkage.links)}
    owners = {point: i for i, link in reversed(list(enumerate(linkage.links))) for point in link.points}
    owners |= {joint.point: index[joint.links[1]] for joint in linkage.joints if joint.slides}
    return np.array([owners[point.id] for point in linkage.points], np.int64)


def simulate(linkage: Linkage, inputs: Sequence[float] | Floats, track: Track | None = None) -> Simulation:
    """Drive a linkage through the input values (radians, or lengths for a slider), in order.

    It stays on the branch that it is drawn on, unless the `track` of another branch is given.
    """
    track = track or track_of(linkage)
    closure, asked = track.closure, np.asarray(inputs, float)
    if not np.isfinite(asked).all():
        raise InputError("inputs: NaN and infinity are not allowed. Give finite numbers.")
    values, lock = _until_locked(track, asked / track.unit)
    poses, sines = track.at(values)
    turns = np.exp(1j * poses[..., 2])
    shifts = (poses[..., 0] + 1j * poses[..., 1]) * closure.scale + closure.origin * (1 - turns)
    owners, least = point_owners(linkage), sines.min(axis=1, initial=1.0)
    passed = _change_points(track, np.append(values, [0.0, lock or 0.0]))
    return Simulation(
        linkage=linkage,
        inputs=asked[: len(values)],
        points=shifts[:, owners] + turns[:, owners] * np.array(list(linkage.places.values())),
        rotations=poses[..., 2],
        shifts=shifts,
        transmission=np.arcsin(least * (least > SINGULAR)),
        locks_at=None if lock is None else lock * track.unit,
        change_points=tuple(value * track.unit for value in passed),
        track=track,
        poses=poses,
        sines=sines,
    )


def redrawn(linkage: Linkage, value: float) -> Linkage:
    """The same linkage, drawn where its input has a value within its range."""
    motion = simulate(linkage, [value])
    turns = np.exp(1j * motion.rotations[0, motion.track.closure.firsts])
    points = (
        Point(id=point.id, at=pair(z)) for point, z in zip(linkage.points, motion.points[0], strict=True)
    )
    joints = (
        joint.model_copy(update={"axis": pair(complex(*joint.axis) * turn)}) if joint.axis else joint
        for joint, turn in zip(linkage.joints, turns, strict=True)
    )
    return linkage.model_copy(update={"points": tuple(points), "joints": tuple(joints)})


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
    if end not in track.dead_points and abs(end) >= (MOST_TRAVEL if track.slides else MOST_TURNS * math.tau):
        reach = f"{MOST_TRAVEL} times its radius" if track.slides else f"{MOST_TURNS} turns"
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
