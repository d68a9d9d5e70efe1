"""Batches of designs: stacking, picking and telling apart."""

from collections.abc import Sequence

import numpy as np

from linksynth.compiled import Complexes, Integers
from linksynth.synthesis.solvers.least_squares.arrays import Dimensions

_DIFFERENT = 0.16
"""Two linkages really differ if a point of one is this share of their radius from every point of the other.
"""


def batch_of(designs: Sequence[Dimensions]) -> Dimensions:
    """A batch that holds copies of the designs."""
    return Dimensions(*(np.array(parts) for parts in zip(*designs, strict=True)))


def pick(batch: Dimensions, which: Integers | int) -> Dimensions:
    """Copies of some designs of a batch, or of one."""
    return Dimensions._make(part[which].copy() for part in batch)


def joined(batches: Sequence[Dimensions]) -> Dimensions:
    """One batch with the designs of several."""
    return Dimensions(*(np.concatenate(parts) for parts in zip(*batches, strict=True)))


def differ(one: Complexes, other: Complexes) -> bool:
    """Whether two sets of points really differ: one has a point far from all the other's, for their size."""
    one, other = one[~np.isnan(one)], other[~np.isnan(other)]
    apart = np.abs(one[:, None] - other)
    radius = min(np.abs(one - one.sum() / len(one)).max(), np.abs(other - other.sum() / len(other)).max())
    return bool(max(apart.min(axis=0).max(), apart.min(axis=1).max()) > _DIFFERENT * radius)
