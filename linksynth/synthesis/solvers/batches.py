"""Batches of designs: stacking, picking and telling apart."""

from collections.abc import Sequence

import numpy as np

from linksynth.compiled import Complexes, Integers
from linksynth.synthesis.solvers.least_squares.arrays import Design

_DIFFERENT = 0.08


def stack(designs: Sequence[Design]) -> Design:
    """A batch that holds copies of the designs."""
    return Design(*(np.array(parts) for parts in zip(*designs, strict=True)))


def pick(batch: Design, which: Integers | int) -> Design:
    """Copies of some designs of a batch, or of one."""
    return Design._make(part[which].copy() for part in batch)


def joined(batches: Sequence[Design]) -> Design:
    return Design(*(np.concatenate(parts) for parts in zip(*batches, strict=True)))


def differ(one: Complexes, other: Complexes) -> bool:
    """Whether two sets of points really differ: one has a point far from all the other's, for their size."""
    one, other = one[~np.isnan(one)], other[~np.isnan(other)]
    apart = np.abs(one[:, None] - other)
    span = min(np.abs(points - points.mean()).max() for points in (one, other))
    return bool(max(apart.min(axis=0).max(), apart.min(axis=1).max()) > 2 * _DIFFERENT * span)
