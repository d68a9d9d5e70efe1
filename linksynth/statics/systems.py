"""One small linear system for each frame. The frames are the last axis of every array."""

from typing import NamedTuple

import numpy as np

from linksynth.compiled import Floats, kernel
from linksynth.geometry.planar import factor, solve

_SINGULAR = 1e-9
"""A smaller pivot or singular value is zero, seen through rounding. The matrices' entries are near 1."""
_UNSOLVED = 1e-6
"""A system has no solution if more than this share of its right side is left over."""


class Solutions(NamedTuple):
    """The solutions of systems that may have none, or many."""

    values: Floats
    """[unknown, frame]: the smallest solution, or NaN where there is none."""
    null_space: Floats | None
    """[vector, unknown, frame]: what can be added to a solution, padded with zeros. None if nothing can."""


def solve_frames(matrices: Floats, rights: Floats) -> Solutions:
    """Solve `matrices[equation, unknown, frame]` for `rights[equation, frame]`."""
    equations, unknowns, frames = matrices.shape
    square = equations == unknowns
    values = _solve_regular(matrices, rights) if square else np.full((unknowns, frames), np.nan)
    left = np.isnan(values[0]) & np.isfinite(rights).all(axis=0)
    if not left.any():
        return Solutions(values, None)
    null_space = np.zeros((unknowns, unknowns, frames))
    values[:, left], null_space[..., left] = _solve_singular(matrices[..., left], rights[:, left])
    return Solutions(values, null_space[null_space.any(axis=(1, 2))])


@kernel
def _solve_regular(matrices: Floats, rights: Floats) -> Floats:
    """Square systems, with NaN for the singular ones. `numpy.linalg.solve` takes several times as long."""
    size, frames = rights.shape
    values = np.empty((size, frames))
    matrix, vector, pivots = np.empty((size, size)), np.empty(size), np.empty(size, np.int64)
    for frame in range(frames):
        for row in range(size):
            vector[row] = rights[row, frame]
            for column in range(size):
                matrix[row, column] = matrices[row, column, frame]
        factor(matrix, pivots, 0, size)
        solve(matrix, pivots, vector, 0, size)
        regular = True
        for row in range(size):
            regular &= abs(matrix[row, row]) * _SINGULAR < 1.0
        for row in range(size):
            values[row, frame] = vector[row] if regular else np.nan
    return values


def _solve_singular(matrices: Floats, rights: Floats) -> tuple[Floats, Floats]:
    """Systems of any shape and rank, and their null spaces, by the singular value decomposition."""
    left, sizes, right = np.linalg.svd(np.moveaxis(matrices, -1, 0))
    count, kept = sizes.shape[1], sizes > _SINGULAR
    shares = np.einsum("fek,ef->fk", left[..., :count], rights) / np.where(kept, sizes, np.inf)
    values = np.einsum("fku,fk->uf", right[:, :count], shares)
    leftover = np.abs(np.einsum("euf,uf->ef", matrices, values) - rights).max(axis=0)
    values[:, leftover > _UNSOLVED * np.abs(rights).max(axis=0)] = np.nan
    right[:, :count][kept] = 0.0
    return values, np.moveaxis(right, 0, -1)
