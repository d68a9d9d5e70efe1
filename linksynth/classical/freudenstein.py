"""Freudenstein's equation, K1 cos(output) - K2 cos(input) + K3 = cos(input - output), for many four-bars.

A generator is a row of seven numbers: the crank, the coupler and the rocker on a ground of 1, the input's and
the output's start angles, and their swings. A negative crank or rocker points opposite to its angle. Points
are given as `shares` of the input's swing and `rises`, the shares of the output's.
"""

import math

import numpy as np

from linksynth.compiled import Floats

CRANK, COUPLER, ROCKER, INPUT_START, OUTPUT_START, INPUT_SWING, OUTPUT_SWING = range(7)
LENGTHS, ANGLES = slice(0, 3), slice(3, 7)

_ITERATIONS = 40
_LONGEST_STEP = 0.3
"""In radians. A longer step of Newton's method is shortened, so that it stays near its start."""
_CONVERGED = 1e-11
_LEAST_SWING = 0.02
"""A generator whose swing shrinks below so many radians is heading for a trivial root, and is left there."""
_SINGULAR = 1e-13


def link_angles(angles: Floats, shares: Floats, rises: Floats) -> tuple[Floats, Floats]:
    """The input's and the output's wanted angles, [generator, point], from rows of starts and swings."""
    return angles[:, :1] + angles[:, 2:3] * shares, angles[:, 1:2] + angles[:, 3:] * rises


def coefficients(generator: Floats) -> tuple[float, float, float]:
    """K1, K2 and K3."""
    crank, coupler, rocker = generator[LENGTHS]
    return 1 / crank, 1 / rocker, (1 + crank**2 + rocker**2 - coupler**2) / (2 * crank * rocker)


def solve(angles: Floats, free: list[int], shares: Floats, rises: Floats) -> Floats:
    """The generators that satisfy the equation best, by Newton's method on the `free` columns of `angles`.

    The equation is linear in K1, K2 and K3, so those are solved for anew at each step.
    """
    angles, moving = angles.copy(), np.arange(len(angles) if free else 0)
    for _ in range(_ITERATIONS):
        if len(moving) == 0:
            break
        steps = _newton_steps(angles[moving], free, shares, rises)
        sizes = np.abs(steps).max(axis=1, keepdims=True)
        angles[moving[:, None], free] += steps * _LONGEST_STEP / np.maximum(sizes, _LONGEST_STEP)
        moving = moving[(sizes[:, 0] > _CONVERGED) & (np.abs(angles[moving, 2:]).min(axis=1) > _LEAST_SWING)]
    k1, k2, k3 = _linear_fit(*link_angles(angles, shares, rises))[0].T
    with np.errstate(all="ignore"):
        coupler = np.sqrt(1 + 1 / k1**2 + 1 / k2**2 - 2 * k3 / (k1 * k2))
        return np.column_stack([1 / k1, coupler, 1 / k2, angles])


def _linear_fit(inputs: Floats, outputs: Floats) -> tuple[Floats, Floats, Floats]:
    """The coefficients, the equation's matrix, and what is left of the equation at each point."""
    matrix = np.stack([np.cos(outputs), -np.cos(inputs), np.ones_like(inputs)], axis=-1)
    right = np.cos(inputs - outputs)[..., None]
    fitted = np.linalg.pinv(matrix, _SINGULAR) @ right
    return fitted[..., 0], matrix, matrix @ fitted - right


def _newton_steps(angles: Floats, free: list[int], shares: Floats, rises: Floats) -> Floats:
    inputs, outputs = link_angles(angles, shares, rises)
    fitted, matrix, residuals = _linear_fit(inputs, outputs)
    by_input = fitted[:, 1:2] * np.sin(inputs) + np.sin(inputs - outputs)
    by_output = -fitted[:, :1] * np.sin(outputs) - np.sin(inputs - outputs)
    slopes = np.stack([by_input, by_output, by_input * shares, by_output * rises], axis=-1)[..., free]
    return np.asarray(-np.linalg.pinv(np.concatenate([matrix, slopes], axis=-1), _SINGULAR) @ residuals)[
        :, 3:, 0
    ]


def structural_errors(generators: Floats, shares: Floats, rises: Floats) -> tuple[Floats, Floats]:
    """The wanted output less the generated one, [generator, point], on the branch that is closer.

    Also the cosines of the transmission angle, which are beyond 1 where it does not assemble.
    """
    inputs, outputs = link_angles(generators[:, ANGLES], shares, rises)
    crank, coupler, rocker = generators[:, LENGTHS].T[..., None]
    with np.errstate(all="ignore"):
        diagonal = crank * np.exp(1j * inputs) - 1
        span = np.abs(diagonal)
        opening = np.arccos(np.clip((span**2 + rocker**2 - coupler**2) / (2 * span * rocker), -1, 1))
        misses = outputs - np.angle(diagonal) - np.array([opening, -opening])
        cosines = (coupler**2 + rocker**2 - span**2) / (2 * coupler * np.abs(rocker))
    misses = (misses + math.pi) % math.tau - math.pi
    closer = (misses**2).sum(axis=2).argmin(axis=0)
    return misses[closer, np.arange(len(closer))], cosines
