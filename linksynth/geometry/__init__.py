"""Plane geometry outside the kernels. Points and directions are complex numbers."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def cross(one: NDArray[np.complex128], other: NDArray[np.complex128]) -> NDArray[np.float64]:
    """The cross products: positive where `other` points to the left of `one`."""
    return (one.conj() * other).imag


def bounding_box(points: ArrayLike) -> tuple[complex, complex]:
    """The corners with the least and the greatest coordinates of the box around some points."""
    z = np.asarray(points, complex)
    return complex(z.real.min(), z.imag.min()), complex(z.real.max(), z.imag.max())


def arc_lengths(points: ArrayLike) -> NDArray[np.float64]:
    """How far it is along a polyline from its start to each of its points.

    >>> arc_lengths([0, 3, 3 + 4j]).tolist()
    [0.0, 3.0, 7.0]
    """
    return np.concatenate([[0.0], np.abs(np.diff(points)).cumsum()])


def box(at: complex, half: complex, along: complex = 1) -> list[complex]:
    """The corners of a rectangle about `at`. `half` is half its length and height."""
    return [at + along * corner for corner in (half, -half.conjugate(), -half, half.conjugate())]
