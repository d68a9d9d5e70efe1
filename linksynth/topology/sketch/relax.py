"""Evening out a drawing without adding a crossing.

Springs pull bars toward one length, and points keep clear of bars and of each other. A point moves at
most a third of the way to the nearest bar that it could cross, so what lay flat stays flat.
"""

from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes, Floats, Integers, inner, kernel
from linksynth.geometry.planar import cross, dot, norm

_ROUNDS = 220
_CLEARANCE = 0.72
_SPREAD = 0.05
_CROSSING_COST = 100.0


class Springs(NamedTuple):
    """Pairs of points that pull back when they are nearer than `shortest` or farther than `longest`."""

    ends: Integers
    shortest: Floats
    longest: Floats
    stiffness: Floats


class _State(NamedTuple):
    force: Complexes
    heading: Complexes
    stride: Floats
    room: Floats


def relax(points: Complexes, bars: Integers, springs: Springs, based: Integers) -> float:
    """Move the points to rest, and say how untidy the drawing still is.

    `based` is 1 for the points that stay on the line y = 0. If there are any, the others stay above it.
    """
    count = len(points)
    state = _State(np.zeros(count, complex), np.zeros(count, complex), np.full(count, 0.1), np.zeros(count))
    return _relax(points, bars, springs, based, bool(based.any()), state)


@kernel
def _relax(
    points: Complexes, bars: Integers, springs: Springs, based: Integers, has_base: bool, state: _State
) -> float:
    energy = 0.0
    for _ in range(_ROUNDS):
        for point in range(len(points)):
            state.force[point], state.room[point] = 0, 1.0
        energy = _pull(points, springs, state) + _spread(points, state) + _clear(points, bars, state)
        if has_base:
            energy += _lift(points, based, state)
        _move(points, state)
    return energy + _CROSSING_COST * _crossings(points, bars)


@inner
def _length(z: complex) -> float:
    """A length that can be divided by."""
    return norm(z) + 1e-9


@inner
def _pull(points: Complexes, springs: Springs, state: _State) -> float:
    energy = 0.0
    for spring in range(len(springs.ends)):
        first, second = springs.ends[spring, 0], springs.ends[spring, 1]
        along = points[second] - points[first]
        length = _length(along)
        stretch = length - min(max(length, springs.shortest[spring]), springs.longest[spring])
        energy += springs.stiffness[spring] * stretch * stretch
        force = along * (2 * springs.stiffness[spring] * stretch / length)
        state.force[first] += force
        state.force[second] -= force
    return energy


@inner
def _spread(points: Complexes, state: _State) -> float:
    energy = 0.0
    for first in range(len(points)):
        for second in range(first):
            away = points[first] - points[second]
            nearness = 1 / (dot(away, away) + 1e-9)
            energy += _SPREAD * nearness
            force = away * (2 * _SPREAD * nearness * nearness)
            state.force[first] += force
            state.force[second] -= force
    return energy


@inner
def _clear(points: Complexes, bars: Integers, state: _State) -> float:
    energy = 0.0
    for bar in range(len(bars)):
        first, second = bars[bar, 0], bars[bar, 1]
        along = points[second] - points[first]
        scale = 1 / (dot(along, along) + 1e-9)
        for point in range(len(points)):
            offset = points[point] - points[first]
            share = min(max(dot(offset, along) * scale, 0.0), 1.0)
            away = offset - along * share
            if point == first or point == second or dot(away, away) > _CLEARANCE**2:  # noqa: SIM109
                continue
            gap = _length(away)
            excess = _CLEARANCE / gap - 1
            energy += excess * excess
            force = away * (2 * excess * _CLEARANCE / (gap * gap * gap))
            state.force[point] += force
            state.force[first] -= force * (1 - share)
            state.force[second] -= force * share
            for near in (point, first, second):
                state.room[near] = min(state.room[near], gap)
    return energy


@inner
def _lift(points: Complexes, based: Integers, state: _State) -> float:
    energy = 0.0
    for point in range(len(points)):
        height = points[point].imag + 1e-9
        if based[point]:
            state.force[point] = state.force[point].real
        elif height < _CLEARANCE:
            excess = _CLEARANCE / height - 1
            energy += excess * excess
            state.force[point] += 1j * (2 * excess * _CLEARANCE / (height * height))
            state.room[point] = min(state.room[point], abs(height))
    return energy


@inner
def _move(points: Complexes, state: _State) -> None:
    """Each point has its own stride, which grows while its way holds and shrinks when it turns back."""
    for point in range(len(points)):
        way = state.force[point] * (1 / _length(state.force[point]))
        agreement = dot(way, state.heading[point])
        stride = state.stride[point] * (1 + 0.25 * agreement)
        state.stride[point] = min(stride, min(state.room[point], _CLEARANCE) / 3)
        state.heading[point] = state.heading[point] * 0.6 + way * 0.4
        points[point] += state.heading[point] * state.stride[point]


@inner
def _crossings(points: Complexes, bars: Integers) -> int:
    count = 0
    for bar in range(len(bars)):
        a, b = points[bars[bar, 0]], points[bars[bar, 1]]
        for other in range(bar):
            c, d = points[bars[other, 0]], points[bars[other, 1]]
            count += _separates(a, b, c, d) and _separates(c, d, a, b)
    return count


@inner
def _separates(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Whether c and d lie on opposite sides of the line through a and b."""
    return cross(b - a, c - a) * cross(b - a, d - a) < -1e-12
