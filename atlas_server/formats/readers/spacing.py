"""Where to put a few positions on a curve that is given by many points, and how it runs between them."""

import heapq
import itertools

import numpy as np
from numpy.typing import NDArray

from linksynth.geometry import arc_lengths

Points = NDArray[np.complex128]
Numbers = NDArray[np.float64]

_CORNER = np.radians(20.5)
"""A curve has a corner where it turns by more than this at one point. A circle of 18 lines has none."""

_LEAST_BULGE = 0.1
"""Between two points of a list, the curve may leave the chord by at least this share of its length."""


def corners(points: Points, reach: float) -> list[int]:
    """The points at which a curve turns sharply, also when it is seen from `reach` before and after.

    That second view tells a corner from noise. Of two corners within `reach`, the sharper is kept.
    """
    distinct = np.flatnonzero(np.abs(np.diff(points, prepend=np.inf)) > 1e-6 * reach)
    points = points[distinct]
    along = arc_lengths(points)
    sharp = 1 + np.flatnonzero(_turns(points) > _CORNER)
    sharp = sharp[(along[sharp] > reach) & (along[sharp] < along[-1] - reach)]
    before, after = (np.interp(along[sharp] + step, along, points) for step in (-reach, reach))
    turns = np.abs(np.angle((after - points[sharp]) * np.conj(points[sharp] - before)))
    first, last = (np.searchsorted(along[sharp], along[sharp] + step) for step in (-reach, reach))
    is_free, kept = turns > _CORNER, []
    for k in np.argsort(-turns):
        if is_free[k]:
            kept.append(int(distinct[sharp[k]]))
            is_free[first[k] : last[k]] = False
    return sorted(kept)


def _turns(points: Points) -> Numbers:
    """The angle by which a polyline turns at each of its inner points."""
    steps = np.diff(points)
    return np.abs(np.angle(steps[1:] * np.conj(steps[:-1])))


def spread(marks: Numbers, count: int) -> Numbers:
    """`count` rising values that include all the marks, with the longest step as short as it can be.

    >>> spread(np.array([0.0, 3.0, 4.0]), 5).tolist()
    [0.0, 1.0, 2.0, 3.0, 4.0]
    """
    spans = np.diff(marks)
    parts = [1] * len(spans)
    longest = sorted((-span, k) for k, span in enumerate(spans))
    for _ in range(count - len(marks)):
        _, k = longest[0]
        parts[k] += 1
        heapq.heapreplace(longest, (-spans[k] / parts[k], k))
    pieces = (
        np.linspace(*ends, n, endpoint=False)
        for ends, n in zip(itertools.pairwise(marks), parts, strict=True)
    )
    return np.concatenate([*pieces, marks[-1:]])


def measured_bulges(points: Points, along: Numbers, stops: Numbers) -> Numbers:
    """How far a curve leaves the chord from each stop to the next. `along` is where its points lie."""
    ends = np.interp(stops, along, points)
    stretch = np.clip(np.searchsorted(stops, along) - 1, 0, len(stops) - 2)
    chord, arm = np.diff(ends)[stretch], points - ends[stretch]
    share = np.clip((arm * np.conj(chord)).real / np.maximum(np.abs(chord) ** 2, np.finfo(float).tiny), 0, 1)
    bulges = np.zeros(len(stops) - 1)
    np.maximum.at(bulges, stretch, np.abs(arm - share * chord))
    return bulges


def likely_bulges(points: Points, *, closed: bool) -> Numbers:
    """How far an unknown smooth curve through the points may leave each chord.

    An arc that turns by an angle leaves its chord by half the tangent of a quarter of that angle. This
    allows well over twice as much, since the curve is a guess.
    """
    turns = _turns(np.concatenate([points[-2:-1], points, points[1:2]]))
    if not closed:
        turns[[0, -1]] = 0
    return np.abs(np.diff(points)) * np.maximum(_LEAST_BULGE, np.tan(np.maximum(turns[:-1], turns[1:]) / 3))
