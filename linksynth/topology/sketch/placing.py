"""The steps that place the points of a drawing: pin a loop, hang the rest inside it, relax, turn level."""

import cmath
import math
from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes
from linksynth.topology.sketch.embedding import Step
from linksynth.topology.sketch.relax import Springs, relax


class RestLength(NamedTuple):
    """Two points, and the distances between which they rest."""

    first: int
    second: int
    shortest: float = 1.0
    longest: float = 1.0
    stiffness: float = 1.0


def on_circle(loop: list[int]) -> dict[int, complex]:
    """The points of a loop, a little more than a bar apart."""
    points = list(dict.fromkeys(loop))
    return {point: cmath.rect(len(points) / 5, math.tau * k / len(points)) for k, point in enumerate(points)}


def barycentric(size: int, loops: list[list[int]], pinned: dict[int, complex]) -> Complexes:
    """Each free point at the mean of its neighbours round its loops and of those loops' centres."""
    weights = np.zeros((size + len(loops),) * 2)
    for centre, loop in zip(count(size), loops):
        weights[loop, centre] = weights[loop, loop[1:] + loop[:1]] = 1
    weights += weights.T
    system = np.diag(weights.sum(axis=1) + 1e-9) - weights
    fixed = list(pinned)
    system[fixed] = np.eye(len(system))[fixed]
    places = np.zeros(len(system), complex)
    places[fixed] = list(pinned.values())
    # The nudge parts points that a graph with a cut link would leave on top of each other.
    points: Complexes = np.linalg.solve(system, places)[:size] + 1e-4 * np.exp(1j * np.arange(size))
    points[fixed] = places[fixed]
    return points


def settle(
    points: Complexes, bars: list[Step], springs: Iterable[RestLength], base: Sequence[int] = ()
) -> float:
    """Move the points to rest, with those of `base` on y = 0, and say how untidy the drawing still is."""
    table = np.array(list(springs))
    based = np.zeros(len(points), np.int64)
    based[list(base)] = 1
    columns = Springs(table[:, :2].astype(np.int64), *np.ascontiguousarray(table[:, 2:].T))
    return relax(points, np.array(bars, np.int64), columns, based)


def levelled(points: Complexes, bars: list[Step]) -> list[complex]:
    """The drawing turned so that it is low, its bars are level or upright, and any mirror line is too."""
    points = points - points.mean()
    ways = np.array([points[second] - points[first] for first, second in bars])
    turns = np.exp(-1j * np.angle([*ways, *points, *(1j * points)]))
    turned = np.outer(turns, points)
    slant = np.abs(np.sin(2 * np.angle(np.outer(turns, ways)))).mean(axis=1)
    mirrors = (np.abs(turned[:, :, None] + side * turned.conj()[:, None]) for side in (1, -1))
    asymmetry = np.min([gaps.min(axis=2).mean(axis=1) for gaps in mirrors], axis=0)
    untidiness = 0.5 * np.ptp(turned.imag, axis=1) + slant + 3 * asymmetry
    return [complex(point) for point in turned[untidiness.round(2).argmin()]]
