"""An alphabet in which each letter is one stroke, drawn for the benchmark of hard curves.

A letter is a run of pieces that meet at corners. A piece of two points is straight, and a longer one is a
smooth curve through its points. The letters stand on a grid that is 4 wide and 6 high.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline

from linksynth.geometry import arc_lengths

Complexes = NDArray[np.complex128]

_PIECES = {
    "A": "0,0 2,6 | 4,0 | 3.3,2.1 | 1.2,2.1",
    "B": "0,0 0,6 | 2.4,5.8 3.2,4.6 2.4,3.4 1,3.1 | 2.9,2.8 3.7,1.5 2.7,0.3 0.6,0",
    "C": "4,5 2.3,6 0.6,5 0,3 0.6,1 2.3,0 4,1",
    "D": "0,0 0,6 | 2.2,5.7 3.6,4.4 3.9,3 3.6,1.6 2.2,0.3 0,0",
    "E": "3.7,5.4 2,6 0.5,4.8 1.2,3.4 2.4,3.1 | 0.9,2.7 0.1,1.4 1.9,0 3.9,0.7",
    "F": "0.5,0 0.5,3 | 2.8,3.2 | 0.5,3.4 | 0.5,6 | 3.8,6",
    "G": "3.8,5.2 2.2,6 0.5,5 0,3 0.6,0.9 2.2,0 3.6,1 4,2.8 | 2.2,2.8",
    "H": "0.2,6 0.2,0 | 0.7,2.2 2.1,3.4 3.4,2.4 3.6,0",
    "I": "2,6 2,0",
    "J": "3.2,6 3.2,2 | 2.8,0.6 1.6,0 0.5,0.5 0.1,1.6",
    "K": "0.3,6 0.3,0 | 0.5,2 1.7,3.4 3,4.2 | 1.4,2.3 | 3.6,0",
    "L": "0.3,6 0.3,0 | 3.8,0",
    "M": "-0.5,0 0.3,6 | 2,2 | 3.7,6 | 4.5,0",
    "N": "0,0 0,6 | 4,0 | 4,6",
    "O": "2,6 0.5,5 0,3 0.5,1 2,0 3.5,1 4,3 3.5,5 2,6",
    "P": "0.3,0 0.3,6 | 2.6,5.8 3.7,4.4 2.6,3 0.8,2.8",
    "Q": "2.9,0.4 1.8,0 0.5,1 0,3 0.5,5 2,6 3.5,5 3.9,3 3.4,1.3 | 2.4,1.8 | 4.4,-0.4",
    "R": "0.3,0 0.3,6 | 2.5,5.8 3.5,4.5 2.5,3.2 1,3 | 3.8,0",
    "S": "3.7,5.2 2,6 0.4,4.7 2,3.1 3.7,1.4 2,0 0.2,0.9",
    "T": "0,6 4,6 | 2.1,5.7 | 2,0",
    "U": "0,6 0,2.2 | 0.5,0.7 2,0 3.5,0.7 4,2.2 | 4,6",
    "V": "0,6 2,0 | 4,6",
    "W": "-0.7,6 0.6,0 | 2,4.2 | 3.4,0 | 4.7,6",
    "X": "0,6 4,0 | 4.3,3 4,6 | 0,0",
    "Y": "0,6 2,3 | 4,6 | 0.9,0",
    "Z": "0,6 4,6 | 0,0 | 4,0",
}
"""Each piece begins where the one before it ends. Bars stand between the pieces."""

NAMES = tuple(_PIECES)
_SAMPLES = 100


def stroke(name: str) -> Complexes:
    """A letter as a dense polyline around the origin, with a root mean square radius of 1."""
    end: list[complex] = []
    pieces = []
    for piece in _PIECES[name].split("|"):
        points = np.array([*end, *(complex(*map(float, pair.split(","))) for pair in piece.split())])
        along = arc_lengths(points)
        spline = make_interp_spline(along, points, k=min(3, len(points) - 1))
        pieces.append(spline(np.linspace(0, along[-1], _SAMPLES)))
        end = [points[-1]]
    curve = evenly(np.concatenate(pieces), 20 * _SAMPLES)
    return np.asarray((curve - curve.mean()) / curve.std())


def evenly(curve: Complexes, count: int) -> Complexes:
    """So many points of a polyline, at equal distances along it."""
    along = arc_lengths(curve)
    return np.asarray(np.interp(np.linspace(0, along[-1], count), along, curve))
