"""Plane geometry and small linear systems for kernels. Points and directions are complex numbers."""

import math

from linksynth.compiled import Floats, Integers, inline, inner


@inline
def dot(u: complex, v: complex) -> float:
    return u.real * v.real + u.imag * v.imag


@inline
def cross(u: complex, v: complex) -> float:
    return u.real * v.imag - u.imag * v.real


@inline
def norm(z: complex) -> float:
    """`abs` without its slow care for overflow."""
    return math.sqrt(dot(z, z))


@inline
def scaled(z: complex, factor: float) -> complex:
    """`z * factor` in two multiplications; Numba's own takes four."""
    return complex(z.real * factor, z.imag * factor)


@inline
def left_of(z: complex) -> complex:
    """`z` turned a quarter turn counter-clockwise."""
    return complex(-z.imag, z.real)


@inline
def unit_turn(angle: float) -> complex:
    """exp(i angle) to about 1e-15, in arithmetic that vectorises: a series for a quarter of the angle."""
    x = 0.25 * (angle - math.tau * math.floor(angle / math.tau + 0.5))
    xx = x * x
    sine = 1 / 362880 + xx * (-1 / 39916800 + xx * (1 / 6227020800 - xx / 1307674368000))
    sine = x * (1 + xx * (-1 / 6 + xx * (1 / 120 + xx * (-1 / 5040 + xx * sine))))
    cosine = -1 / 3628800 + xx * (1 / 479001600 + xx * (-1 / 87178291200 + xx / 20922789888000))
    cosine = 1 + xx * (-1 / 2 + xx * (1 / 24 + xx * (-1 / 720 + xx * (1 / 40320 + xx * cosine))))
    half = complex(cosine, sine) * complex(cosine, sine)
    return half * half


@inner
def factor(matrix: Floats, pivots: Integers, start: int, stop: int) -> float:
    """Replace the diagonal block start..stop by its LU factors, and return its determinant.

    The diagonal holds the reciprocals of the pivots.
    """
    determinant = 1.0
    for column in range(start, stop):
        best = column
        for row in range(column + 1, stop):
            if abs(matrix[row, column]) > abs(matrix[best, column]):
                best = row
        pivots[column] = best
        if best != column:
            determinant = -determinant
            for k in range(start, stop):
                matrix[column, k], matrix[best, k] = matrix[best, k], matrix[column, k]
        determinant *= matrix[column, column]
        matrix[column, column] = 1.0 / matrix[column, column]
        for row in range(column + 1, stop):
            share = matrix[row, column] = matrix[row, column] * matrix[column, column]
            for k in range(column + 1, stop):
                matrix[row, k] -= share * matrix[column, k]
    return determinant


@inner
def solve(matrix: Floats, pivots: Integers, vector: Floats, start: int, stop: int) -> None:
    """Replace `vector` by the solution of the block that `factor` prepared."""
    for row in range(start, stop):
        vector[row], vector[pivots[row]] = vector[pivots[row]], vector[row]
        for k in range(start, row):
            vector[row] -= matrix[row, k] * vector[k]
    for row in range(stop - 1, start - 1, -1):
        for k in range(row + 1, stop):
            vector[row] -= matrix[row, k] * vector[k]
        vector[row] *= matrix[row, row]


@inner
def solve_transposed(matrix: Floats, pivots: Integers, vector: Floats, start: int, stop: int) -> None:
    """Like `solve`, for the block's transpose."""
    for row in range(start, stop):
        for k in range(start, row):
            vector[row] -= matrix[k, row] * vector[k]
        vector[row] *= matrix[row, row]
    for row in range(stop - 1, start - 1, -1):
        for k in range(row + 1, stop):
            vector[row] -= matrix[k, row] * vector[k]
    for row in range(stop - 1, start - 1, -1):
        vector[row], vector[pivots[row]] = vector[pivots[row]], vector[row]
