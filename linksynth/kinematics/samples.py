"""The kernels around a regular motion: choosing its samples, judging them, and reading off its points."""

import math

from linksynth.compiled import Complexes, Floats, Integers, inline, kernel
from linksynth.geometry.planar import scaled
from linksynth.kinematics.arrays import carry

_STEP = math.radians(1.001)
"""The longest step, in radians or radii. It is just over a degree, so whole degrees need no more."""
_LEAST_SINE = 0.03
_MOST_FALL = 0.75
"""A sine that falls to zero between two samples changes by more than this factor in the steps around them."""
_LEAST_COSINE = math.cos(0.2)
"""Of the angle by which a link turns in one step."""


@kernel
def subdivide(inputs: Floats, samples: Floats, frames: Integers) -> int:
    """Fill `samples` with short steps from 0 through the inputs, and `frames` with each input's sample.

    Returns how many samples that takes, or 0 if they do not fit.
    """
    samples[0], last, start = 0.0, 0, 0.0
    for frame in range(len(inputs)):
        change = inputs[frame] - start
        if not abs(change) < _STEP * (len(samples) - 2 - last):
            return 0
        if abs(change) > _STEP:
            steps = math.ceil(abs(change) / _STEP)
            for k in range(1, steps):
                samples[last + k] = start + change * k / steps
            last += steps - 1
        last, start = last + 1, inputs[frame]
        samples[last], frames[frame] = start, last
    return last + 1


@inline
def _changes_quickly(before: float, after: float) -> bool:
    return (after < _MOST_FALL * before) | (before < _MOST_FALL * after)


@kernel
def is_regular(poses: Floats, sines: Floats, determinants: Floats) -> bool:
    """Whether no step of a sweep could hide a singular position."""
    doubts = 0
    for group in range(len(sines)):
        doubts += sines[group, 0] < _LEAST_SINE
        for k in range(sines.shape[1] - 1):
            doubts += (sines[group, k + 1] < _LEAST_SINE) | _changes_quickly(
                sines[group, k], sines[group, k + 1]
            )
            doubts += _changes_quickly(determinants[group, k], determinants[group, k + 1])
    for link in range(len(poses)):
        xs, ys = poses[link, 0], poses[link, 1]
        for k in range(len(xs) - 1):
            doubts += not xs[k] * xs[k + 1] + ys[k] * ys[k + 1] > _LEAST_COSINE
    return doubts == 0


@kernel
def trace(
    poses: Floats, owners: Integers, drawn: Complexes, origin: complex, scale: float, paths: Complexes
) -> None:
    """Fill `paths` [point, sample] with the places to which their owners take the drawn points."""
    for point in range(len(drawn)):
        owner, own = owners[point], scaled(drawn[point] - origin, 1 / scale)
        for k in range(paths.shape[1]):
            paths[point, k] = origin + scaled(carry(poses, owner, k, own), scale)
