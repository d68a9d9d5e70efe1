"""Extremes and roots of functions of the input.

A simulation of hundreds of inputs costs little more than one of a single input, so these zoom in on grids.
"""

import math
from collections.abc import Callable

import numpy as np

from linksynth.compiled import Floats
from linksynth.kinematics.travel import Travel, input_range
from linksynth.model.linkage import Linkage

Curve = Callable[[Floats], Floats]

_STEPS = 720
_ZOOMS = 5
_NOISE = 1e-9


def input_grid(linkage: Linkage, travel: Travel | None = None) -> Floats:
    """Inputs over a travel, or else the whole range. They are closer together where dead points may lie."""
    travel = travel or input_range(linkage)
    if travel.full_rotation:
        return np.linspace(0, travel.high, _STEPS * round(travel.high / math.tau) + 1)
    turns = (travel.high - travel.low) / math.tau if linkage.driver.kind.angular else 1
    shares = (1 - np.cos(np.linspace(0, math.pi, _STEPS * math.ceil(turns) + 1))) / 2
    return np.asarray(travel.low + (travel.high - travel.low) * shares, float)


def lowest(curve: Curve, grid: Floats) -> tuple[float, float]:
    """Where a curve is least, and its value there: its best sample, refined. NaN never wins."""
    for _ in range(_ZOOMS):
        best = int(np.nan_to_num(curve(grid), nan=math.inf).argmin())
        grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 65)
    values = np.nan_to_num(curve(grid), nan=math.inf)
    return float(grid[values.argmin()]), float(values.min())


def highest(curve: Curve, grid: Floats) -> tuple[float, float]:
    """Where a curve is greatest, and its value there."""
    place, value = lowest(lambda inputs: -curve(inputs), grid)
    return place, -value


def roots(curve: Curve, grid: Floats) -> list[float]:
    """Where a curve changes its sign. Stretches where it is zero to rounding count once."""
    values = np.nan_to_num(curve(grid))
    clear = np.abs(values) > _NOISE * max(float(np.median(np.abs(values))), _NOISE)
    grid, signs = grid[clear], np.sign(values[clear])
    changes = np.flatnonzero(signs[1:] != signs[:-1])
    return [
        lowest(lambda inputs: np.abs(curve(inputs)), np.linspace(grid[k], grid[k + 1]))[0] for k in changes
    ]
