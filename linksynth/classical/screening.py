"""Choosing among thousands of four-bars in closed form. The simulator has the last word on the choice.

A batch is the fixed pivots O and Q, [four-bar], and the moving pins A and B, [four-bar, position].
"""

import math

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.geometry import cross

_AMPLE = math.radians(60)
"""A larger transmission angle earns no more merit."""
SLENDERNESS_COST = 0.2
"""The weight of the ratio of the longest link to the shortest, against the transmission angle's 1."""
_SWEEP_COST = 1e-3
"""For each radian of the crank's turn. It only decides between equals."""
_LEAST_TRANSMISSION, _WIDEST_RATIO = 1e-4, 1e6
"""Beyond these a four-bar is locked or degenerate."""


def worst_transmission(o: Complexes, a: Complexes, b: Complexes, q: Complexes, sweep: Floats) -> Floats:
    """The worst transmission angle while the crank turns by `sweep` from the first position.

    It is 0 if the four-bar locks on the way, or if its positions are not all on one branch.
    """
    with np.errstate(all="ignore"):
        crank, coupler, rocker, ground = _lengths(o, a, b, q)
        start = np.angle((a[:, 0] - o) / (q - o))
        low, high = np.minimum(start, start + sweep), np.maximum(start, start + sweep)
        # The diagonal's extremes are at the ends of the sweep, or where the crank lies along the ground.
        in_line = np.ceil(low / math.pi) * math.pi
        angles = np.array([low, high, np.minimum(in_line, high), np.minimum(in_line + math.pi, high)])
        diagonals = crank**2 + ground**2 - 2 * crank * ground * np.cos(angles)
        cosines = np.abs(coupler**2 + rocker**2 - diagonals).max(axis=0) / (2 * coupler * rocker)
        sides = np.sign(cross(b - a, b - q[:, None]))
        return np.where((sides == sides[:, :1]).all(axis=1) & (cosines < 1), np.arccos(cosines), 0.0)


def merit(o: Complexes, a: Complexes, b: Complexes, q: Complexes, sweep: Floats) -> Floats:
    """Higher for better transmission and more even lengths; minus infinity if it does not work."""
    worst, lengths = worst_transmission(o, a, b, q, sweep), _lengths(o, a, b, q)
    with np.errstate(all="ignore"):
        slenderness = np.log(lengths.max(axis=0) / lengths.min(axis=0))
        value = np.log(np.minimum(worst / _AMPLE, 1)) - SLENDERNESS_COST * slenderness
        value -= _SWEEP_COST * np.abs(sweep)
    works = (worst > _LEAST_TRANSMISSION) & (slenderness < math.log(_WIDEST_RATIO))
    return np.where(works, value, -math.inf)


def in_order(o: Complexes, a: Complexes, b: Complexes, q: Complexes) -> tuple[Floats, Floats]:
    """Each four-bar's merit and its crank's turns, [four-bar, position], going round the better way."""
    steps = np.diff(np.angle(a - o[:, None]), prepend=np.angle(a[:, :1] - o[:, None]))
    turns = np.array([way * np.cumsum(way * steps % math.tau, axis=1) for way in (1, -1)])
    merits = np.array([merit(o, a, b, q, sweep) for sweep in turns[..., -1]])
    merits[np.abs(turns[..., -1]) >= math.tau] = -math.inf
    return merits.max(axis=0), turns[merits.argmax(axis=0), np.arange(len(o))]


def _lengths(o: Complexes, a: Complexes, b: Complexes, q: Complexes) -> Floats:
    return np.abs([a[:, 0] - o, b[:, 0] - a[:, 0], b[:, 0] - q, q - o])
